/** `report` from end to end: choose a format, open the sources, build the report and deliver it. */
import { StocktakeError, UsageError, isStocktakeError, messageOf } from '../../errors.js';
import { exportSources } from '../../report/build-report.js';
import { jsonPieces } from '../../report/formats/json.js';
import type { FormatContext, RenderedFormat, Report, ReportFormat } from '../../report/report.js';
import type { ScanOptions } from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import type { OutputFile } from '../../sdk/parameters/file-types.js';
import { OVERVIEW_ROWS } from '../../report/summarize.js';
import type { ReportOptions } from '../../report/summary-of.js';
import { FILE_DISPLAY } from '../../text/display.js';
import { openOutput } from '../output.js';
import { openSources } from '../../sources/open-sources.js';
import { refsOf } from '../../sources/source-ref.js';
import type { When } from '../../sources/when.js';
import { olderRefs } from '../../sources/older.js';
import { reportOn, wantsOf } from './report-on.js';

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

const VIEW_ROWS = 20;
const PAGE_ROWS = 100;

/** The flag that asks for more than one tree as it is, if any does. */
function comparingFlag({ against, since, trend }: ReportRequest): string | undefined {
  if (trend) {
    return '--trend';
  }
  return since ? '--since' : against.length > 0 ? '--against' : undefined;
}

function rowsFor(format: ReportFormat, request: ReportRequest): number {
  const { top, by, trend } = request;
  if (top !== undefined) {
    return top || Infinity;
  }
  if ('export' in format || format.needsTree) {
    return PAGE_ROWS;
  }
  if (by === undefined && !comparingFlag(request)) {
    return OVERVIEW_ROWS;
  }
  return format.everyRow ? Infinity : trend ? OVERVIEW_ROWS : VIEW_ROWS;
}

function checkFlags(request: ReportRequest, context: Context): void {
  const { terminal } = context;
  // A config file may well set it for whenever a trend is asked for.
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

function checkFit(format: ReportFormat, request: ReportRequest): void {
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

function blame(format: ReportFormat, error: unknown): unknown {
  if (isStocktakeError(error)) {
    return error;
  }
  return new StocktakeError(`the format "${format.name}" failed: ${messageOf(error)}`, {
    code: 'format_failed',
    hint: 'choose another --format; --verbose shows where it failed',
    cause: error,
  });
}

async function deliver(
  format: RenderedFormat,
  report: Report,
  context: FormatContext,
  write: (text: string) => Promise<void>,
): Promise<void> {
  try {
    for await (const piece of format.stream?.(report, context) ?? [
      await format.render(report, context),
    ]) {
      await write(piece);
    }
  } catch (error) {
    throw blame(format, error);
  }
}

/** Returns what `--json` prints, unless the report itself has gone to stdout. */
export async function runReport(request: ReportRequest, context: Context): Promise<object> {
  const { terminal, host } = context;
  checkFlags(request, context);
  const output = await openOutput({ ...request, formats: await host.formats() }, context);
  const { format } = output;
  checkFit(format, request);
  const formatContext: FormatContext = { display: output.display, version: host.version };
  const wants = wantsOf(request);
  const { lines, digests: duplicates } = wants;
  const scan = {
    ...request.scan,
    omit: output.hidden,
    lines,
    duplicates,
  };
  const options = {
    ...request,
    top: rowsFor(format, request),
    wantsLines: lines,
    withTree: 'render' in format && format.needsTree === true,
    isForPrograms: 'render' in format && format.everyRow === true,
  };

  const report = await terminal.task('Reading', async (progress) => {
    const opening = { scan, wants, context, progress };
    const refs = await refsOf(request.sources, host);
    if (request.trend) {
      const display = format.name === 'table' ? output.display : FILE_DISPLAY;
      return (await import('./trend.js')).buildTrend(refs, { ...options, display }, opening);
    }

    const past = await olderRefs(request, refs, context);
    if (!('export' in format)) {
      return reportOn(refs, past, options, opening);
    }

    const [sources = []] = await openSources([refs], opening);
    await exportSources(sources, request, async (inventory) => {
      for await (const chunk of format.export(inventory, formatContext)) {
        await output.write(chunk);
      }

      if (inventory.ending().truncated) {
        terminal.warn('--max-files cut the scan short, which this format cannot say');
      }
    });
    return undefined;
  });
  // Tables on the screen are what --quiet silences. Anything else was asked for by name.
  if (
    report &&
    'render' in format &&
    (request.output ?? (format.name !== 'table' || !terminal.quiet))
  ) {
    await deliver(format, report, formatContext, output.write);
  }
  if (report && (report.state !== 'OK' || 'skipped' in report.json) && format.name === 'csv') {
    for (const note of report.notes) {
      terminal.warn(note);
    }
  } else if (report && format.name === 'csv' && (request.since ?? request.trend)) {
    for (const note of report.notes) {
      terminal.info(note);
    }
  }

  await output.close();
  if (output.path !== undefined) {
    terminal.status('success', `Wrote the ${format.name} report to ${output.path}`);
  }
  if (report && terminal.json && output.path !== undefined) {
    for (const piece of jsonPieces(report.json)) {
      await terminal.write(piece);
    }
  }
  return report?.json ?? { format: format.name, output: output.path };
}
