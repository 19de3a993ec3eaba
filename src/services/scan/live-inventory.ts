/** A scan as a command runs it: with progress, with errors named, and perhaps into a snapshot. */
import { UsageError, explainCode, messageOf } from '../../errors.js';
import { createBufferedWriter } from '../../files/buffered-writer.js';
import {
  scanTrees,
  type ScanOptions,
  type ScanProgress,
  type ScanSetting,
} from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import type { OutputFile } from '../../sdk/parameters/file-types.js';
import type { Progress } from '../../sdk/terminal.js';
import { observed, type Inventory } from '../../snapshot/entry.js';
import { summarize } from '../../report/summarize.js';
import { MAX_ERRORS, type Summary } from '../../snapshot/summary.js';
import { recorded } from '../../snapshot/write-snapshot.js';
import { quote } from '../../text/escape.js';
import { counted, formatCount, formatSize } from '../../text/quantities.js';

export type LiveOptions = ScanOptions & Pick<ScanSetting, 'omit'>;

function describe({ files, bytes, path, compared }: ScanProgress): string {
  if (compared) {
    const read = bytes > 0 ? `, ${formatSize(bytes)} read` : '';
    return `comparing ${formatCount(compared.done)} of ${counted(compared.total, 'file')}${read}`;
  }
  return `${counted(files, 'file')}, ${formatSize(bytes)}  ${path.split('/', 3).join('/')}`;
}

/** What cannot be read is named on stderr as it is met, and makes the exit code 1. */
function namingErrors(inventory: Inventory, context: Context): Inventory {
  const { terminal } = context;
  const { root: path, absolute = path } = inventory.origin;
  terminal.debug(`scanning ${absolute}`);
  const prefix = path === '.' ? '' : `${path.replace(/[\\/]$/, '')}/`;
  let errors = 0;
  return observed(inventory, (batch) => {
    for (const entry of batch) {
      if (entry.error === undefined) continue;
      context.setExitCode(1);
      if (++errors <= MAX_ERRORS) {
        const hint =
          errors === 1 ? 'the rest is still scanned; --exclude leaves such entries out' : undefined;
        terminal.error(
          `cannot read ${quote(prefix + entry.path)}: ${explainCode(entry.error)}`,
          hint,
        );
      } else if (errors === MAX_ERRORS + 1) {
        terminal.error('more entries cannot be read', 'a snapshot (--output) records every one');
      }
    }
  });
}

export function liveInventories(
  paths: readonly string[],
  options: LiveOptions,
  context: Context,
  progress?: Progress,
): Inventory[] {
  const { terminal, signal, env } = context;
  const inventories = scanTrees(paths, {
    ...{ ...options, signal, env },
    onProgress: (state) => progress?.update(() => describe(state)),
    onThreadLoss(error) {
      terminal.warn(`a thread was lost, and the others are doing its work: ${messageOf(error)}`);
    },
  });
  return inventories.map((inventory) => namingErrors(inventory, context));
}

export function liveInventory(
  path: string,
  options: LiveOptions,
  context: Context,
  progress?: Progress,
): Inventory {
  return liveInventories([path], options, context, progress)[0] as Inventory;
}

export interface ScanRequest extends ScanOptions {
  readonly output: OutputFile | undefined;
  readonly top: number;
}

export async function runScan(
  path: string,
  request: ScanRequest,
  context: Context,
): Promise<Summary> {
  const { output, top } = request;
  const { terminal } = context;
  if (output?.path === '-' && terminal.json) {
    throw new UsageError('--json cannot be used with "--output -": both need all of stdout', {
      hint: 'write the snapshot to a file, or leave --json out',
    });
  }
  const omit = (await output?.open())?.temporaryName;
  const writer = output && (await createBufferedWriter(output.path, (data) => output.write(data)));
  const started = Date.now();
  const summary = await terminal.task('Scanning', async (progress) => {
    const inventory = liveInventory(path, { ...request, omit }, context, progress);
    const result = await summarize(writer ? recorded(inventory, writer.write) : inventory, {
      top: top || Infinity,
    });
    await writer?.end();
    await output?.close();
    return result;
  });
  terminal.debug(`scanned in ${String(Date.now() - started)} ms`);
  return summary;
}
