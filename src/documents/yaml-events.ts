/**
 * One parser gives every YAML verdict, and it keeps to the specification. Common parsers let two things
 * pass that it refuses, so for those the text is given more spaces, parsed again, and warned about.
 */
import { YAMLException, parseEvents, type Event } from 'js-yaml';
import { LIMITS, warning, type ParseFinding } from './document.js';
import { explainYamlError, type YamlError } from './yaml-errors.js';
import { scanYaml } from './yaml-scan.js';

export interface YamlEvents {
  readonly events: readonly Event[];
  /** The text that the events' offsets refer to. */
  readonly source: string;
  /** From such an offset to one in the text as it was given. */
  readonly original: (offset: number) => number;
  readonly warnings: readonly ParseFinding[];
}

interface Insertion {
  readonly at: number;
  readonly spaces: number;
  /** Absent for a last bracket under its own key, which is how formatters write a long list. */
  readonly message?: string | undefined;
}

const OTHERS = 'the YAML specification forbids this, and strict parsers refuse it';
const TIGHT_COMMENT = `a comment needs a space before its "#"; ${OTHERS}`;
const SHALLOW_LINE = `this line goes on with a value above, but is not indented further than its key; ${OTHERS}`;

function insertionsFor(text: string): Insertion[] {
  const insertions = new Map<number, Insertion>();
  for (const { kind, start, end, parent, isOpen } of scanYaml(text)) {
    if (kind === 'comment' && /\S/.test(text.charAt(start - 1))) {
      insertions.set(start, { at: start, spaces: 1, message: TIGHT_COMMENT });
    }
    if ((kind !== 'flow' && kind !== 'quoted') || isOpen) {
      continue;
    }

    for (const { 0: lead, index } of text.slice(start, end).matchAll(/\n *(?=\t*[^\s#])/g)) {
      const at = start + index + lead.length;
      const spaces = parent + 2 - lead.length;
      const isLastBracket = kind === 'flow' && at === end - 1 && spaces === 1;
      if (spaces > 0) {
        insertions.set(at, { at, spaces, message: isLastBracket ? undefined : SHALLOW_LINE });
      }
    }
  }

  return [...insertions.values()].sort((a, b) => a.at - b.at);
}

function attempt(text: string, insertions: readonly Insertion[]): YamlEvents | YamlError {
  let source = '';
  /** For each insertion: where the text goes on after it, and how far that has moved. */
  const moves = insertions.map(({ at, spaces }, index) => {
    source += text.slice(insertions[index - 1]?.at ?? 0, at) + ' '.repeat(spaces);
    return { from: source.length, by: source.length - at };
  });
  source += text.slice(insertions.at(-1)?.at ?? 0);
  const original = (offset: number): number => {
    let [low, high] = [0, moves.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((moves[middle]?.from ?? 0) <= offset) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }

    return offset - (moves[low - 1]?.by ?? 0);
  };

  try {
    // The parser counts a scalar, and its own look for a key, as levels. The exact limit comes later.
    const events = parseEvents(source, { maxDepth: LIMITS.depth + 3 });
    const firsts = [TIGHT_COMMENT, SHALLOW_LINE].flatMap((message) => {
      const first = insertions.find((insertion) => insertion.message === message);
      return first ? warning('syntax', message, first.at) : [];
    });
    return { events, source, original, warnings: firsts };
  } catch (error) {
    if (!(error instanceof YAMLException)) {
      throw error;
    }
    return { reason: error.reason, at: original(error.mark?.position ?? 0) };
  }
}

export function yamlEvents(text: string): YamlEvents | ParseFinding {
  let result = attempt(text, []);
  if ('events' in result) {
    return result;
  }

  const insertions = insertionsFor(text);
  if (insertions.length > 0) {
    result = attempt(text, insertions);
  }
  return 'events' in result ? result : explainYamlError(text, result);
}
