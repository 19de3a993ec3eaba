/** `report` from end to end: choose a format, open the sources, build the report and deliver it. */
import { StocktakeError, UsageError, isStocktakeError, messageOf } from '../../errors.js';
import { buildReport, exportSources, type ReportOptions } from '../../report/build-report.js';
import { jsonPieces } from '../../report/formats/json.js';
import type { FormatContext, RenderedFormat, Report, ReportFormat } from '../../report/report.js';
import type { ScanOptions } from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import type { OutputFile } from '../../sdk/parameters/file-types.js';
import { OVERVIEW_ROWS } from '../../report/summarize.js';
import { openOutput } from '../output.js';
import { isFolder, openSources } from './sources.js';

export interface ReportRequest extends Omit<ReportOptions, 'top' | 'withTree'> {
  readonly sources: readonly string[];
  readonly against: readonly string[];
  /** For the sources that are folders. */
  readonly scan: ScanOptions;
  readonly format: string | undefined;
  readonly output: OutputFile | undefined;
  readonly top: number | undefined;
}

const VIEW_ROWS = 20;
const PAGE_ROWS = 100;

function rowsFor(format: ReportFormat, { top, by, against }: ReportRequest): number {
  if (top !== undefined) return top || Infinity;
  if ('export' in format || format.needsTree) return PAGE_ROWS;
  if (by === undefined && against.length === 0) return OVERVIEW_ROWS;
  return format.everyRow ? Infinity : VIEW_ROWS;
}

function checkFlags(
  { by, against, modifiedAfter, modifiedBefore }: ReportRequest,
  { terminal }: Context,
): void {
  if (by && !by.comparison && against.length > 0) {
    throw new UsageError(`--by ${by.name} cannot be used with --against`, {
      hint: 'report on each side by itself',
    });
  }
  if (modifiedAfter && modifiedBefore && modifiedAfter > modifiedBefore)
    terminal.warn(
      '--modified-after is later than --modified-before, so no file counts',
      'swap the two',
    );
}

function checkFit(format: ReportFormat, request: ReportRequest): void {
  const flag = request.against.length > 0 ? '--against' : request.by && '--by';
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
  if (isStocktakeError(error)) return error;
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
    ])
      await write(piece);
  } catch (error) {
    throw blame(format, error);
  }
}

/** Returns what `--json` prints, unless the report itself has gone to stdout. */
export async function runReport(request: ReportRequest, context: Context): Promise<object> {
  const { terminal, host } = context;
  const { by, sort } = request;
  checkFlags(request, context);
  const output = await openOutput({ ...request, formats: await host.formats() }, context);
  const { format } = output;
  checkFit(format, request);
  const formatContext: FormatContext = { display: output.display, version: host.version };
  const needed = by?.needs.capability;
  const lines = request.scan.lines === true || needed === 'lines' || sort === 'lines';
  const scan = {
    ...request.scan,
    omit: output.hidden,
    lines,
    duplicates: request.scan.duplicates === true || needed === 'digests',
  };
  const groups = [request.sources, request.against].filter(({ length }) => length > 0);

  const report = await terminal.task('Reading', async (progress) => {
    const [sources = [], older] = await openSources(groups, scan, context, progress);
    const isStored = (path: string): boolean => !isFolder(path);
    if (needed === 'digests' && sources.length > 1 && request.sources.some(isStored)) {
      terminal.warn(
        'a snapshot knows only the duplicates inside it, so some between these sources are missed',
        'name the folders themselves',
      );
    }
    if (!('export' in format)) {
      return buildReport(sources, older, {
        ...request,
        top: rowsFor(format, request),
        withTree: format.needsTree === true,
        isForPrograms: format.everyRow === true,
      });
    }
    await exportSources(sources, request, async (inventory) => {
      for await (const chunk of format.export(inventory, formatContext)) await output.write(chunk);
      if (inventory.ending().truncated)
        terminal.warn('--max-files cut the scan short, which this format cannot say');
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
  if (report && (report.state !== 'OK' || 'skipped' in report.json) && format.name === 'csv')
    for (const note of report.notes) terminal.warn(note);
  await output.close();
  if (output.path !== undefined)
    terminal.status('success', `Wrote the ${format.name} report to ${output.path}`);
  if (report && terminal.json && output.path !== undefined)
    for (const piece of jsonPieces(report.json)) await terminal.write(piece);
  return report?.json ?? { format: format.name, output: output.path };
}
