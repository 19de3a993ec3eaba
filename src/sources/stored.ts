/** Opens a source that is a file, or stdin. */
import { statSync } from 'node:fs';
import { ioError } from '../errors.js';
import type { Context } from '../sdk/context.js';
import { inputFile } from '../sdk/parameters/file-types.js';
import { readSource } from './read-source.js';
import { isInventory, type Source } from '../snapshot/source.js';
import { quote } from '../text/escape.js';

export function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch (error) {
    throw ioError(`read ${quote(path)}`, error);
  }
}

export function openStored(path: string, context: Context): Promise<Source> {
  return readSource(inputFile(path, context).chunks(), path === '-' ? 'stdin' : path);
}

/**
 * Reads only the start, and opens the file again when its entries are wanted. Otherwise a fleet of
 * a thousand snapshots would need a thousand open files.
 */
export async function openLater(path: string, context: Context): Promise<Source> {
  const chunks = inputFile(path, context).chunks()[Symbol.asyncIterator]();
  const first = await readSource({ [Symbol.asyncIterator]: () => chunks }, path);
  await chunks.return?.();
  if (!isInventory(first)) {
    return first;
  }

  let current = first;
  async function* entries(): typeof current.entries {
    const again = await openStored(path, context);
    if (isInventory(again)) {
      yield* (current = again).entries;
    }
  }

  return {
    origin: first.origin,
    holds: first.holds,
    entries: entries(),
    ending: () => current.ending(),
  };
}
