/** One sheet that a spreadsheet opens correctly: raw numbers, CRLF, and no live formulas. */
import { stringify } from 'csv-stringify/sync';
import { printable } from '../../text/escape.js';
import { inBatches, rowsOf } from '../lazy-rows.js';
import type { Report, ReportRow, ReportValue } from '../report.js';

/** Excel breaks a longer cell, and the sheet with it. One character is kept for a leading quote. */
const MAX_CELL_LENGTH = 32_766;

/** These come last, so that the other columns keep their places whether or not a row has one. */
const LATER_KEYS = /^(source_lines|kind|generated_\w+|disk_bytes|linked_bytes|links|note)$/;

/** Line breaks and tabs are safe inside quotes. Other controls are spelled out. */
function inert(text: string): string {
  if (/^[\w./][ -~]*$/.test(text)) {
    return text;
  }

  const visible = text
    .split(/([\n\t])/)
    .map((part, index) => (index % 2 ? part : printable(part)))
    .join('');
  return /^\s*[=+\-@\uff0b\uff0d\uff1d\uff20]|^\t/.test(visible) ? `'${visible}` : visible;
}

function field(value: ReportValue | undefined): string | number {
  if (value === undefined || value === null) {
    return '';
  }
  return typeof value === 'number' ? value : inert([value].flat().join('\n'));
}

/** Paths that overflow their cell go on in further rows, which have the name and no figures. */
function withinLimit(row: ReportRow): ReportRow[] {
  if (typeof row.paths !== 'object' || !row.paths) {
    return [row];
  }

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

function isAscii(value: ReportValue | undefined): boolean {
  if (typeof value === 'string') {
    return /^[\0-\x7f]*$/.test(value) || /^[\0-\x7f]*$/.test(inert(value));
  }
  return typeof value !== 'object' || value === null || value.every(isAscii);
}

/** The header depends on every row, so the rows are gone through twice. */
export function* csvPieces({ tables }: Report): Generator<string> {
  const found = new Set(['name']);
  let isAllAscii = true;
  for (const table of tables) {
    for (const { key } of table.columns) {
      found.add(key);
    }

    for (const row of rowsOf(table)) {
      for (const key in row) {
        if (row[key] !== undefined) {
          found.add(key);
        }

        isAllAscii &&= isAscii(row[key]);
      }
    }
  }

  found.delete('share');
  const keys = [...found].sort((a, b) => Number(LATER_KEYS.test(a)) - Number(LATER_KEYS.test(b)));
  const lines = (records: (string | number)[][]): string =>
    stringify(records, { record_delimiter: 'windows', quoted_match: /[\n\t;]/ });
  // The tables of an overview go one below another, told apart by a first column.
  const lead = (id: string): string[] => (tables.length === 1 ? [] : [id]);
  // Excel needs the mark to read UTF-8, and other readers trip on it, so it is there only if needed.
  yield (isAllAscii ? '' : '\ufeff') + lines([[...lead('view'), ...keys]]);
  for (const table of tables) {
    for (const rows of inBatches(rowsOf(table))) {
      yield lines(
        rows
          .flatMap(withinLimit)
          .map((row) => [...lead(table.id), ...keys.map((key) => field(row[key]))]),
      );
    }
  }
}
