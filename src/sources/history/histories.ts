/** The histories that a `history` command is about. */
import { isStocktakeError, UsageError } from '../../errors.js';
import { realPathOf } from '../../files/paths.js';
import { History, type Saved } from './store.js';
import type { Context } from '../../sdk/context.js';
import type { Origin } from '../../snapshot/entry.js';
import { openLater } from '../stored.js';

export interface Kept {
  /** The folder that the snapshots are of. */
  readonly tree: string;
  readonly history: History;
  readonly snapshots: readonly Saved[];
}

export function bytesOf(snapshots: readonly Saved[]): number {
  return snapshots.reduce((sum, { bytes }) => sum + bytes, 0);
}

export interface SavedJson {
  readonly folder: string;
  readonly time: string;
  readonly bytes: number;
  readonly file: string;
}

export function savedJson(tree: string, { path, time, bytes }: Saved): SavedJson {
  return { folder: tree, time: new Date(time).toISOString(), bytes, file: path };
}

/** Undefined if the snapshot cannot be read. */
export async function originOf({ path }: Saved, context: Context): Promise<Origin | undefined> {
  try {
    return (await openLater(path, context)).origin;
  } catch (error) {
    context.signal.throwIfAborted();
    if (!isStocktakeError(error)) {
      throw error;
    }
    return undefined;
  }
}

/** Only the snapshots know it. If none can be read, the history's own folder stands in. */
async function treeOf(
  history: History,
  saved: readonly Saved[],
  context: Context,
): Promise<string> {
  for (const one of saved.toReversed()) {
    const absolute = (await originOf(one, context))?.absolute;
    if (absolute !== undefined) {
      return absolute;
    }
  }

  return history.folder;
}

export async function historiesOf(path: string, all: boolean, context: Context): Promise<Kept[]> {
  const { data } = context.host.folders;
  if (!all) {
    const history = History.of(data, path);
    return [{ tree: realPathOf(path), history, snapshots: history.list() }];
  }
  if (context.source('path')?.kind === 'flag') {
    throw new UsageError('--all cannot be used with a PATH', { hint: 'leave one of them out' });
  }

  const found: Kept[] = [];
  for (const history of History.all(data)) {
    const snapshots = history.list();
    found.push({ tree: await treeOf(history, snapshots, context), history, snapshots });
  }

  return found.sort((a, b) => (a.tree < b.tree ? -1 : 1));
}
