/** One thing that `validate` finds wrong. */
import type { Extent } from '../documents/document.js';
import type { Position } from '../documents/positions.js';
import { countCharacters } from '../text/characters.js';
import { withoutSecrets } from '../text/secrets.js';
import type { RuleFinding } from './tree-check.js';

export type Severity = 'error' | 'warning';

/** The rules that are about a file's content, and not about the tree. */
export const CONTENT_RULES: Readonly<Record<string, string>> = {
  syntax: 'The file is well-formed.',
  encoding: 'The file is valid Unicode.',
  'duplicate-key': 'No key is given twice.',
  limit: 'The file is within the limits on size, nesting, time and memory.',
  schema: 'The file agrees with its schema.',
  template: 'Templates, which cannot be checked, are counted in the summary.',
};

/** The source line, in three parts. */
export interface Excerpt {
  readonly before: string;
  readonly marked: string;
  readonly after: string;
  /** The column after the last of what is marked. */
  readonly endColumn: number;
}

export interface Finding extends Pick<RuleFinding, 'sizes' | 'contents'> {
  readonly path: string;
  /** Both start at 1, and are null for a tree rule. */
  readonly line: number | null;
  readonly column: number | null;
  readonly severity: Severity;
  readonly rule: string;
  readonly message: string;
  readonly excerpt?: Excerpt | undefined;
  /** The schema that the file disagrees with. */
  readonly schema?: string | undefined;
  /** The dialect of JSON in which the text at fault would be allowed. */
  readonly dialect?: string | undefined;
  /** What it is about, in a form that stays the same when lines move or the message is reworded. */
  readonly subject?: string | undefined;
}

/** A minified file is one line, of which only this much on each side is kept. */
const CONTEXT = 200;

export function placed(
  text: string,
  { start, end }: Extent,
  position: Position,
): Pick<Finding, 'line' | 'column' | 'excerpt'> {
  const { line, column, lineStart, lineEnd } = position;
  const from = Math.min(start, lineEnd);
  const to = Math.max(from, Math.min(end, lineEnd, from + CONTEXT));
  const first = Math.max(lineStart, from - 2 * CONTEXT);
  const near = withoutSecrets(
    text.slice(first, Math.min(lineEnd, to + 2 * CONTEXT)),
    ({ length }) => '*'.repeat(length),
  );
  // Copies, so that a finding does not keep its whole file in memory.
  const [before = '', marked = '', after = ''] = structuredClone([
    near.slice(Math.max(0, from - CONTEXT - first), from - first),
    near.slice(from - first, to - first),
    near.slice(to - first, to + CONTEXT - first),
  ]).map((part) => part.toWellFormed());
  return {
    line,
    column,
    excerpt: { before, marked, after, endColumn: column + countCharacters(marked) },
  };
}

/** A tree rule's message may hold figures that change, so only the first name that it quotes is taken. */
export function subjectOf({ subject, message }: Finding): string {
  return withoutSecrets(subject ?? /^[^;"]*"([^"]*)"/.exec(message)?.[1] ?? '');
}
