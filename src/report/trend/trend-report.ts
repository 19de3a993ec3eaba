/** The points of a trend as a report. */
import { formatDay, formatTime } from '../../text/dates.js';
import { pathFields } from '../../text/names.js';
import { counted } from '../../text/quantities.js';
import { NAME, column, known } from '../columns.js';
import { growthFacts, leaveOutTheSame } from '../diff/diff-report.js';
import { caveatsOf, folderNameOf, stateOf } from '../overview.js';
import type { TrendJson } from '../report-json.js';
import type {
  Report,
  ReportRow,
  ReportTable,
  Trend,
  TrendFigures,
  TrendSeries,
} from '../report.js';
import { requireFolder } from '../summary-of.js';
import { languageView } from '../views/language.js';
import type { Forecast } from './forecast.js';
import type { Measured, TrendOptions } from './point.js';
import {
  deltaOver,
  figuresOver,
  moversOf,
  rangeOf,
  restOf,
  seriesOf,
  type Measure,
} from './series.js';
import { sparkline } from './sparkline.js';

export interface Point extends Measured {
  readonly label: string;
  readonly time: string | null;
  /** What `report` takes to show this point alone. */
  readonly source: string;
}

export interface TrendReportOptions extends TrendOptions {
  /** What the points are: `30 commits`. */
  readonly description: string;
  readonly notes: readonly string[];
  readonly forecast: Forecast | undefined;
  readonly hasLines: boolean;
  readonly sparkline: { readonly width: number; readonly unicode: boolean };
}

const REST = 'everything else';
const TITLES = { bytes: 'Size', files: 'Files', source_lines: 'Lines of code' } as const;
const SORTS = { bytes: 'size', files: 'files', source_lines: 'lines' } as const;

function moversTable(
  { total, series }: Trend,
  measure: Measure,
  options: TrendReportOptions,
): ReportTable {
  const { top, minSize, sort, withTree } = options;
  const moving = series.filter((one) => rangeOf(one[measure]) > 0);
  const shown = moversOf(moving, { top, minSize, sort: sort === 'name' ? sort : SORTS[measure] });
  const rowOf = (name: string, figures: TrendFigures, type?: string): ReportRow => {
    const values = figures[measure] ?? [];
    return {
      name,
      type,
      trend: sparkline(values, options.sparkline.width, options.sparkline.unicode),
      ...(withTree && { values: values.join(' ') }),
      [`${measure}_before`]: values[0],
      [`${measure}_after`]: values.at(-1),
      [`${measure}_delta`]: deltaOver(values),
    };
  };

  const kind = measure === 'bytes' ? 'size' : 'count';
  const rest = restOf(total, shown);
  const hasRest = shown.length > 0 && rest[measure]?.some((value) => value !== 0);
  return {
    id: `trend-${measure}`,
    title: TITLES[measure],
    columns: [
      NAME,
      column('trend', 'text'),
      column(`${measure}_before`, kind, 'before'),
      column(`${measure}_after`, kind, 'after'),
      column(`${measure}_delta`, `${kind}-change`, 'change'),
    ],
    rows: [rowOf('(total)', total), ...shown.map((one) => rowOf(one.name, one, one.type))],
    rest: hasRest ? rowOf(REST, rest) : undefined,
  };
}

function figuresAt(
  { files, bytes, code, source_lines: source }: TrendFigures,
  at: number,
): ReportRow {
  return {
    files: files[at],
    bytes: known(bytes[at] ?? NaN),
    ...(code && { code: code[at], source_lines: source?.[at] }),
  };
}

/** A row for each series at each point, which is what a spreadsheet pivots. */
function longTable({ points }: Trend, series: readonly TrendSeries[]): ReportTable {
  return {
    id: 'trend',
    title: 'Trend',
    columns: [NAME, column('type', 'text'), column('time', 'date'), column('label', 'text')],
    rows: points.flatMap(({ time, label }, at) =>
      series.map((one) => ({ name: one.name, type: one.type, time, label, ...figuresAt(one, at) })),
    ),
  };
}

function spanOf(points: readonly Point[]): string[] {
  const [from = NaN, to = NaN] = [0, -1].map((end) => Date.parse(points.at(end)?.time ?? ''));
  if (Number.isNaN(from + to)) {
    return [];
  }

  const format = formatDay(from) === formatDay(to) ? formatTime : formatDay;
  return [`${format(from)} to ${format(to)}`];
}

function notesOf(points: readonly Point[], options: TrendReportOptions): string[] {
  const summaries = points.map(({ summary }) => summary);
  const distinct = (values: readonly unknown[]): number => new Set(values).size;
  const origins = summaries.map(({ origin }) => origin);
  const flawed = points.filter(({ summary }) => caveatsOf(summary).length > 0).length;
  return [
    ...options.notes,
    ...(flawed > 0
      ? [`${counted(flawed, 'point')} could not be read whole, and may be too low`]
      : []),
    ...(options.measure === 'disk' ? ['sizes are room on disk'] : []),
    ...(leaveOutTheSame(...summaries) ? [] : ['the points left out different things']),
    ...(distinct(origins.flatMap(({ host }) => host ?? [])) > 1
      ? ['the points come from more than one host']
      : []),
    ...(options.hasLines && distinct(origins.map(({ countingRules }) => countingRules)) > 1
      ? ['an earlier version counted the lines of some points, and took generated files for code']
      : []),
    ...new Set(origins.flatMap(({ notes }) => notes ?? [])),
    ...(options.forecast ? [options.forecast.note] : []),
  ];
}

/** The measures that get a table each, the one that was asked about first. */
function chooseMeasures({ by, hasLines, sort }: TrendReportOptions): Measure[] {
  const measures: Measure[] = [sort === 'files' ? 'files' : 'bytes'];
  if (hasLines) {
    measures.push('source_lines');
  }
  if (sort === 'lines' || by === languageView) {
    measures.reverse();
  }
  return measures;
}

/** There are at least two points, the oldest first. */
export function buildTrendReport(
  points: readonly Point[],
  options: TrendReportOptions,
): Report<TrendJson> {
  const { by, hasLines, sort = 'size', forecast } = options;
  requireFolder(options.under, ...points.map(({ narrowed }) => narrowed));
  const summaries = points.map(({ summary }) => summary);
  const [first, last] = [summaries[0], summaries.at(-1)];
  if (!first || !last) {
    throw new TypeError('a trend needs points');
  }

  const totals = summaries.map((summary) => summary.totals);
  const trend: Trend = {
    points: points.map(({ label, time }) => ({ label, time })),
    total: figuresOver(totals, hasLines),
    series: seriesOf(
      points.map(({ groups }) => groups),
      hasLines,
    ),
  };
  const shown = moversOf(trend.series, { ...options, sort });
  const omitted = trend.series.length - shown.length;
  const rest = restOf(trend.total, shown);

  const whole = {
    truncated: summaries.some(({ truncated }) => truncated),
    errorCount: summaries.reduce((sum, { errorCount }) => sum + errorCount, 0),
  };
  return {
    title: folderNameOf(last.origin),
    state: stateOf(whole),
    facts: [
      ...growthFacts(first.totals, last.totals, hasLines),
      options.description,
      ...spanOf(points),
    ],
    notes: notesOf(points, options),
    tables: options.isForPrograms
      ? [longTable(trend, omitted > 0 ? [...shown, { name: REST, type: 'group', ...rest }] : shown)]
      : chooseMeasures(options).map((measure) => moversTable(trend, measure, options)),
    trend,
    json: {
      by: by.name,
      points: points.map(({ label, time, source, summary: { origin } }, at) => ({
        label,
        time,
        ...figuresAt(trend.total, at),
        source,
        ...(origin.commit !== undefined && { commit: origin.commit }),
      })),
      series: shown.map((one) => ({ ...one, ...pathFields('name', one.name) })),
      ...(omitted > 0 && { omitted: { rows: omitted, ...rest } }),
      ...(forecast && { forecast: forecast.json ?? null }),
      truncated: whole.truncated,
      error_count: whole.errorCount,
    },
  };
}
