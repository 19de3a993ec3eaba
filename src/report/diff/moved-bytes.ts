/** For a treemap: how much of the difference in a file or a folder is only bytes changing place. */
import { foldersAbove } from '../../text/names.js';
import { deltaOf, type Change, type Move } from './change.js';

/** Positive if they moved in, and negative if out. */
export type MovedBytes = (path: string, isFolder: boolean, delta: number) => number;

/** A folder's key ends in a slash, as a file of its name may be on the other side. */
function keyOf(path: string, isFolder: boolean): string {
  return isFolder ? `${path}/` : path;
}

function keysAbove(path: string): string[] {
  return foldersAbove(path).map((folder) => keyOf(folder, true));
}

function addUpwards(
  sums: Map<string, number>,
  path: string,
  { type }: Change,
  bytes: number,
): void {
  for (const key of [keyOf(path, type === 'dir'), ...keysAbove(path)]) {
    sums.set(key, (sums.get(key) ?? 0) + bytes);
  }
}

export function movedBytesOf(moves: readonly Move[]): MovedBytes {
  /** For the two ends of each move, and the folders above them. */
  const moved = new Map<string, number>();
  /** For what lies inside a moved folder: the part of its difference that has a row. */
  const caused = new Map<string, number>();
  /** Folders that moved, and the new or removed ones inside them that did not. */
  const hasMoved = new Map<string, boolean>();
  for (const { whole, inside } of moves) {
    let bytes = whole.bytesBefore;
    for (const change of inside) {
      if (change.status === 'removed') {
        bytes -= change.bytesBefore;
      }
      if (change.type === 'dir') {
        hasMoved.set(keyOf(change.name, true), false);
      }

      addUpwards(caused, change.name, change, deltaOf(change));
    }

    addUpwards(moved, whole.name, whole, bytes);
    addUpwards(moved, whole.from, whole, -bytes);
    if (whole.type === 'dir') {
      for (const end of [whole.from, whole.name]) {
        hasMoved.set(keyOf(end, true), true);
      }
    }
  }

  return (path, isFolder, delta) => {
    const key = keyOf(path, isFolder);
    for (const folder of keysAbove(path)) {
      if (hasMoved.has(folder)) {
        return hasMoved.get(folder) ? delta - (caused.get(key) ?? 0) : 0;
      }
    }

    return moved.get(key) ?? 0;
  };
}
