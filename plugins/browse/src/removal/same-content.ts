/** Compares two files or folders byte by byte, as they are now. */
import { constants, readlinkSync } from 'node:fs';
import { open, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { nameFromBytes, systemPath } from 'stocktake/sdk';
import { exactStats, identityOf, namesIn } from './survey.js';

const CHUNK_BYTES = 1024 * 1024;
/** Windows has neither of the last two. */
const PLAIN_FILE = constants.O_RDONLY | (constants.O_NOFOLLOW || 0) | (constants.O_NONBLOCK || 0);

async function haveSameBytes(
  paths: readonly [string, string],
  size: number,
  signal: AbortSignal,
): Promise<boolean> {
  const left = await open(systemPath(paths[0]), PLAIN_FILE);
  try {
    const right = await open(systemPath(paths[1]), PLAIN_FILE);
    try {
      const length = Math.min(CHUNK_BYTES, size + 1);
      const [one, other] = [Buffer.alloc(length), Buffer.alloc(length)];
      for (;;) {
        signal.throwIfAborted();
        const [a, b] = await Promise.all([left.read(one), right.read(other)]);
        if (!one.subarray(0, a.bytesRead).equals(other.subarray(0, b.bytesRead))) return false;
        if (a.bytesRead === 0) return true;
      }
    } finally {
      await right.close();
    }
  } finally {
    await left.close();
  }
}

async function areSame(a: string, b: string, signal: AbortSignal): Promise<boolean> {
  const [left, right] = [exactStats(a), exactStats(b)];
  if (left.mode >> 12n !== right.mode >> 12n) return false;
  // Two paths to one entry, as a bind mount gives, are no copy. Two hard links are.
  if (identityOf(left) === identityOf(right)) return !left.isDirectory() && left.nlink > 1;
  if (left.isSymbolicLink())
    return readlinkSync(systemPath(a), 'buffer').equals(readlinkSync(systemPath(b), 'buffer'));
  if (left.isFile())
    return left.size === right.size && haveSameBytes([a, b], Number(left.size), signal);
  const names = left.isDirectory() ? namesIn(a) : undefined;
  if (!names || names.join('/') !== namesIn(b).join('/')) return false;
  for (const name of names)
    if (!(await areSame(join(a, name), join(b, name), signal))) return false;
  return true;
}

/** Whether `kept` is another entry than `going`, with the same content. What cannot be read is not. */
export async function isCopy(kept: string, going: string, signal: AbortSignal): Promise<boolean> {
  try {
    const folder = nameFromBytes(await realpath(systemPath(dirname(kept)), 'buffer'));
    const isApart =
      folder === dirname(kept) && identityOf(exactStats(kept)) !== identityOf(exactStats(going));
    return isApart && (await areSame(kept, going, signal));
  } catch {
    signal.throwIfAborted();
    return false;
  }
}
