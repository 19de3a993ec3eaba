/** The inventory of a folder as a command takes it: with progress, and with errors named. */
import { join } from 'node:path';
import { explainCode, messageOf } from '../errors.js';
import { displayPrefix } from '../files/paths.js';
import {
  scanPaths,
  scanSeveral,
  scanTrees,
  type ScanOptions,
  type ScanProgress,
  type ScanSetting,
} from '../scan/scan.js';
import type { Context } from '../sdk/context.js';
import type { Progress } from '../sdk/terminal.js';
import { observed, type Inventory } from '../snapshot/entry.js';
import { MAX_ERRORS } from '../snapshot/summary.js';
import { quote } from '../text/escape.js';
import { counted, formatSize } from '../text/quantities.js';

export type LiveOptions = ScanOptions &
  Pick<ScanSetting, 'omit' | 'only' | 'patternsFor' | 'skipsHashes'> & { readonly cache?: boolean };

function show({ files, bytes, path, compared }: ScanProgress, progress: Progress): void {
  if (!compared) {
    progress.update(
      () => `${counted(files, 'file')}, ${formatSize(bytes)}  ${path.split('/', 3).join('/')}`,
    );
    return;
  }
  if (!compared.bytes && bytes > 0) {
    // These are sparse, and there is no telling how much of them must be read.
    progress.set(0, 0);
    progress.update(
      () => `comparing ${counted(compared.total, 'sparse file')}, ${formatSize(bytes)} read`,
    );
    return;
  }

  const { done, total } = compared.bytes ?? compared;
  progress.set(done, total, compared.bytes ? 'bytes' : 'files');
  progress.update(compared.bytes ? 'comparing' : 'sampling');
}

/** What cannot be read is named on stderr as it is met, and makes the exit code 1. */
export function namingErrors(inventory: Inventory, context: Context): Inventory {
  const { terminal } = context;
  const { root: path, absolute = path } = inventory.origin;
  terminal.debug(`scanning ${absolute}`);
  const prefix = displayPrefix(path);
  let errors = 0;
  return observed(inventory, (batch) => {
    for (const entry of batch) {
      if (entry.error === undefined) {
        continue;
      }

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

function settingOf(
  options: LiveOptions,
  { terminal, signal, env, host }: Context,
  progress?: Progress,
): ScanSetting {
  let hasWarnedOfGit = false;
  return {
    ...options,
    signal: options.signal ?? signal,
    env,
    cachePlace: options.cache
      ? { folder: join(host.folders.cache, 'files'), user: process.geteuid?.() ?? 0 }
      : undefined,
    onDebug: terminal.debug.bind(terminal),
    onWarning: terminal.warn.bind(terminal),
    onProgress: (state) => {
      if (progress) {
        show(state, progress);
      }
    },
    onGitRefusal(_, { message, hint }) {
      if (!hasWarnedOfGit) {
        terminal.warn(`tracked files that a pattern ignores are left out too: ${message}`, hint);
      }

      hasWarnedOfGit = true;
    },
    onThreadLoss(error) {
      terminal.warn(`a thread was lost, and the others are doing its work: ${messageOf(error)}`);
    },
  };
}

/** One for each folder. */
export function liveInventories(
  folders: readonly string[],
  options: LiveOptions,
  context: Context,
  progress?: Progress,
): Inventory[] {
  if (folders.length === 0) {
    return [];
  }
  return scanTrees(folders, settingOf(options, context, progress)).map((inventory) =>
    namingErrors(inventory, context),
  );
}

/** One for all the paths. */
export function liveInventory(
  paths: readonly string[],
  options: LiveOptions,
  context: Context,
  progress?: Progress,
): Inventory {
  return namingErrors(scanPaths(paths, settingOf(options, context, progress)), context);
}

/** The same, but entries are named as in the list even if that holds just one folder. */
export function liveInventoryOfList(
  paths: readonly string[],
  options: LiveOptions,
  context: Context,
  progress?: Progress,
): Inventory {
  return namingErrors(scanSeveral(paths, settingOf(options, context, progress)), context);
}
