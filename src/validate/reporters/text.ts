/** Findings for people: where, what, and the line with a caret under the place. */
import type { Display } from '../../text/display.js';
import { printable } from '../../text/escape.js';
import { pairFor } from '../../text/shell.js';
import { widthOf } from '../../text/width.js';
import type { Excerpt, Finding } from '../finding.js';
import type { FileResult, SchemaSource, ValidationResult } from '../result.js';
import { summaryText } from './summary.js';

/** The columns that a line of source gets: at least, and where no terminal sets a width. */
const MIN_ROOM = 24;
const PIPE_ROOM = 160;

/** Keeps as many characters from one end as fit. */
function clip(text: string, cells: number, keep: 'start' | 'end', ellipsis: string): string {
  if (widthOf(text) <= cells) {
    return text;
  }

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
  const before = clip(
    start,
    Math.max(Math.floor(room / 2), room - widthOf(middle + end) - 1),
    'end',
    ellipsis,
  );
  const rest = clip(middle + end, room - widthOf(before), 'start', ellipsis);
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

function howToOptOut(path: string, source: SchemaSource): string {
  if (source === 'schema') {
    return 'leave out --schema';
  }

  const flag = `--schema-for ${pairFor(path, 'none')}`;
  return source === 'schema-for' ? `put ${flag} first` : `add ${flag}`;
}

/** Which schema a file's findings come from, why, and how to do without it. */
function schemaNote(file: FileResult | undefined): string[] {
  if (!file?.schema || file.state !== 'schema') {
    return [];
  }

  const { path, schema, reason } = file;
  return [
    `  schema: ${printable(schema.name)}, because ${printable(reason)}`,
    `  to opt out, ${howToOptOut(path, schema.source)}`,
  ];
}

/** `quiet` leaves only the findings that fail the run. */
export function textReport(result: ValidationResult, display: Display, quiet: boolean): string {
  const shown = result.findings.filter(
    ({ severity }) => !quiet || result.isStrict || severity === 'error',
  );
  const files = new Map(result.files.map((file) => [file.path, file]));
  // The note on a file's schema follows the last finding that comes from it.
  const lastOfSchema = new Map(
    shown.filter(({ schema }) => schema !== undefined).map((finding) => [finding.path, finding]),
  );

  const lines = shown.flatMap((finding) => {
    const file =
      !quiet && lastOfSchema.get(finding.path) === finding ? files.get(finding.path) : undefined;
    return [
      findingText(finding, display),
      ...schemaNote(file).map((line) => display.style.dim(line)),
    ];
  });

  const blocks = [lines.join('\n'), quiet ? '' : summaryText(result, display)];
  const text = blocks.filter(Boolean).join('\n\n');
  return text && `${text}\n`;
}
