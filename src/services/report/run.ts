/** `report` from end to end: choose a format, open the sources, build the report and deliver it. */
import { realpathSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { StocktakeError, UsageError, isStocktakeError, messageOf } from '../../errors.js';
import { createBufferedWriter } from '../../files/buffered-writer.js';
import { buildReport, exportSources, type ReportOptions } from '../../report/build-report.js';
import type { FormatContext, ReportFormat } from '../../report/report.js';
import type { ScanOptions } from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import type { OutputFile } from '../../sdk/parameters/file-types.js';
import { OVERVIEW_ROWS } from '../../report/summarize.js';
import { FILE_DISPLAY } from '../../text/display.js';
import { quote } from '../../text/escape.js';
import { chooseFormat, clashWithJson } from './formats.js';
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
  if (by === 'duplicates' && against.length > 0) {
    throw new UsageError('--by duplicates cannot be used with --against', {
      hint: 'report on each side by itself',
    });
  }
  if (modifiedAfter && modifiedBefore && modifiedAfter > modifiedBefore)
    terminal.warn(
      '--modified-after is later than --modified-before, so no file counts',
      'swap the two',
    );
}

function checkFit(
  format: ReportFormat,
  request: ReportRequest,
  { terminal }: Context,
  toStdout: boolean,
): void {
  if (terminal.json && toStdout && format.name !== 'json') {
    throw clashWithJson(format.name);
  }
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

function isSameFile(a: string, b: string): boolean {
  try {
    return realpathSync(a) === realpathSync(b) && statSync(a).isFile();
  } catch {
    return false;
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

/** Returns what `--json` prints, unless the report itself has gone to stdout. */
export async function runReport(request: ReportRequest, context: Context): Promise<object> {
  const { terminal, host } = context;
  const { output, by, sort } = request;
  const file = output?.path === '-' ? undefined : output;
  // A format from a config file gives way to --json, and to the extension of a file that was typed.
  const isTyped = (flag: string): boolean => context.source(flag)?.kind === 'flag';
  const givesWay =
    !isTyped('format') && (file ? isTyped('output') && extname(file.path) !== '' : terminal.json);
  const format = await chooseFormat(
    host,
    givesWay ? undefined : request.format,
    file?.path,
    terminal.json ? 'json' : 'table',
  );
  checkFit(format, request, context, !file);
  checkFlags(request, context);

  const isOutput = (path: string): boolean =>
    file !== undefined && path !== '-' && isSameFile(path, file.path);
  if ([...request.sources, ...request.against].some(isOutput)) {
    throw new UsageError(`--output ${quote(file?.path ?? '')} is one of the sources`, {
      hint: 'choose another name',
    });
  }
  const omit = (await file?.open())?.temporaryName;
  const writer = await createBufferedWriter(file?.path ?? '', (data) =>
    (file ?? terminal).write(data),
  );
  const display = file ? FILE_DISPLAY : terminal.display;
  const formatContext: FormatContext = { display, version: host.version };
  const lines = request.scan.lines === true || by === 'language' || sort === 'lines';
  const scan = {
    ...request.scan,
    omit,
    lines,
    duplicates: request.scan.duplicates === true || by === 'duplicates',
  };
  const groups = [request.sources, request.against].filter(({ length }) => length > 0);

  const report = await terminal.task('Reading', async (progress) => {
    const [sources = [], older] = await openSources(groups, scan, context, progress);
    const isStored = (path: string): boolean => !isFolder(path);
    if (by === 'duplicates' && sources.length > 1 && request.sources.some(isStored)) {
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
      });
    }
    await exportSources(sources, request, async (inventory) => {
      for await (const chunk of format.export(inventory, formatContext)) await writer.write(chunk);
      if (inventory.ending().truncated)
        terminal.warn('--max-files cut the scan short, which this format cannot say');
    });
    return undefined;
  });
  // Tables on the screen are what --quiet silences. Anything else was asked for by name.
  if (report && 'render' in format && (output ?? (format.name !== 'table' || !terminal.quiet))) {
    const rendering = (async () => format.render(report, formatContext))();
    await writer.write(
      await rendering.catch((error: unknown) => Promise.reject(blame(format, error) as Error)),
    );
  }
  if (report && report.state !== 'OK' && format.name === 'csv')
    for (const note of report.notes) terminal.warn(note);
  await writer.end();
  await file?.close();
  if (file) terminal.status('success', `Wrote the ${format.name} report to ${file.path}`);
  return report?.json ?? { format: format.name, output: file?.path };
}
