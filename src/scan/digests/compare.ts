/**
 * Reads files of one size side by side. Comparing is ten times faster than hashing, so files share
 * one hash for as long as they are equal, and one that differs from all the others is read no further.
 */
import { createHash, type Hash } from 'node:crypto';
import { closeSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { openFile } from '../open-file.js';

/** Most files that differ do so within this many bytes of their start, or else of their end. */
const EDGE_BYTES = 4096;
/** Two of these stay in the processor's cache while they are compared and hashed. */
const BUFFER_BYTES = 256 * 1024;

/** Which files get a SHA-256. With `all`, each is read to its end. */
export type Hashed = 'none' | 'duplicates' | 'all';

interface OpenFile {
  /** Its place among the files compared. */
  readonly index: number;
  readonly descriptor: number;
}

/** Files that are equal as far as they have been read. */
interface MatchGroup {
  readonly files: readonly OpenFile[];
  /** Of what has been read. Most files prove unique before they need one. */
  readonly hash: Hash | undefined;
}

interface Bucket {
  readonly part: Buffer;
  readonly files: OpenFile[];
}

const buffers: Buffer[] = [];

/** What it returns is good until the same `slot` is used again. */
function readPart(descriptor: number, slot: number, start: number, end: number): Buffer {
  const buffer = (buffers[slot] ??= Buffer.allocUnsafeSlow(BUFFER_BYTES));
  const wanted = end - start;
  for (let filled = 0, count; filled < wanted; filled += count) {
    count = readSync(descriptor, buffer, filled, wanted - filled, start + filled);
    if (count === 0) {
      throw Object.assign(new Error('it has shrunk'), { code: 'ENOENT' });
    }
  }

  return wanted === BUFFER_BYTES ? buffer : buffer.subarray(0, wanted);
}

/** Whether the end is so far from the start that it is worth looking at ahead of its turn. */
function isLong(size: number): boolean {
  return size > BUFFER_BYTES;
}

/** Sorts a large group of files of one size into likely duplicates. It proves only that two files differ. */
export function checksumOfEdges(location: string | Buffer, size: number): number {
  const descriptor = openFile(location);
  try {
    const ofStart = crc32(readPart(descriptor, 0, 0, Math.min(size, EDGE_BYTES)));
    return isLong(size)
      ? crc32(readPart(descriptor, 0, size - EDGE_BYTES, size), ofStart)
      : ofStart;
  } finally {
    closeSync(descriptor);
  }
}

/** Reads one part of each file, and sorts the files by it. */
function sortByPart(files: readonly OpenFile[], start: number, end: number): Bucket[] {
  const buckets: Bucket[] = [];
  for (const file of files) {
    const part = readPart(file.descriptor, buckets.length, start, end);
    const bucket = buckets.find((other) => other.part.equals(part));
    if (bucket) {
      bucket.files.push(file);
    } else {
      buckets.push({ part, files: [file] });
    }
  }

  return buckets;
}

/** Those that are still alike, after their next part. */
function divide(
  groups: readonly MatchGroup[],
  start: number,
  end: number,
  hashed: Hashed,
): MatchGroup[] {
  const fewest = hashed === 'all' ? 1 : 2;
  const divided: MatchGroup[] = [];
  for (const { files, hash } of groups) {
    const buckets = sortByPart(files, start, end);
    for (const bucket of buckets) {
      if (bucket.files.length < fewest) {
        continue;
      }

      const own =
        hashed === 'none'
          ? undefined
          : ((buckets.length > 1 ? hash?.copy() : hash) ?? createHash('sha256'));
      divided.push({ files: bucket.files, hash: own?.update(bucket.part) });
    }
  }

  return divided;
}

/** Those that end as another does. Their hashes are left where they were. */
function withSameEnd(groups: readonly MatchGroup[], size: number): MatchGroup[] {
  return groups.flatMap(({ files, hash }) =>
    sortByPart(files, size - EDGE_BYTES, size)
      .filter((bucket) => bucket.files.length > 1)
      .map((bucket) => ({ files: bucket.files, hash: hash?.copy() })),
  );
}

/** Returns the sets of equal files, and after each part yields how many bytes it has read. */
export function* compare(
  locations: readonly (string | Buffer)[],
  size: number,
  hashed: Hashed,
): Generator<number, MatchGroup[]> {
  const files: OpenFile[] = [];
  try {
    for (const [index, location] of locations.entries()) {
      files.push({ index, descriptor: openFile(location) });
    }

    let groups: MatchGroup[] = [{ files, hash: undefined }];
    for (let start = 0, end; start < size && groups.length > 0; start = end) {
      // Parts after the first begin at whole multiples of the buffer, as the system reads ahead.
      const next = start === 0 ? EDGE_BYTES : start - (start % BUFFER_BYTES) + BUFFER_BYTES;
      end = Math.min(size, next);
      const bytes = (end - start) * groups.reduce((sum, group) => sum + group.files.length, 0);
      groups = divide(groups, start, end, hashed);
      if (start === 0 && isLong(size) && hashed !== 'all') {
        groups = withSameEnd(groups, size);
      }

      yield bytes;
    }

    return groups;
  } finally {
    for (const { descriptor } of files) {
      closeSync(descriptor);
    }
  }
}
