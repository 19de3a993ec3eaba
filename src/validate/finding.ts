/** What `validate` finds, and its result as a whole. */
import type { Extent } from '../documents/document.js';
import { charactersIn, type Position } from '../documents/positions.js';
import { readableName } from '../text/names.js';

export type Severity = 'error' | 'warning';

/** The rules that are about a file's content, and not about the tree. */
export const CONTENT_RULES: Readonly<Record<string, string>> = {
  syntax: 'The file is well-formed.',
  encoding: 'The file is valid Unicode.',
  'duplicate-key': 'No key is given twice.',
  limit: 'The file is within the limits on size, nesting and aliases.',
  schema: 'The file agrees with its schema.',
};

/** The source line, in three parts. */
export interface Excerpt {
  readonly before: string;
  readonly marked: string;
  readonly after: string;
  /** The column after the last of what is marked. */
  readonly endColumn: number;
}

export interface Finding {
  readonly path: string;
  /** Both start at 1, and are null for a tree rule. */
  readonly line: number | null;
  readonly column: number | null;
  readonly severity: Severity;
  readonly rule: string;
  readonly message: string;
  readonly excerpt?: Excerpt | undefined;
}

export interface ValidationResult {
  readonly ok: boolean;
  readonly filesChecked: number;
  /** How many of those were checked against a schema. */
  readonly filesWithSchema: number;
  /** How many were checked for syntax alone, because a schema or the catalog was not at hand. */
  readonly filesLackingSchema: number;
  readonly findings: readonly Finding[];
  /** The globs that left a check with nothing to do. */
  readonly unmatchedGlobs: readonly { readonly flag: string; readonly glob: string }[];
  /** What could not be read or fetched. */
  readonly errors: readonly ValidationError[];
}

export interface ValidationError {
  readonly code: string;
  readonly message: string;
  readonly hint: string | undefined;
  readonly exitCode: number;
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
  // Copies, so that a finding does not keep its whole file in memory.
  const [before = '', marked = '', after = ''] = structuredClone([
    text.slice(Math.max(lineStart, from - CONTEXT), from),
    text.slice(from, to),
    text.slice(to, Math.min(lineEnd, to + CONTEXT)),
  ]).map((part) => part.toWellFormed());
  return {
    line,
    column,
    excerpt: { before, marked, after, endColumn: column + charactersIn(marked) },
  };
}

export function resultToJson(result: ValidationResult): object {
  return {
    ok: result.ok,
    files_checked: result.filesChecked,
    files_with_schema: result.filesWithSchema,
    files_lacking_schema: result.filesLackingSchema,
    findings: result.findings.map(({ path, line, column, severity, rule, message }) => {
      return { path: readableName(path), line, column, severity, rule, message };
    }),
    errors: result.errors.map(({ code, message, hint }) => ({
      code,
      message,
      hint: hint ?? null,
    })),
  };
}
