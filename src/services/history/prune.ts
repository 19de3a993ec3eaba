/** `history prune`: the only code that removes a saved snapshot. */
import { rmSync } from 'node:fs';
import { ioError } from '../../errors.js';
import type { Retention } from '../../sources/history/retention.js';
import type { Saved } from '../../sources/history/store.js';
import type { Context } from '../../sdk/context.js';
import { formatTime } from '../../text/dates.js';
import { quote } from '../../text/escape.js';
import { counted, formatSize } from '../../text/quantities.js';
import {
  bytesOf,
  historiesOf,
  savedJson,
  type SavedJson,
} from '../../sources/history/histories.js';
import { planThinning } from '../../sources/history/thin.js';

export interface PruneRequest extends Retention {
  readonly path: string;
  readonly all: boolean;
  readonly isDryRun: boolean;
}

export interface PruneJson {
  readonly dry_run: boolean;
  readonly removed: readonly SavedJson[];
  readonly kept: readonly SavedJson[];
  readonly freed_bytes: number;
}

/** One that cannot be removed is named, and the others still go. */
function remove({ path }: Saved, context: Context): boolean {
  try {
    rmSync(path, { force: true });
    return true;
  } catch (cause) {
    const { message, hint } = ioError(`remove ${quote(path)}`, cause);
    context.terminal.error(message, hint);
    context.setExitCode(1);
    return false;
  }
}

export async function pruneHistory(request: PruneRequest, context: Context): Promise<PruneJson> {
  const { terminal } = context;
  const { isDryRun } = request;
  const removed: (readonly [tree: string, saved: Saved])[] = [];
  const kept: typeof removed = [];
  let freed = 0;
  for (const { tree, history, snapshots } of await historiesOf(
    request.path,
    request.all,
    context,
  )) {
    const { spare, faults } = await planThinning(snapshots, request, context);
    for (const fault of faults) {
      terminal.warn(`a snapshot that cannot be used is left as it is: ${fault}`);
    }

    for (const saved of snapshots) {
      const goes = spare.has(saved.path) && (isDryRun || remove(saved, context));
      (goes ? removed : kept).push([tree, saved]);
      if (goes) {
        freed += saved.bytes;
      }
    }

    freed += bytesOf(history.unfinished().filter((file) => isDryRun || remove(file, context)));
  }

  if (removed.length > 0) {
    terminal.table(
      [isDryRun ? 'Would remove' : 'Removed', 'of', { header: 'room', align: 'right' }],
      removed.map(([tree, { time, bytes }]) => [formatTime(time), tree, formatSize(bytes)]),
    );
    terminal.print();
  }

  const [going, staying] = [counted(removed.length, 'snapshot'), counted(kept.length, 'snapshot')];
  if (freed === 0) {
    terminal.status('note', `Nothing to remove: ${staying} kept`);
  } else if (isDryRun) {
    terminal.status('note', `Would remove ${going} (${formatSize(freed)}), and keep ${staying}`);
  } else {
    terminal.status('success', `Removed ${going} (${formatSize(freed)}), and kept ${staying}`);
  }
  return {
    dry_run: isDryRun,
    removed: removed.map(([tree, saved]) => savedJson(tree, saved)),
    kept: kept.map(([tree, saved]) => savedJson(tree, saved)),
    freed_bytes: freed,
  };
}
