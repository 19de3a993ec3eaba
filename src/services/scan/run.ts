/** `scan` from end to end: walk the folder, perhaps into a snapshot, and show the overview. */
import { decode } from '../../documents/decode.js';
import { renderForTerminal } from '../../report/formats/terminal.js';
import { buildOverview } from '../../report/overview.js';
import type { Report } from '../../report/report.js';
import { summarize } from '../../report/summarize.js';
import type { ScanOptions } from '../../scan/options.js';
import type { Context } from '../../sdk/context.js';
import type { InputFile, OutputFile } from '../../sdk/parameters/file-types.js';
import type { Inventory, Measure } from '../../snapshot/entry.js';
import type { Summary } from '../../snapshot/summary.js';
import type { ScanSummary } from '../../snapshot/summary-json.js';
import { recordSnapshot } from '../../snapshot/write-snapshot.js';
import { openPathList, openPaths } from '../../sources/folder.js';
import { byteOrderOf } from '../../text/encodings.js';
import { quote } from '../../text/escape.js';
import { nameFromBytes } from '../../text/names.js';
import { shellWord } from '../../text/shell.js';
import { formatByExtension, openOutput, type Output, type OutputFormat } from '../output.js';

export interface ScanRequest {
  readonly scan: ScanOptions;
  readonly output: OutputFile | undefined;
  readonly filesFrom: InputFile | undefined;
  readonly save: boolean;
  readonly measure: Measure;
  readonly top: number;
}

/** What `--json` prints. `saved` is the file that `--save` added to the history. */
export type ScanResult = ScanSummary & { readonly saved?: string };

/** Where the snapshot goes: `--output`, or the history. */
interface SnapshotWriter {
  write(text: string): Promise<void>;
  close(): Promise<void>;
}

const SNAPSHOT = { name: 'snapshot' };

/** A snapshot may have any name, but one such as `usage.html` promises something else. */
async function openSnapshot(file: OutputFile, context: Context): Promise<Output<OutputFormat>> {
  const output = await openOutput(
    { output: file, formats: [SNAPSHOT], format: SNAPSHOT.name },
    context,
  );
  const promised = formatByExtension(await context.host.formats(), file.path)?.name;
  if (promised !== undefined && promised !== 'json' && promised !== 'table') {
    context.terminal.warn(
      `${quote(file.path)} will hold a snapshot, not ${promised}`,
      `"stocktake report" writes ${promised}`,
    );
  }
  return output;
}

/** A list with a NUL in it is ended by NULs, as from `find -print0`. Any other has a path on each line. */
async function readPathList(file: InputFile): Promise<string[]> {
  const bytes = await file.bytes();
  const hasMark = byteOrderOf(bytes).markBytes > 0;
  const text = hasMark ? decode(bytes).text : nameFromBytes(bytes);
  return text.split(text.includes('\0') ? '\0' : /\r?\n/).filter(Boolean);
}

/** The paths of `--files-from`, after those that were typed. */
async function listPaths(
  typed: readonly string[],
  filesFrom: InputFile,
  output: Output<OutputFormat> | undefined,
  context: Context,
): Promise<string[]> {
  const isDefault = context.source('path')?.kind === 'default';
  const paths = [...(isDefault ? [] : typed), ...(await readPathList(filesFrom))];
  if (paths.length === 0) {
    context.terminal.warn('--files-from lists no path');
  }
  if (output?.path !== undefined) {
    for (const path of paths) {
      output.guard(path);
    }
  }
  return paths;
}

/** Adds the entries up, and gives each writer the snapshot as they pass. */
async function summarizeAndWrite(
  inventory: Inventory,
  writers: readonly SnapshotWriter[],
  { top, measure }: ScanRequest,
): Promise<Summary> {
  const write = async (text: string): Promise<void> => {
    for (const writer of writers) {
      await writer.write(text);
    }
  };

  const entries = writers.length > 0 ? recordSnapshot(inventory, write) : inventory;
  const summary = await summarize(entries, { top: top || Infinity, measure });
  for (const writer of writers) {
    await writer.close();
  }
  return summary;
}

/** `scan usage.jsonl` counts that one file, which is seldom what was meant. */
function hintAtReport({ origin }: Summary, { terminal }: Context): void {
  const [path = '', other] = origin.paths ?? [];
  if (other === undefined && /\.(jsonl|ncdu)(\.gz)?$/.test(path)) {
    terminal.info(
      `To see what is recorded in a snapshot, run: stocktake report ${shellWord(path)}`,
    );
  }
}

function describeSave([folder = '.']: readonly string[]): string {
  const source = folder === '.' ? '' : ` ${shellWord(folder)}`;
  return `Saved. Later, see what grew with: stocktake report${source} --since last`;
}

function printOutcome(
  report: Report,
  output: Output<OutputFormat> | undefined,
  savedMessage: string | undefined,
  { terminal }: Context,
): void {
  const isStdoutTaken = terminal.json || (output !== undefined && output.path === undefined);
  if (!isStdoutTaken) {
    terminal.print(renderForTerminal(report, terminal.display).trimEnd());
  }

  const messages: string[] = [];
  if (output?.path !== undefined) {
    messages.push(`Wrote the snapshot to ${output.path}`);
  }
  if (savedMessage !== undefined && !isStdoutTaken) {
    messages.push(savedMessage);
  }
  if (messages.length > 0) {
    terminal.print();
  }
  for (const message of messages) {
    terminal.status('success', message);
  }
}

export async function runScan(
  paths: readonly string[],
  request: ScanRequest,
  context: Context,
): Promise<ScanResult> {
  const { terminal } = context;
  const output = request.output && (await openSnapshot(request.output, context));
  const listed = request.filesFrom && (await listPaths(paths, request.filesFrom, output, context));
  const saving = request.save
    ? await (await import('../../sources/history/save.js')).beginSave(paths, context)
    : undefined;
  const writers = [output, saving].filter((writer) => writer !== undefined);
  const options = {
    ...request.scan,
    skipsHashes: writers.length === 0,
    omit: writers.flatMap(({ hidden }) => hidden),
  };

  const started = Date.now();
  const summary = await terminal.task('Scanning', (progress) => {
    const inventory = listed
      ? openPathList(listed, options, context, progress)
      : openPaths(paths, options, context, progress);
    return summarizeAndWrite(inventory, writers, request);
  });
  terminal.debug(`scanned in ${String(Date.now() - started)} ms`);

  hintAtReport(summary, context);
  const report = buildOverview(summary, { top: request.top || Infinity });
  printOutcome(report, output, saving && describeSave(paths), context);
  return saving ? { ...report.json, saved: saving.path } : report.json;
}
