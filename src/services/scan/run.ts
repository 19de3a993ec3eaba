/** `scan` from end to end: walk the folder, perhaps into a snapshot, and show the overview. */
import { decode } from '../../documents/decode.js';
import { renderForTerminal } from '../../report/formats/terminal.js';
import { overviewOf } from '../../report/overview.js';
import { summarize } from '../../report/summarize.js';
import type { ScanOptions } from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import type { InputFile, OutputFile } from '../../sdk/parameters/file-types.js';
import type { Measure } from '../../snapshot/entry.js';
import { recorded } from '../../snapshot/write-snapshot.js';
import { byteOrderOf } from '../../text/encodings.js';
import { quote } from '../../text/escape.js';
import { nameFromBytes } from '../../text/names.js';
import { shellWord } from '../../text/shell.js';
import { formatByExtension, openOutput, type Output, type OutputFormat } from '../output.js';
import { liveInventory, liveInventoryOfList } from '../../sources/folder.js';

export interface ScanRequest extends ScanOptions {
  readonly output: OutputFile | undefined;
  readonly filesFrom: InputFile | undefined;
  readonly save: boolean;
  readonly measure: Measure;
  readonly top: number;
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
async function pathsIn(file: InputFile): Promise<string[]> {
  const bytes = await file.bytes();
  const hasMark = byteOrderOf(bytes).markBytes > 0;
  const text = hasMark ? decode(bytes).text : nameFromBytes(bytes);
  return text.split(text.includes('\0') ? '\0' : /\r?\n/).filter(Boolean);
}

/** Returns what `--json` prints. */
export async function runScan(
  paths: readonly string[],
  request: ScanRequest,
  context: Context,
): Promise<object> {
  const { terminal } = context;
  const top = request.top || Infinity;
  const output = request.output && (await openSnapshot(request.output, context));
  const { filesFrom, measure } = request;
  const typed = filesFrom && context.source('path')?.kind === 'default' ? [] : paths;
  const listed = filesFrom && [...typed, ...(await pathsIn(filesFrom))];
  if (listed?.length === 0) {
    terminal.warn('--files-from lists no path');
  }
  if (output?.path !== undefined) {
    for (const path of listed ?? []) {
      output.guard(path);
    }
  }

  const saving = request.save
    ? await (await import('../../sources/history/save.js')).beginSave(paths, context)
    : undefined;
  const writers = [output, saving].filter((writer) => writer !== undefined);
  const write = async (text: string): Promise<void> => {
    for (const writer of writers) {
      await writer.write(text);
    }
  };

  const started = Date.now();
  const summary = await terminal.task('Scanning', async (progress) => {
    const options = {
      ...request,
      skipsHashes: writers.length === 0,
      omit: writers.flatMap(({ hidden }) => hidden),
    };
    const inventory = listed
      ? liveInventoryOfList(listed, options, context, progress)
      : liveInventory(paths, options, context, progress);
    const result = await summarize(writers.length > 0 ? recorded(inventory, write) : inventory, {
      top,
      measure,
    });
    for (const writer of writers) {
      await writer.close();
    }

    return result;
  });
  terminal.debug(`scanned in ${String(Date.now() - started)} ms`);

  const [only = '', other] = summary.origin.paths ?? [];
  if (other === undefined && /\.(jsonl|ncdu)(\.gz)?$/.test(only)) {
    terminal.info(
      `To see what is recorded in a snapshot, run: stocktake report ${shellWord(only)}`,
    );
  }

  const report = overviewOf(summary, { top });
  const isStdoutTaken = terminal.json || (output !== undefined && output.path === undefined);
  if (!isStdoutTaken) {
    terminal.print(renderForTerminal(report, terminal.display).trimEnd());
  }

  const [folder = '.'] = paths;
  const next = `stocktake report${folder === '.' ? '' : ` ${shellWord(folder)}`} --since last`;
  const done = [
    ...(output?.path === undefined ? [] : [`Wrote the snapshot to ${output.path}`]),
    ...(saving && !isStdoutTaken ? [`Saved. Later, see what grew with: ${next}`] : []),
  ];
  if (done.length > 0) {
    terminal.print();
  }

  for (const message of done) {
    terminal.status('success', message);
  }

  return saving ? { ...report.json, saved: saving.path } : report.json;
}
