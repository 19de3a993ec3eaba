/** Each view of a summary, as a table and as JSON. */
import { rank, type Cut } from '../snapshot/ranking.js';
import { groupJson } from '../snapshot/summary-json.js';
import {
  UNKNOWN,
  sumOf,
  type DuplicateGroup,
  type Row,
  type Summary,
  type View,
} from '../snapshot/summary.js';
import { foldersAbove, pathFields } from '../text/names.js';
import { formatCount } from '../text/quantities.js';
import type { ReportColumn, ReportRow, ReportTable, ReportValue } from './report.js';

export interface ViewOptions extends Omit<Cut, 'sort'> {
  /** Each view has an order of its own by default. */
  readonly sort: Cut['sort'] | undefined;
  readonly depth: number;
  /** Put before every path: the folder that the report was narrowed to, and a slash. */
  readonly prefix: string;
}

export interface RenderedView {
  readonly table: ReportTable;
  readonly json: object;
}

const WORDS: Readonly<Record<View, readonly [title: string, one: string, many: string]>> = {
  ext: ['File types', 'type', 'types'],
  language: ['Languages', 'language', 'languages'],
  dir: ['Largest folders', 'folder', 'folders'],
  file: ['Largest files', 'file', 'files'],
  age: ['Last modified', 'age', 'ages'],
  duplicates: ['Duplicates', 'group', 'groups'],
};

const column = (key: string, kind: ReportColumn['kind'], header = key): ReportColumn => ({
  key,
  header,
  kind,
});
const NAME = column('name', 'name');
const FILES = column('files', 'count');
const SIZE = column('bytes', 'size', 'size');
const SHARE = column('share', 'share');
const LINES = ['code', 'comment', 'blank'].map((key) => column(key, 'count'));

export function known(figure: number): number | null {
  return Number.isNaN(figure) ? null : figure;
}

export function moreOf(count: number, one: string, many: string): string {
  return Number.isNaN(count)
    ? `more ${many}`
    : `${formatCount(count)} more ${count === 1 ? one : many}`;
}

/** Folders overlap, so what is left over is what lies in none of those that are shown. */
function outermost(rows: readonly Row[]): Row[] {
  const shown = new Set(rows.map(({ name }) => name));
  return rows.filter(({ name }) => !foldersAbove(name).some((folder) => shown.has(folder)));
}

function difference(name: string, whole: Omit<Row, 'name' | 'mtime'>, part: Row): Row {
  const less = (key: 'files' | 'bytes' | 'code' | 'comment' | 'blank'): number =>
    whole[key] - part[key];
  return {
    name,
    files: less('files'),
    bytes: less('bytes'),
    code: less('code'),
    comment: less('comment'),
    blank: less('blank'),
    mtime: 0,
  };
}

function duplicatesView(
  found: NonNullable<Summary['duplicates']>,
  options: ViewOptions,
): RenderedView {
  const { prefix } = options;
  const groups = rank(found.rows, { ...options, sort: options.sort ?? 'size' }).rows.map(
    (group): DuplicateGroup => ({
      ...group,
      name: prefix + group.name,
      paths: group.paths.map((path) => prefix + path),
    }),
  );
  const rows = groups.map(({ name, type, files, bytes, copies, wasted, paths }) => {
    return {
      name,
      type,
      files,
      bytes,
      copies,
      wasted_bytes: wasted,
      share: wasted / found.wasted,
      paths,
    };
  });
  const [title, one, many] = WORDS.duplicates;
  const omitted = {
    rows: found.count - rows.length,
    wasted_bytes: groups.reduce((left, { wasted }) => left - wasted, found.wasted),
  };
  const rest = {
    name: moreOf(omitted.rows, one, many),
    wasted_bytes: omitted.wasted_bytes,
    share: omitted.wasted_bytes / found.wasted,
  };
  const columns = [
    NAME,
    column('copies', 'count'),
    column('bytes', 'size', 'each'),
    column('wasted_bytes', 'size', 'wasted'),
    SHARE,
    column('paths', 'paths'),
  ];
  return {
    table: { id: 'duplicates', title, columns, rows, rest: omitted.rows > 0 ? rest : undefined },
    json: {
      rows: groups.map((group) => ({ ...pathFields('name', group.name), ...groupJson(group) })),
      ...(omitted.rows > 0 && { omitted }),
    },
  };
}

/** Undefined if the summary cannot give the view. */
export function viewOf(
  summary: Summary,
  view: View,
  options: ViewOptions,
): RenderedView | undefined {
  if (view === 'duplicates')
    return summary.duplicates && duplicatesView(summary.duplicates, options);
  const source = summary[view];
  if (!source) return undefined;
  const byPath = 'rows' in source;
  const all = byPath
    ? source.rows.filter(
        ({ name }) => options.depth === Infinity || name.split('/').length <= options.depth,
      )
    : source;
  const sort = options.sort ?? (view === 'language' ? 'lines' : view === 'age' ? 'newest' : 'size');
  const whole = byPath ? summary.totals : sumOf('', all);
  // Where some sizes are unknown, both the order and the shares go by the number of files.
  const measure = Number.isNaN(whole.bytes) ? 'files' : 'bytes';
  const { rows } = rank(all, {
    ...options,
    sort: sort === 'size' && measure === 'files' && !byPath ? 'files' : sort,
  });
  const count = byPath ? (all.length < source.rows.length ? UNKNOWN : source.count) : all.length;

  const [title, one, many] = WORDS[view];
  const left = count - rows.length;
  const shown = sumOf('', view === 'dir' ? outermost(rows) : rows);
  const rest =
    left <= 0
      ? undefined
      : difference(view === 'dir' ? 'everything else' : moreOf(left, one, many), whole, shown);

  const hasLines = view === 'language' || summary.hasLines;
  const shareKey = view === 'language' ? 'code' : measure;
  /** In place, as spreading takes several times the time and memory, and there may be a million. */
  const withFigures = (
    fields: Record<string, ReportValue>,
    row: Row,
  ): Record<string, ReportValue> => {
    fields.files = known(row.files);
    fields.bytes = known(row.bytes);
    if (hasLines) Object.assign(fields, { code: row.code, comment: row.comment, blank: row.blank });
    if (view === 'file' && row.mtime !== 0)
      fields.modified = new Date(row.mtime * 1000).toISOString().replace('.000', '');
    return fields;
  };
  const prefix = byPath ? options.prefix : '';
  const tableRow = (row: Row, name: string): ReportRow =>
    Object.assign(withFigures({ name }, row), {
      share: known(row[shareKey] / (whole[shareKey] || 1)),
    });
  const columns = [
    NAME,
    view === 'file' ? column('modified', 'date') : FILES,
    ...(view === 'language' ? [SIZE, ...LINES] : [...(hasLines ? LINES.slice(0, 1) : []), SIZE]),
    SHARE,
  ];
  return {
    table: {
      id: view,
      title: sort === 'size' ? title : title.replace(/^Largest f/, 'F'),
      columns,
      rows: rows.map((row) => tableRow(row, prefix + row.name)),
      rest: rest && (rest.bytes !== 0 || rest.files !== 0) ? tableRow(rest, rest.name) : undefined,
    },
    json: {
      rows: rows.map((row) => withFigures(pathFields('name', prefix + row.name), row)),
      ...(rest && { omitted: withFigures({ rows: known(left) }, rest) }),
    },
  };
}
