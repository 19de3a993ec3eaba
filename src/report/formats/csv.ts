/** One sheet that a spreadsheet opens correctly: raw numbers, CRLF, and no live formulas. */
import { stringify } from 'csv-stringify/sync';
import { printable } from '../../text/escape.js';
import type { Report, ReportRow, ReportValue } from '../report.js';

/** Excel breaks a longer cell, and the sheet with it. One character is kept for a leading quote. */
const MAX_CELL_LENGTH = 32_766;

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

/** Paths that overflow their cell go on in further rows, which have the name and no figures. */
function withinLimit(row: ReportRow): ReportRow[] {
  if (typeof row.paths !== 'object' || !row.paths) return [row];
  const cells: string[][] = [];
  let room = 0;
  for (const path of row.paths) {
    const length = inert(path).length + 1;
    if (length > room) {
      cells.push([]);
      room = MAX_CELL_LENGTH;
    }
    cells.at(-1)?.push(path);
    room -= length;
  }
  const [first = [], ...others] = cells;
  return [{ ...row, paths: first }, ...others.map((paths) => ({ name: row.name, paths }))];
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
    rows
      .flatMap(withinLimit)
      .map((row) => [...lead(id), ...[...keys].map((key) => field(row[key]))]),
  );
  const text = stringify([[...lead('view'), ...keys], ...records], {
    record_delimiter: 'windows',
    quoted_match: /[\n\t;]/,
  });
  // Excel needs the mark to read UTF-8, and other readers trip on it, so it is there only if needed.
  return /^[\0-\x7f]*$/.test(text) ? text : `\ufeff${text}`;
}
