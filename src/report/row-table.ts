/** Turns the rows of a view into its table and its JSON, with one row for all that was cut off. */
import type { JsonObject } from '../json.js';
import { rank } from '../snapshot/ranking.js';
import {
  UNKNOWN,
  sumOf,
  type Amounts,
  type Row,
  type Sort,
  type Summary,
} from '../snapshot/summary.js';
import { pathFields } from '../text/names.js';
import { CODE, FILES, NAME, NOTE, SHARE, SIZE, SOURCE, known, moreOf } from './columns.js';
import { mapped, withLazyRows } from './lazy-rows.js';
import type { ReportColumn, ReportRow, ReportTable, ReportValue } from './report.js';
import { hasNote, noteFields } from './row-notes.js';
import type { RenderedView, ViewOptions } from './views/view.js';

export interface RowTable {
  /** The name of the view. */
  readonly id: string;
  readonly title: string;
  /** What a row is, for "3 more types". */
  readonly noun: readonly [one: string, many: string];
  /** The order if `--sort` is not given. By default, size. */
  readonly sort?: Sort;
  /** Those between the name and the share. By default files, code if it was counted, and size. */
  readonly columns?: readonly ReportColumn[];
  /** Its rows have line counts even in a stored summary, and shares are of the code. */
  readonly isOfCode?: boolean;
  readonly hasShares?: boolean;
  /** Further values of a row. */
  readonly fields?: (row: Row) => ReportRow | undefined;
  /** The same, where the JSON differs from the table. */
  readonly jsonFields?: (row: Row) => JsonObject | undefined;
  /** For rows that overlap: what to call the rest, and which of those shown to take from the whole. */
  readonly rest?: { readonly name: string; readonly disjoint: (shown: readonly Row[]) => Row[] };
}

interface Selection {
  readonly shown: readonly Row[];
  /** How many rows there are, shown or not. */
  readonly count: number;
  readonly whole: Amounts;
  readonly prefix: string;
}

export function sizeColumns({ hasLines }: Summary, { isForPrograms }: ViewOptions): ReportColumn[] {
  return hasLines ? [isForPrograms ? CODE : SOURCE, SIZE] : [SIZE];
}

function restOf(table: RowTable, { shown, count, whole }: Selection): Row | undefined {
  const left = count - shown.length;
  if (left <= 0) {
    return undefined;
  }

  const part = sumOf('', table.rest?.disjoint(shown) ?? shown);
  return {
    name: table.rest?.name ?? moreOf(left, ...table.noun),
    files: whole.files - part.files,
    bytes: whole.bytes - part.bytes,
    code: whole.code - part.code,
    comment: whole.comment - part.comment,
    blank: whole.blank - part.blank,
    source: whole.source - part.source,
    disk: UNKNOWN,
    linked: 0,
    mtime: 0,
  };
}

/** The figure that shares are of. */
function shareKeyOf({ isOfCode }: RowTable, whole: Amounts): keyof Amounts {
  if (isOfCode) {
    return 'code';
  }
  return Number.isNaN(whole.bytes) ? 'files' : 'bytes';
}

function render(
  table: RowTable,
  summary: Summary,
  selection: Selection,
  options: ViewOptions,
): RenderedView {
  const { shown, count, whole, prefix } = selection;
  const rest = restOf(table, selection);
  const hasLines = table.isOfCode === true || summary.hasLines;
  const shareKey = shareKeyOf(table, whole);

  /** In place, as spreading takes several times the time and memory, and there may be a million. */
  const withFigures = (fields: Record<string, ReportValue>, row: Row): ReportRow => {
    fields.files = known(row.files);
    fields.bytes = known(row.bytes);
    if (hasLines) {
      Object.assign(fields, { code: row.code, comment: row.comment, blank: row.blank });
      fields.source_lines = row.source;
    }
    return Object.assign(fields, hasNote(row) ? noteFields(row) : undefined);
  };

  const jsonRow = (row: Row): JsonObject =>
    Object.assign(
      withFigures(pathFields('name', prefix + row.name), row),
      (table.jsonFields ?? table.fields)?.(row),
    );
  const tableRow = (row: Row, name: string): ReportRow =>
    Object.assign(withFigures({ name }, row), row === rest ? undefined : table.fields?.(row), {
      share: known(row[shareKey] / (whole[shareKey] || 1)),
    });
  const notes = !options.isForPrograms && !table.isOfCode && shown.some(hasNote) ? [NOTE] : [];
  const lazyTable = withLazyRows<ReportRow, ReportTable>(
    {
      id: table.id,
      title: table.title,
      columns: [
        NAME,
        ...(table.columns ?? [FILES, ...sizeColumns(summary, options)]),
        ...notes,
        ...(table.hasShares === false ? [] : [SHARE]),
      ],
      rows: [],
      rest: rest && (rest.bytes !== 0 || rest.files !== 0) ? tableRow(rest, rest.name) : undefined,
    },
    () => mapped(shown, (row) => tableRow(row, prefix + row.name)),
  );
  return {
    tables: [lazyTable],
    jsonRows: () => mapped(shown, jsonRow),
    omitted: rest && withFigures({ rows: known(count - shown.length) }, rest),
  };
}

/** For a view whose rows are groups of files. The summary holds all of them. */
export function renderGroups(
  table: RowTable,
  summary: Summary,
  options: ViewOptions,
): RenderedView | undefined {
  const rows = summary.views[table.id]?.rows;
  if (!rows) {
    return undefined;
  }

  const whole = sumOf('', rows);
  const wanted = options.sort ?? table.sort ?? 'size';
  // Where some sizes are unknown, both the order and the shares go by the number of files.
  const sort = wanted === 'size' && Number.isNaN(whole.bytes) ? 'files' : wanted;
  const shown = rank(rows, { ...options, sort }).rows;
  return render(table, summary, { shown, count: rows.length, whole, prefix: '' }, options);
}

/** For a view whose rows are paths. The summary holds only the first of them. */
export function renderPaths(
  table: RowTable,
  summary: Summary,
  options: ViewOptions,
): RenderedView | undefined {
  const ranked = summary.views[table.id];
  if (!ranked) {
    return undefined;
  }

  const { depth, prefix } = options;
  const rows = ranked.rows.filter(
    ({ name }) => depth === Infinity || name.split('/').length <= depth,
  );
  return render(
    table,
    summary,
    {
      shown: rank(rows, { ...options, sort: options.sort ?? table.sort ?? 'size' }).rows,
      count: rows.length < ranked.rows.length ? UNKNOWN : ranked.count,
      whole: summary.totals,
      prefix,
    },
    options,
  );
}
