/** What changed inside a folder that also moved, so that the move does not hide the cause. */
import { nameOf } from '../../text/names.js';
import { standingOut, type Change } from './change.js';
import { changeOf, type Part } from './part.js';

export interface Contents {
  /** A folder's own folders and files, as far as they were remembered. */
  partsIn(folder: Part): readonly Part[];
  /** No file was forgotten, so one that is missing on a side was not there. */
  readonly hasEveryFile: boolean;
}

const keyOf = ({ name, isFolder }: Part): string => nameOf(name) + (isFolder ? '/' : '');

function isAlike(was: Part, is: Part): boolean {
  return was.bytes === is.bytes && was.signature === is.signature;
}

export function changesInside(from: Part, to: Part, contents: Contents): Change[] {
  const changes: Change[] = [];
  const isSure = ({ isFolder }: Part): boolean => isFolder || contents.hasEveryFile;
  const pending = isAlike(from, to) ? [] : [[from, to] as const];
  for (let pair; (pair = pending.pop());) {
    const older = new Map(contents.partsIn(pair[0]).map((part) => [keyOf(part), part]));
    for (const is of contents.partsIn(pair[1])) {
      const was = older.get(keyOf(is));
      older.delete(keyOf(is));
      if (was ? isAlike(was, is) : !isSure(is)) {
        continue;
      }
      if (was?.isFolder) {
        pending.push([was, is]);
      } else {
        changes.push(changeOf(was ? 'changed' : 'added', was, is));
      }
    }

    for (const was of older.values()) {
      if (isSure(was)) {
        changes.push(changeOf('removed', was, undefined));
      }
    }
  }

  return changes.filter(standingOut(changes));
}
