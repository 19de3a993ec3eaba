/** `stocktake-ignore [RULE]` in a comment silences its own line, or the next if it stands alone. */
import { commentsIn } from '../../documents/comments.js';
import type { DocumentFormat } from '../../documents/document.js';
import { positionsIn } from '../../documents/positions.js';

const MARK = 'stocktake-ignore';
/** A reason may follow after `--`. */
const DIRECTIVE = new RegExp(
  `(?:#|//|/\\*)[\\s*]*${MARK}(?![\\w-])(.*?)(?:\\s--|\\*/|#|//|$)`,
  'm',
);

export function ignoresIn(
  text: string,
  format: DocumentFormat,
): (line: number | null, rule: string) => boolean {
  /** For each line, its lists of rules. An empty list stands for all. */
  const byLine = new Map<number | null, string[][]>();
  const positions = positionsIn(text);
  for (const { start, end } of text.includes(MARK) ? commentsIn(text, format) : []) {
    const [first, last] = [positions(start), positions(end)];
    const isAlone =
      (text.slice(first.lineStart, start) + text.slice(end, last.lineEnd)).trim() === '';
    const line = isAlone ? last.line + 1 : first.line;
    const [, rules] = DIRECTIVE.exec(text.slice(start, end)) ?? [];
    // Several comments in a row all speak of the line below them.
    const above = byLine.get(first.line) ?? [];
    byLine.set(line, rules === undefined ? above : [...above, rules.match(/[\w/@-]+/g) ?? []]);
  }

  return (line, rule) =>
    byLine.get(line)?.some((rules) => rules.length === 0 || rules.includes(rule)) ?? false;
}
