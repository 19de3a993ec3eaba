/** One sheet that a spreadsheet opens correctly: raw numbers, CRLF, and no live formulas. */
import { stringify } from 'csv-stringify/sync';
import { printable } from '../../text/escape.js';
import type { Report, ReportValue } from '../report.js';

/** Line breaks and tabs are safe inside quotes. Other controls are spelled out. */
function inert(text: string): string {
  const visible = text
    .split(/([\n\t])/)
    .map((part, index) => (index % 2 ? part : printable(part)))
    .join('');
  return /^\s*[=+\-@\uff0b\uff0d\uff1d\uff20]|^\t/.test(visible) ? `'${visible}` : visible;
}

function field(value: ReportValue | undefined): string | number {
  if (value === undefined || value === null) return '';
  return typeof value === 'number' ? value : inert([value].flat().join('\n'));
}

export function renderCsv({ tables }: Report): string {
  const keys = new Set(['name']);
  for (const { columns, rows } of tables) {
    for (const { key } of columns) keys.add(key);
    for (const row of rows)
      for (const [key, value] of Object.entries(row)) if (value !== undefined) keys.add(key);
  }
  keys.delete('share');
  // The tables of an overview go one below another, told apart by a first column.
  const lead = (id: string): string[] => (tables.length === 1 ? [] : [id]);
  const records = tables.flatMap(({ id, rows }) =>
    rows.map((row) => [...lead(id), ...[...keys].map((key) => field(row[key]))]),
  );
  const text = stringify([[...lead('view'), ...keys], ...records], {
    record_delimiter: 'windows',
    quoted_match: /[\n\t;]/,
  });
  // Excel needs the mark to read UTF-8, and other readers trip on it, so it is there only if needed.
  return /^[\0-\x7f]*$/.test(text) ? text : `\ufeff${text}`;
}
