/** `report` from end to end: choose a format, open the sources, build the report and deliver it. */
import { StocktakeError, UsageError, isStocktakeError, messageOf } from '../../errors.js';
import { exportSources } from '../../report/build-report.js';
import { jsonPieces } from '../../report/formats/json.js';
import type { ReportJson } from '../../report/report-json.js';
import type {
  ExportFormat,
  FormatContext,
  RenderedFormat,
  Report,
  ReportFormat,
} from '../../report/report.js';
import type { ScanOptions } from '../../scan/options.js';
import type { Context } from '../../sdk/context.js';
import type { OutputFile } from '../../sdk/parameters/file-types.js';
import type { Progress } from '../../sdk/terminal.js';
import { OVERVIEW_ROWS } from '../../report/summarize.js';
import type { ReportOptions } from '../../report/summary-of.js';
import { FILE_DISPLAY } from '../../text/display.js';
import { openOutput, type Output } from '../output.js';
import { openSources, type Opening } from '../../sources/open-sources.js';
import { resolveSources } from '../../sources/source-ref.js';
import type { When } from '../../sources/when.js';
import { findOlderRefs } from '../../sources/older.js';
import { neededCapabilities, reportOn } from './report-on.js';

export interface ReportRequest extends Omit<ReportOptions, 'top' | 'withTree'> {
  readonly sources: readonly string[];
  readonly against: readonly string[];
  readonly since: When | undefined;
  readonly trend: boolean;
  readonly points: number | undefined;
  /** For the sources that are folders. */
  readonly scan: ScanOptions;
  readonly format: string | undefined;
  readonly output: OutputFile | undefined;
  readonly top: number | undefined;
}

/** What `--json` prints after a format that lists the entries, and so makes no report. */
type ExportJson = { readonly format: string; readonly output: string | undefined };

export type ReportResult = ReportJson | ExportJson;

/** One run of the command, once its output is open. */
interface Run {
  readonly request: ReportRequest;
  readonly output: Output<ReportFormat>;
  readonly context: Context;
}

const VIEW_ROWS = 20;
const PAGE_ROWS = 100;

/** The flag that asks for a comparison or a trend, if one was given. */
function comparingFlag({ against, since, trend }: ReportRequest): string | undefined {
  if (trend) {
    return '--trend';
  }
  if (since) {
    return '--since';
  }
  return against.length > 0 ? '--against' : undefined;
}

function rowLimit(format: RenderedFormat, request: ReportRequest): number {
  const { top, by, trend } = request;
  if (top !== undefined) {
    return top || Infinity;
  }
  if (format.needsTree) {
    return PAGE_ROWS;
  }
  if (by === undefined && !comparingFlag(request)) {
    return OVERVIEW_ROWS;
  }
  if (format.everyRow) {
    return Infinity;
  }
  return trend ? OVERVIEW_ROWS : VIEW_ROWS;
}

function checkFlags(request: ReportRequest, context: Context): void {
  const { terminal } = context;
  // Only the flag is refused: a config file may set `points` for all future trends.
  if (!request.trend && context.source('points')?.kind === 'flag') {
    throw new UsageError('--points needs --trend', { hint: 'add --trend, or leave --points out' });
  }

  const { by, modifiedAfter, modifiedBefore } = request;
  const flag = comparingFlag(request);
  if (by && !by.comparison && flag) {
    throw new UsageError(`--by ${by.name} cannot be used with ${flag}`, {
      hint: 'report on each side by itself',
    });
  }
  if (modifiedAfter && modifiedBefore && modifiedAfter > modifiedBefore) {
    terminal.warn(
      '--modified-after is later than --modified-before, so no file counts',
      'swap the two',
    );
  }
}

function checkFormatFits(format: ReportFormat, request: ReportRequest): void {
  const flag = comparingFlag(request) ?? (request.by && '--by');
  if ('export' in format && flag) {
    throw new UsageError(
      `${flag} cannot be used with --format ${format.name}, which lists the entries of one tree`,
      {
        hint: 'choose another format',
      },
    );
  }
}

function asFormatError(format: ReportFormat, error: unknown): unknown {
  if (isStocktakeError(error)) {
    return error;
  }
  return new StocktakeError(`the format "${format.name}" failed: ${messageOf(error)}`, {
    code: 'format_failed',
    hint: 'choose another --format; --verbose shows where it failed',
    cause: error,
  });
}

function prepareOpening({ request, output, context }: Run, progress: Progress): Opening {
  const wants = neededCapabilities(request);
  const scan = {
    ...request.scan,
    omit: output.hidden,
    lines: wants.lines,
    duplicates: wants.digests,
  };
  return { scan, wants, context, progress };
}

function formatContextOf({ output, context }: Run): FormatContext {
  return { display: output.display, version: context.host.version };
}

async function exportEntries(format: ExportFormat, run: Run, progress: Progress): Promise<void> {
  const { request, output, context } = run;
  const refs = await resolveSources(request.sources, context.host);
  const [sources = []] = await openSources([refs], prepareOpening(run, progress));

  await exportSources(sources, request, async (inventory) => {
    for await (const chunk of format.export(inventory, formatContextOf(run))) {
      await output.write(chunk);
    }

    if (inventory.ending().truncated) {
      context.terminal.warn('--max-files cut the scan short, which this format cannot say');
    }
  });
}

async function readReport(
  format: RenderedFormat,
  run: Run,
  progress: Progress,
): Promise<Report<ReportJson>> {
  const { request, output, context } = run;
  const opening = prepareOpening(run, progress);
  const options = {
    ...request,
    top: rowLimit(format, request),
    wantsLines: opening.wants.lines,
    withTree: format.needsTree === true,
    isForPrograms: format.everyRow === true,
  };

  const refs = await resolveSources(request.sources, context.host);
  if (request.trend) {
    const display = format.name === 'table' ? output.display : FILE_DISPLAY;
    const { buildTrend } = await import('./trend.js');
    return buildTrend(refs, { ...options, display }, opening);
  }

  const older = await findOlderRefs(request, refs, context);
  return reportOn(refs, older, options, opening);
}

async function writeReport(format: RenderedFormat, report: Report, run: Run): Promise<void> {
  const context = formatContextOf(run);
  try {
    const pieces = format.stream?.(report, context) ?? [await format.render(report, context)];
    for await (const piece of pieces) {
      await run.output.write(piece);
    }
  } catch (error) {
    throw asFormatError(format, error);
  }
}

/** CSV has no place for notes, so those that matter go to stderr. */
function printNotes(report: Report<ReportJson>, { request, context: { terminal } }: Run): void {
  const isPartial = report.state !== 'OK' || 'skipped' in report.json;
  for (const note of report.notes) {
    if (isPartial) {
      terminal.warn(note);
    } else if (request.since ?? request.trend) {
      terminal.info(note);
    }
  }
}

async function closeOutput({ output, context }: Run): Promise<void> {
  await output.close();
  if (output.path !== undefined) {
    context.terminal.status('success', `Wrote the ${output.format.name} report to ${output.path}`);
  }
}

/** Returns what `--json` prints, unless the report itself has gone to stdout. */
export async function runReport(request: ReportRequest, context: Context): Promise<ReportResult> {
  const { terminal, host } = context;
  checkFlags(request, context);
  const output = await openOutput({ ...request, formats: await host.formats() }, context);
  const { format } = output;
  checkFormatFits(format, request);
  const run = { request, output, context };

  if ('export' in format) {
    await terminal.task('Reading', (progress) => exportEntries(format, run, progress));
    await closeOutput(run);
    return { format: format.name, output: output.path };
  }

  const report = await terminal.task('Reading', (progress) => readReport(format, run, progress));
  // Tables on the screen are what --quiet silences. Anything else was asked for by name.
  const isSilenced = terminal.quiet && format.name === 'table' && !request.output;
  if (!isSilenced) {
    await writeReport(format, report, run);
  }
  if (format.name === 'csv') {
    printNotes(report, run);
  }

  await closeOutput(run);
  if (terminal.json && output.path !== undefined) {
    for (const piece of jsonPieces(report.json)) {
      await terminal.write(piece);
    }
  }
  return report.json;
}
