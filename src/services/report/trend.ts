/** `report --trend`: finds the points, measures each, and makes the report. */
import { UsageError } from '../../errors.js';
import { leaveOutTheSame } from '../../report/diff/diff-report.js';
import { lackingView } from '../../report/overview.js';
import type { TrendJson } from '../../report/report-json.js';
import type { Report } from '../../report/report.js';
import type { ReportOptions, Sources } from '../../report/summary-of.js';
import { makeForecast, type Forecast } from '../../report/trend/forecast.js';
import { measurePoint, type TrendOptions } from '../../report/trend/point.js';
import { spread } from '../../report/trend/spread.js';
import { buildTrendReport, type Point } from '../../report/trend/trend-report.js';
import { dirView } from '../../report/views/dir.js';
import { languageView } from '../../report/views/language.js';
import { isInventory } from '../../snapshot/source.js';
import { formatTime } from '../../text/dates.js';
import type { Display } from '../../text/display.js';
import { quote } from '../../text/escape.js';
import { counted } from '../../text/quantities.js';
import { openSources, type Opening } from '../../sources/open-sources.js';
import { beside, type SourceRef } from '../../sources/source-ref.js';
import type { When } from '../../sources/when.js';
import { measureFreeSpace } from './free-space.js';
import { pointsOf } from '../../sources/trend-points.js';

export interface TrendRequest extends ReportOptions {
  readonly since: When | undefined;
  readonly points: number | undefined;
  /** Where the sparklines will be shown. */
  readonly display: Pick<Display, 'width' | 'clips' | 'unicode'>;
}

const DEFAULT_POINTS = 30;
const VIEW_NAMES = ['dir', 'ext', 'language'];
/** What the other columns of a terminal's table need. */
const BESIDE_SPARKLINE = 50;
const SPARKLINE = { least: 6, most: 60 };

function checkFlags({ by, sort, since }: TrendRequest, isOfSeveral: boolean): void {
  if (by && !VIEW_NAMES.includes(by.name)) {
    throw new UsageError(`--by ${by.name} cannot be used with --trend`, {
      hint: 'choose dir, ext or language',
    });
  }
  if (sort === 'newest' || sort === 'oldest') {
    throw new UsageError(`--sort ${sort} cannot be used with --trend`, {
      hint: 'choose size, files, lines or name',
    });
  }
  if (since && isOfSeveral) {
    throw new UsageError('--since cannot be used with a trend of several sources', {
      hint: 'name one folder to see its past, or leave out --since',
    });
  }
}

async function pointOf(
  ref: SourceRef,
  sources: Sources,
  options: TrendOptions,
  { wants }: Opening,
): Promise<Point> {
  for (const [, source] of wants.lines ? sources : []) {
    if (!(isInventory(source) ? source.holds.lines : source.views.language)) {
      throw lackingView(languageView, `the source ${quote(ref.path)}`);
    }
  }

  const measured = await measurePoint(sources, options);
  const { created } = measured.summary.origin;
  const time = Date.parse(created ?? '');
  const isKnown = !Number.isNaN(time);
  return {
    ...measured,
    label: ref.kind === 'saved' && isKnown ? formatTime(time) : ref.name,
    time: isKnown ? new Date(time).toISOString() : null,
    source: ref.path,
  };
}

/** In order of time, or as they were named if that is not known of all. */
async function namedPoints(
  refs: readonly SourceRef[],
  options: TrendOptions & TrendRequest,
  opening: Opening,
): Promise<Point[]> {
  const groups = refs.map((ref) => beside([ref], refs));
  const sides = await openSources(groups, opening);
  // Folders that are all scanned now have no times of their own.
  const isTimeless = refs.filter(({ kind }) => kind === 'folder').length > 1;
  const points: Point[] = [];
  for (const [index, ref] of refs.entries()) {
    const point = await pointOf(ref, sides[index] ?? [], options, opening);
    points.push(isTimeless && ref.kind === 'folder' ? { ...point, time: null } : point);
  }

  const hasTimes = points.every(({ time }) => time !== null);
  const ordered = points
    .map((point, index) => ({ point, time: hasTimes ? Date.parse(point.time ?? '') : index }))
    .sort((a, b) => a.time - b.time);
  return spread(ordered, options.points ?? Infinity).map(({ point }) => point);
}

async function forecastFor(
  folder: string,
  points: readonly Point[],
  { context }: Opening,
): Promise<Forecast> {
  const summaries = points.map(({ summary }) => summary);
  // A change of filters would pass for growth.
  if (!leaveOutTheSame(...summaries)) {
    return { note: 'a forecast needs snapshots that were taken alike' };
  }

  const usage = points.map(({ time, summary }) => ({
    time: Date.parse(time ?? ''),
    bytes: summary.totals.disk,
  }));
  return makeForecast(usage, await measureFreeSpace(folder, context), Date.now());
}

export async function buildTrend(
  refs: readonly SourceRef[],
  request: TrendRequest,
  opening: Opening,
): Promise<Report<TrendJson>> {
  const { context, progress, wants } = opening;
  const [only, second] = refs;
  checkFlags(request, second !== undefined);
  const { width, clips, unicode } = request.display;
  const room = clips ? Math.max(SPARKLINE.least, width - BESIDE_SPARKLINE) : SPARKLINE.most;
  const options = {
    ...request,
    by: request.by ?? dirView,
    hasLines: wants.lines,
    sparkline: { width: Math.min(room, SPARKLINE.most), unicode },
  };
  if (!only || second) {
    const points = await namedPoints(refs, options, opening);
    const description = counted(points.length, 'source');
    return buildTrendReport(points, { ...options, description, notes: [], forecast: undefined });
  }

  const wanted = { ...request, points: request.points ?? DEFAULT_POINTS, needsLines: wants.lines };
  const { refs: chosen, ...about } = await pointsOf(only, wanted, context);
  const points: Point[] = [];
  for (const ref of chosen) {
    progress?.set(points.length, chosen.length, 'points');
    const quietly = { ...opening, progress: undefined, hasWarned: points.length > 0 };
    const [sources = []] = await openSources([[ref]], quietly);
    const point = await pointOf(ref, sources, options, opening);
    points.push({ ...point, label: point.summary.origin.label ?? point.label });
  }

  const forecast =
    chosen[0]?.kind === 'saved' ? await forecastFor(only.path, points, opening) : undefined;
  return buildTrendReport(points, { ...options, ...about, forecast });
}
