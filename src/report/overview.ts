/** A summary as a report: the overview, or a single view. */
import { UsageError, explainCode } from '../errors.js';
import { summaryToJson } from '../snapshot/summary-json.js';
import { rank } from '../snapshot/ranking.js';
import type { Ranked, Row, Summary, View } from '../snapshot/summary.js';
import { counted, formatSize } from '../text/quantities.js';
import { filledTables } from './formats/cells.js';
import type { Report, ReportTable } from './report.js';
import { known, moreOf, viewOf, type ViewOptions } from './views.js';

const MAX_ERROR_ROWS = 5;
const NEEDS: Readonly<Record<View, readonly [what: string, flags: string]>> = {
  ext: ['file types', '--json'],
  language: ['line counts', '--lines -o FILE'],
  dir: ['folders', '-o FILE'],
  file: ['files', '-o FILE'],
  age: ['modification times', '-o FILE'],
  duplicates: ['duplicates', '--duplicates -o FILE'],
};

export function lacking(what: string, scanFlags: string, source = 'the source'): UsageError {
  return new UsageError(`${source} holds no ${what}`, {
    code: 'view_unavailable',
    hint: `make one that does with "stocktake scan ${scanFlags}"`,
  });
}

export function lackingView(view: View, source?: string): UsageError {
  return lacking(...NEEDS[view], source);
}

export function stateOf({
  truncated,
  errorCount,
}: Pick<Summary, 'truncated' | 'errorCount'>): Report['state'] {
  return errorCount > 0 ? 'INCOMPLETE' : truncated ? 'TRUNCATED' : 'OK';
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

function factsOf({ totals, language, hasLines, duplicates }: Summary): string[] {
  const facts: [number | undefined, (figure: number) => string][] = [
    [totals.files, (files) => counted(files, 'file')],
    [totals.dirs, (dirs) => counted(dirs, 'folder')],
    [totals.size, formatSize],
    [totals.disk, (bytes) => `${formatSize(bytes)} on disk`],
    [
      hasLines || language ? totals.code : undefined,
      (lines) => `${counted(lines, 'line')} of code`,
    ],
    [duplicates?.wasted, (bytes) => `${formatSize(bytes)} in duplicates`],
  ];
  return facts.flatMap(([figure, phrase]) =>
    figure === undefined || Number.isNaN(figure) ? [] : phrase(figure),
  );
}

function headOf(
  summary: Summary,
  { prefix }: Pick<ViewOptions, 'prefix'>,
): Omit<Report, 'tables' | 'json'> {
  const notes = [
    ...caveatsOf(summary),
    ...(summary.measure === 'disk' ? ['sizes are room on disk'] : []),
    ...(summary.duplicates && prefix
      ? ['a file whose only duplicates are outside this folder is not counted as a duplicate']
      : []),
  ];
  return { title: summary.origin.root, state: stateOf(summary), facts: factsOf(summary), notes };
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
    columns: [
      { key: 'name', header: 'name', kind: 'name' },
      { key: 'reason', header: 'reason', kind: 'text' },
    ],
    rows,
    rest: left > 0 ? { name: moreOf(left, 'entry', 'entries') } : undefined,
  };
}

export function overviewOf(
  summary: Summary,
  given: Partial<ViewOptions> & Pick<ViewOptions, 'top'>,
): Report {
  const options = { sort: undefined, minSize: 0, depth: Infinity, prefix: '', ...given };
  const views = (['ext', 'language', 'dir', 'file', 'duplicates'] as const).map(
    (view) => viewOf(summary, view, options)?.table,
  );
  const tables = [...views, errorTable(summary, options.prefix)].filter(
    (table) => table !== undefined,
  );
  const cut = <T extends Row>(ranked: Ranked<T>): Ranked<T> => ({
    ...ranked,
    rows: rank(ranked.rows, { ...options, sort: options.sort ?? 'size' }).rows.map((row) => ({
      ...row,
      name: options.prefix + row.name,
    })),
  });
  const json = summaryToJson({
    ...summary,
    dir: summary.dir && cut(summary.dir),
    file: summary.file && cut(summary.file),
  });
  return {
    ...headOf(summary, options),
    tables: filledTables(tables),
    json,
  };
}

export function singleViewOf(summary: Summary, view: View, options: ViewOptions): Report {
  const rendered = viewOf(summary, view, options);
  if (!rendered) throw lackingView(view);
  const { totals, duplicates, truncated, errorCount } = summary;
  const { code, comment, blank } = totals;
  return {
    ...headOf(summary, options),
    tables: [rendered.table],
    json: {
      by: view,
      ...rendered.json,
      totals: {
        files: totals.files,
        dirs: known(totals.dirs),
        bytes: known(totals.bytes),
        ...((summary.hasLines || view === 'language') && { code, comment, blank }),
        ...(duplicates &&
          view === 'duplicates' && { groups: duplicates.count, wasted_bytes: duplicates.wasted }),
      },
      truncated,
      error_count: errorCount,
    },
  };
}
