/** A summary as a report: the overview, or a single view. */
import { UsageError, explainCode } from '../errors.js';
import { skippedJson, summaryToJson, type ScanSummary } from '../snapshot/summary-json.js';
import { EVERY_ROW, rank } from '../snapshot/ranking.js';
import type { Origin } from '../snapshot/entry.js';
import {
  renamedRow,
  type Ranked,
  type Row,
  type Skipped,
  type Summary,
} from '../snapshot/summary.js';
import { quote } from '../text/escape.js';
import { counted, formatSize } from '../text/quantities.js';
import { NAME, column, known, moreOf } from './columns.js';
import { filledTables } from './formats/cells.js';
import { withLazyRows } from './lazy-rows.js';
import type { ViewJson } from './report-json.js';
import type { Report, ReportTable } from './report.js';
import { VIEWS } from './views/index.js';
import type { View, ViewOptions } from './views/view.js';

const MAX_ERROR_ROWS = 5;

export function lackingError(what: string, scanFlags: string, source = 'the source'): UsageError {
  return new UsageError(`${source} holds no ${what}`, {
    code: 'view_unavailable',
    hint: `make one that does with "stocktake scan ${scanFlags}"`,
  });
}

export function lackingView({ needs }: View, source?: string): UsageError {
  return lackingError(needs.what, needs.scanFlags, source);
}

export function stateOf({
  truncated,
  errorCount,
}: Pick<Summary, 'truncated' | 'errorCount'>): Report['state'] {
  if (errorCount > 0) {
    return 'INCOMPLETE';
  }
  return truncated ? 'TRUNCATED' : 'OK';
}

export function caveatsOf({
  truncated,
  errorCount,
}: Pick<Summary, 'truncated' | 'errorCount'>): string[] {
  return [
    ...(truncated ? ['--max-files cut the scan short'] : []),
    ...(errorCount > 0 ? [`${counted(errorCount, 'entry', 'entries')} could not be read`] : []),
  ];
}

function factsOf(summary: Summary): string[] {
  const { files, dirs, size, disk } = summary.totals;
  const ifKnown = (figure: number, phrase: string): string[] =>
    Number.isNaN(figure) ? [] : [phrase];
  return [
    ...ifKnown(files, counted(files, 'file')),
    ...ifKnown(dirs, counted(dirs, 'folder')),
    ...ifKnown(size, formatSize(size)),
    ...ifKnown(disk, `${formatSize(disk)} on disk`),
    ...VIEWS.flatMap((view) => view.facts?.(summary) ?? []),
  ];
}

/** A source that has submodules says so itself. */
const SKIPPED: Readonly<Record<Exclude<Skipped['reason'], 'submodule'>, string>> = {
  virtual: 'skipped as virtual file systems',
  mount: 'skipped as other file systems',
  cache: 'skipped as caches',
  repeat: 'counted under another path',
  sparse: 'not compared, for their holes',
  placeholder: 'not read or compared, as their content is not on this disk',
};
const MAX_NAMED = 4;

/** `isCut` says that there may be more than `paths`, and that nobody knows how many. */
function nameSome(paths: readonly string[], isCut: boolean): string {
  const named = paths.slice(0, MAX_NAMED).map(quote).join(', ');
  if (isCut) {
    return `${named} and more`;
  }
  return paths.length > MAX_NAMED ? `${named} and ${String(paths.length - MAX_NAMED)} more` : named;
}

function skippedNotes({ skipped, skippedCount }: Summary, prefix: string): string[] {
  return Object.entries(SKIPPED).flatMap(([reason, phrase]) => {
    const paths = skipped.filter((one) => one.reason === reason).map(({ path }) => prefix + path);
    return paths.length > 0 ? `${phrase}: ${nameSome(paths, skippedCount > skipped.length)}` : [];
  });
}

/** The folder as it was typed, but by its own name if that was ".". */
export function folderNameOf({ root, absolute = root }: Origin): string {
  return root === '.' ? absolute.split(/[\\/]/).at(-1) || absolute : root;
}

export function titleOf(origin: Origin): string {
  const { root, paths, pathCount = 0, label } = origin;
  if (!paths) {
    return label === undefined ? root : `${folderNameOf(origin)} at ${label}`;
  }
  return pathCount > MAX_NAMED || pathCount === 0 ? counted(pathCount, 'path') : paths.join(' + ');
}

function headOf(summary: Summary, options: ViewOptions): Omit<Report, 'tables' | 'json'> {
  const notes = [
    ...caveatsOf(summary),
    ...(summary.measure === 'disk' ? ['sizes are room on disk'] : []),
    ...skippedNotes(summary, options.prefix),
    ...(summary.origin.notes ?? []),
    ...VIEWS.flatMap((view) => view.notes?.(summary, options) ?? []),
  ];
  return {
    title: titleOf(summary.origin),
    state: stateOf(summary),
    facts: factsOf(summary),
    notes,
  };
}

function errorTable({ errors, errorCount }: Summary, prefix: string): ReportTable {
  const rows = errors.slice(0, MAX_ERROR_ROWS).map(({ path, code }) => ({
    name: prefix + path,
    reason: code === 'UNKNOWN' ? 'not recorded' : explainCode(code),
  }));
  const left = errorCount - rows.length;
  return {
    id: 'errors',
    title: 'Could not be read',
    columns: [NAME, column('reason', 'text')],
    rows,
    rest: left > 0 ? { name: moreOf(left, 'entry', 'entries') } : undefined,
  };
}

export function buildOverview(
  summary: Summary,
  given: Partial<ViewOptions> & Pick<ViewOptions, 'top'>,
): Report<ScanSummary> {
  const options = { ...EVERY_ROW, sort: undefined, depth: Infinity, prefix: '', ...given };
  const viewTables = VIEWS.filter(({ inOverview }) => inOverview).flatMap(
    (view) => view.render(summary, options)?.tables ?? [],
  );
  const tables = [...viewTables, errorTable(summary, options.prefix)];

  const cut = (ranked: Ranked<Row>): Ranked<Row> => ({
    ...ranked,
    rows: rank(ranked.rows, { ...options, sort: options.sort ?? 'size' }).rows.map((row) =>
      renamedRow(row, options.prefix + row.name),
    ),
  });
  const { dir, file } = summary.views;
  const json = summaryToJson({
    ...summary,
    views: { ...summary.views, dir: dir && cut(dir), file: file && cut(file) },
  });
  return {
    ...headOf(summary, options),
    tables: filledTables(tables),
    json,
  };
}

export function buildSingleView(
  summary: Summary,
  view: View,
  options: ViewOptions,
): Report<ViewJson> {
  const rendered = view.render(summary, options);
  if (!rendered) {
    throw lackingView(view);
  }

  const { totals, truncated, errorCount } = summary;
  const { code, comment, blank, source } = totals;
  const json: ViewJson = {
    by: view.name,
    rows: [],
    ...(rendered.omitted && { omitted: rendered.omitted }),
    totals: {
      files: totals.files,
      dirs: known(totals.dirs),
      bytes: known(totals.bytes),
      ...(summary.hasLines && { code, comment, blank, source_lines: source }),
      ...view.totals?.(summary),
    },
    truncated,
    error_count: errorCount,
    ...skippedJson(summary),
  };
  return {
    ...headOf(summary, options),
    tables: rendered.tables,
    json: withLazyRows(json, () => rendered.jsonRows()),
  };
}
