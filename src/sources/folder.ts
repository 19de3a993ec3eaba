/** The inventory of a folder as a command takes it: with progress, and with errors named. */
import { explainCode } from '../errors.js';
import { displayPrefix } from '../files/paths.js';
import type { ScanOptions, ScanProgress } from '../scan/options.js';
import { scanPaths, scanSeveral, scanTrees } from '../scan/scan.js';
import type { Context } from '../sdk/context.js';
import type { Progress } from '../sdk/terminal.js';
import { observed, type Inventory } from '../snapshot/entry.js';
import { MAX_ERRORS } from '../snapshot/summary.js';
import { quote } from '../text/escape.js';
import { counted, formatSize } from '../text/quantities.js';

function showProgress({ files, bytes, path, compared }: ScanProgress, progress: Progress): void {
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
export function reportUnreadable(inventory: Inventory, context: Context): Inventory {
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

function withProgress(options: ScanOptions, progress: Progress | undefined): ScanOptions {
  if (!progress) {
    return options;
  }
  return {
    ...options,
    onProgress(state) {
      showProgress(state, progress);
    },
  };
}

/** One inventory for each folder. */
export function openFolders(
  folders: readonly string[],
  options: ScanOptions,
  context: Context,
  progress?: Progress,
): Inventory[] {
  if (folders.length === 0) {
    return [];
  }
  return scanTrees(folders, withProgress(options, progress)).map((inventory) =>
    reportUnreadable(inventory, context),
  );
}

/** One inventory for all the paths. */
export function openPaths(
  paths: readonly string[],
  options: ScanOptions,
  context: Context,
  progress?: Progress,
): Inventory {
  return reportUnreadable(scanPaths(paths, withProgress(options, progress)), context);
}

/** The same, but entries are named as in the list even if that holds just one folder. */
export function openPathList(
  paths: readonly string[],
  options: ScanOptions,
  context: Context,
  progress?: Progress,
): Inventory {
  return reportUnreadable(scanSeveral(paths, withProgress(options, progress)), context);
}
