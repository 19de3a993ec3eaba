/** `scan` from end to end: walk the folder, perhaps into a snapshot, and show the overview. */
import { renderForTerminal } from '../../report/formats/terminal.js';
import { overviewOf } from '../../report/overview.js';
import { summarize } from '../../report/summarize.js';
import type { ScanOptions } from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import type { OutputFile } from '../../sdk/parameters/file-types.js';
import { recorded } from '../../snapshot/write-snapshot.js';
import { quote } from '../../text/escape.js';
import { formatByExtension, openOutput, type Output, type OutputFormat } from '../output.js';
import { liveInventory } from './live-inventory.js';

export interface ScanRequest extends ScanOptions {
  readonly output: OutputFile | undefined;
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

/** Returns what `--json` prints. */
export async function runScan(
  path: string,
  request: ScanRequest,
  context: Context,
): Promise<object> {
  const { terminal } = context;
  const top = request.top || Infinity;
  const output = request.output && (await openSnapshot(request.output, context));
  const started = Date.now();
  const summary = await terminal.task('Scanning', async (progress) => {
    const inventory = liveInventory(path, { ...request, omit: output?.hidden }, context, progress);
    const result = await summarize(output ? recorded(inventory, output.write) : inventory, { top });
    await output?.close();
    return result;
  });
  terminal.debug(`scanned in ${String(Date.now() - started)} ms`);

  const report = overviewOf(summary, { top });
  const isStdoutTaken = terminal.json || (output !== undefined && output.path === undefined);
  if (!isStdoutTaken) terminal.print(renderForTerminal(report, terminal.display).trimEnd());
  if (output?.path !== undefined) {
    terminal.print();
    terminal.status('success', `Wrote the snapshot to ${output.path}`);
  }
  return report.json;
}
