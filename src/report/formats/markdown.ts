/** GitHub-flavoured Markdown, for a pull request. */
import { printable } from '../../text/escape.js';
import type { Report, ReportColumn, ReportRow, ReportTable } from '../report.js';
import { cellText, filledColumns, filledTables, isNumeric, somePaths } from './cells.js';

/** GitHub refuses a comment of more than 65,536 characters. */
const MAX_PATHS = 10;

/**
 * Text from outside, in code type, where GitHub makes no mention, link or emoji of it. What could
 * break out of a code span or a table cell is written as entities inside an HTML tag instead.
 */
function code(name: string): string {
  const text = printable(name);
  if (!/[`|<>\\]|^ | $|^$/.test(text)) {
    return `\`${text}\``;
  }
  return `<code>${text.replace(/[^\p{L}\p{N}\p{M}./ -]/gu, (character) => `&#${String(character.codePointAt(0))};`)}</code>`;
}

function plain(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>|&]/g, '\\$&');
}

/** What it quotes is set as code. A name may itself hold a quote, so the rest is made safe too. */
function noteOf(note: string): string {
  return note
    .split(/"([^"]*)"/)
    .map((part, index) => (index % 2 ? code(part) : plain(part).replace(/[@#]/g, '`$&`')))
    .join('');
}

function cell(row: ReportRow, column: ReportColumn, isRest: boolean): string {
  const text = cellText(row, column);
  const value = row[column.key];
  if (text === '') {
    return '';
  }
  if (isRest) {
    return `_${text}_`;
  }
  if (column.kind === 'paths' && value && typeof value !== 'number') {
    const { listed, more } = somePaths(row, value, MAX_PATHS);
    return [...listed.map(code), ...more.map((phrase) => `_${phrase}_`)].join('<br>');
  }
  return column.kind === 'name' ? code(text) : plain(text);
}

function tableOf(table: ReportTable): string {
  const columns = filledColumns(table);
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  return [
    line(columns.map(({ kind, header }) => (kind === 'name' ? table.title : header))),
    line(columns.map((column) => (isNumeric(column) ? '--:' : ':--'))),
    ...[...table.rows, ...(table.rest ? [table.rest] : [])].map((row) =>
      line(columns.map((column) => cell(row, column, row === table.rest))),
    ),
  ].join('\n');
}

export function renderMarkdown({ title, state, facts, notes, tables }: Report): string {
  const blocks = [
    `### ${code(title)}${state === 'OK' ? '' : ` (${state})`}`,
    facts.map((fact, index) => (index === 0 ? `**${fact}**` : fact)).join(' · '),
    ...notes.map((note) => `> ${noteOf(note)}`),
    ...filledTables(tables).map(tableOf),
  ];
  return `${blocks.join('\n\n')}\n`;
}
