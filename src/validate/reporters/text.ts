/** Findings for people: where, what, and the line with a caret under the place. */
import type { Display } from '../../text/display.js';
import { printable } from '../../text/escape.js';
import { counted } from '../../text/quantities.js';
import { widthOf } from '../../text/width.js';
import type { Excerpt, Finding, ValidationResult } from '../finding.js';

const MIN_ROOM = 24;
const PIPE_ROOM = 160;

/** Keeps as many characters from one end as fit. */
function clipped(text: string, cells: number, keep: 'start' | 'end', ellipsis: string): string {
  if (widthOf(text) <= cells) return text;
  const characters = keep === 'start' ? Array.from(text) : Array.from(text).reverse();
  let used = ellipsis.length;
  const kept = characters.filter((character) => (used += widthOf(character)) <= cells);
  return keep === 'start' ? kept.join('') + ellipsis : ellipsis + kept.reverse().join('');
}

function excerptLines(
  excerpt: Excerpt,
  line: number,
  color: (text: string) => string,
  display: Display,
): string[] {
  const { style, unicode, clips, width } = display;
  const gutter = `  ${String(line)} | `;
  const room = Math.max(MIN_ROOM, clips ? width - gutter.length : PIPE_ROOM);
  const ellipsis = unicode ? '…' : '...';
  const [start = '', middle = '', end = ''] = [excerpt.before, excerpt.marked, excerpt.after].map(
    (part) => printable(part.replaceAll('\t', '  ')),
  );
  const before = clipped(
    start,
    Math.max(Math.floor(room / 2), room - widthOf(middle + end) - 1),
    'end',
    ellipsis,
  );
  const rest = clipped(middle + end, room - widthOf(before), 'start', ellipsis);
  const carets = '^'.repeat(Math.max(1, Math.min(widthOf(middle.trimEnd()), widthOf(rest))));
  return [
    style.dim(gutter) + before + rest,
    style.dim('| '.padStart(gutter.length)) + ' '.repeat(widthOf(before)) + color(carets),
  ];
}

function findingText(finding: Finding, display: Display): string {
  const { path, line, column, severity, rule, message, excerpt } = finding;
  const { style } = display;
  const color = severity === 'error' ? style.red : style.yellow;
  // A CI runner would obey a line that starts with "::".
  const name = path === '-' ? 'stdin' : printable(path).replace(/^(?=\s*::)/, './');
  const place = [name, line, column].filter((part) => part !== null).join(':');
  const head = `${style.bold(place)}: ${color.bold(`${severity}:`)} ${printable(message)}  ${style.dim(`[${rule}]`)}`;
  const hasSource = excerpt && line !== null && (excerpt.before || excerpt.marked || excerpt.after);
  return [head, ...(hasSource ? excerptLines(excerpt, line, color, display) : [])].join('\n');
}

export function summaryText(result: ValidationResult, { style, unicode }: Display): string {
  const { ok, findings, errors, filesChecked, filesWithSchema, filesLackingSchema } = result;
  const errorCount = findings.filter(({ severity }) => severity === 'error').length;
  const warningCount = findings.filter(({ severity }) => severity === 'warning').length;
  const found = [
    ...(errorCount > 0 ? [counted(errorCount, 'error')] : []),
    ...(warningCount > 0 ? [counted(warningCount, 'warning')] : []),
    ...(errors.length > 0 ? [`${counted(errors.length, 'input')} that could not be used`] : []),
  ];
  const mark = ok ? style.green(unicode ? '✓' : 'ok:') : style.red(unicode ? '✗' : 'failed:');
  const schemas = filesWithSchema > 0 ? ` (${String(filesWithSchema)} against a schema)` : '';
  const lines = [
    `${mark} ${counted(filesChecked, 'file')} checked${schemas}: ${found.join(', ') || 'no problems'}`,
  ];
  if (filesLackingSchema > 0) {
    const [verb, their] =
      filesLackingSchema === 1 ? ['was', 'its schema'] : ['were', 'their schemas'];
    lines.push(
      style.dim(
        `  ${counted(filesLackingSchema, 'file')} ${verb} checked for syntax alone; --fetch would look for ${their}`,
      ),
    );
  }
  return lines.join('\n');
}

export function textReport(
  result: ValidationResult,
  display: Display,
  errorsOnly: boolean,
): string {
  const shown = result.findings.filter(({ severity }) => !errorsOnly || severity === 'error');
  const blocks = [
    shown.map((finding) => findingText(finding, display)).join('\n'),
    errorsOnly ? '' : summaryText(result, display),
  ];
  const text = blocks.filter(Boolean).join('\n\n');
  return text && `${text}\n`;
}
