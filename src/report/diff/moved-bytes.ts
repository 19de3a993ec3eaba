/** For a treemap: how much of the difference in a file or a folder is only bytes changing place. */
import { deltaOf, type Change, type Move } from './change.js';

/** Positive if they moved in, and negative if out. */
export type MovedBytes = (path: string, isFolder: boolean, delta: number) => number;

/** A folder's key ends in a slash, as a file of its name may be on the other side. */
function keyOf(path: string, isFolder: boolean): string {
  return isFolder ? `${path}/` : path;
}

/** Nearest first. */
function* foldersAbove(path: string): Generator<string> {
  for (let end = path.length; (end = path.lastIndexOf('/', end - 1)) > 0;)
    yield path.slice(0, end + 1);
}

function addUpwards(
  sums: Map<string, number>,
  path: string,
  { type }: Change,
  bytes: number,
): void {
  for (const key of [keyOf(path, type === 'dir'), ...foldersAbove(path)])
    sums.set(key, (sums.get(key) ?? 0) + bytes);
}

export function movedBytesOf(moves: readonly Move[]): MovedBytes {
  /** For the two ends of each move, and the folders above them. */
  const moved = new Map<string, number>();
  /** For what lies inside a moved folder: the part of its difference that has a row. */
  const caused = new Map<string, number>();
  /** Folders that moved, and the new or removed ones inside them that did not. */
  const hasMoved = new Map<string, boolean>();
  for (const { from, whole, inside } of moves) {
    let bytes = whole.bytesBefore;
    for (const change of inside) {
      if (change.status === 'removed') bytes -= change.bytesBefore;
      if (change.type === 'dir') hasMoved.set(keyOf(change.name, true), false);
      addUpwards(caused, change.name, change, deltaOf(change));
    }
    addUpwards(moved, whole.name, whole, bytes);
    addUpwards(moved, from, whole, -bytes);
    if (whole.type === 'dir')
      for (const end of [from, whole.name]) hasMoved.set(keyOf(end, true), true);
  }

  return (path, isFolder, delta) => {
    const key = keyOf(path, isFolder);
    for (const folder of foldersAbove(path))
      if (hasMoved.has(folder)) return hasMoved.get(folder) ? delta - (caused.get(key) ?? 0) : 0;
    return moved.get(key) ?? 0;
  };
}
