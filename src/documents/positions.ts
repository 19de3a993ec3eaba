/** From offsets to lines and columns. */
import { countCharacters } from '../text/characters.js';

export interface Position {
  /** Both start at 1. Columns count Unicode characters. */
  readonly line: number;
  readonly column: number;
  /** The offsets of the line, without its break. */
  readonly lineStart: number;
  readonly lineEnd: number;
}

/** Looking up many offsets costs one pass over the text, and only as far as the last of them. */
export function positionsIn(text: string): (offset: number) => Position {
  const starts = [0];
  const breaks = /\r\n?|\n/g;
  let isComplete = false;
  /** A minified file is one line, so counting goes on from the last answer. */
  let last = { offset: 0, column: 1 };
  return (wanted) => {
    const offset = Math.max(0, Math.min(wanted, text.length));
    while (!isComplete && (starts.at(-1) ?? 0) <= offset) {
      if (breaks.test(text)) {
        starts.push(breaks.lastIndex);
      } else {
        isComplete = true;
      }
    }

    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if ((starts[middle] ?? 0) <= offset) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }

    const [lineStart = 0, next] = [starts[low], starts[low + 1]];
    const lineEnd =
      next === undefined ? text.length : next - (text.startsWith('\r\n', next - 2) ? 2 : 1);
    const from =
      last.offset >= lineStart && last.offset <= offset ? last : { offset: lineStart, column: 1 };
    last = { offset, column: from.column + countCharacters(text.slice(from.offset, offset)) };
    return { line: low + 1, column: last.column, lineStart, lineEnd };
  };
}
