/** A report's values as people read them. */
import { formatCount, formatShare, formatSize, signed } from '../../text/quantities.js';
import type { ReportColumn, ReportRow, ReportTable } from '../report.js';

const NUMBERS: Partial<Record<ReportColumn['kind'], (value: number) => string>> = {
  count: formatCount,
  size: formatSize,
  share: formatShare,
  'count-change': (value) => (value === 0 ? '' : signed(value, formatCount)),
  'size-change': (value) => signed(value, formatSize),
};

/** What follows a path, by the type of its row. */
const SUFFIXES = new Map<ReportRow['type'], string>([
  ['dir', '/'],
  ['files', '/*'],
]);

export function isNumeric({ kind }: ReportColumn): boolean {
  return kind in NUMBERS || kind === 'date';
}

/** Not escaped. A folder's name ends in a slash where files and folders share a table. */
export function cellText(row: ReportRow, { key, kind }: ReportColumn): string {
  const value = row[key];
  if (value === undefined || value === null) {
    return '';
  }
  if (typeof value === 'number') {
    return (NUMBERS[kind] ?? String)(value);
  }
  if (typeof value !== 'string') {
    return otherPaths(row, value).join(', ');
  }
  if (kind === 'date') {
    return value.slice(0, 10);
  }
  if (kind !== 'name' && kind !== 'paths') {
    return value;
  }
  return value + (SUFFIXES.get(row.type) ?? '');
}

/** The paths of a row, without the one that names it. */
function otherPaths(row: ReportRow, paths: string | readonly string[]): string[] {
  const others = [paths].flat().filter((path) => path !== row.name);
  return others.map((path) => (row.type === 'dir' ? `${path}/` : path));
}

/** Leaves out the tables that have nothing to show. */
export function filledTables(tables: readonly ReportTable[]): ReportTable[] {
  return tables.filter(({ rows, rest }) => rows.length > 0 || rest);
}

/** Leaves out the columns that the source could not fill. */
export function filledColumns({ columns, rows, rest }: ReportTable): ReportColumn[] {
  const all = rest ? [...rows, rest] : rows;
  return columns.filter(
    (column) => column.kind === 'name' || all.some((row) => cellText(row, column) !== ''),
  );
}

/** The first `most` of a row's other paths, and a phrase for the rest if there are any. */
export function somePaths(
  row: ReportRow,
  paths: string | readonly string[],
  most: number,
): { readonly listed: string[]; readonly more: string[] } {
  const others = otherPaths(row, paths);
  const listed = others.slice(0, most);
  // A summary does not keep every path.
  const unlisted = (Number(row.copies) - 1 || others.length) - listed.length;
  return { listed, more: unlisted > 0 ? [`and ${formatCount(unlisted)} more`] : [] };
}
