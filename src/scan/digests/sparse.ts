/**
 * Compares files that are mostly holes. Node.js cannot ask where the holes are. So a file is read from both
 * ends until the data that was found fills all the blocks that it has, and the rest is then known to be holes.
 */
import { createHash, hash } from 'node:crypto';
import { closeSync, fstatSync, readSync, statfsSync } from 'node:fs';
import { COUNTS_EVERY_BLOCK } from '../file-systems.js';
import { openFile } from '../open-file.js';

/** The mark of a file that was given up on. */
export const TOO_SPARSE = Symbol('too sparse');

const CHUNK_BYTES = 256 * 1024;
/** Fewer holes than this take no time to read. */
const MIN_HOLE_BYTES = 16e6;
/** A search gives up after this much of holes, or 20 times the file's data if that is more. */
const MAX_HOLE_BYTES = 16e9;

export function isMostlyHoles(size: number, disk: number): boolean {
  return disk < size / 2 && size - disk >= MIN_HOLE_BYTES;
}

/** The numbers of the chunks: first the likely ones, and then all from both ends. */
function* chunksOf(count: number, likely: ReadonlySet<number>): Generator<number> {
  yield* likely;
  for (let low = 0, high = count - 1; low <= high; low++, high--) {
    if (!likely.has(low)) {
      yield low;
    }
    if (high > low && !likely.has(high)) {
      yield high;
    }
  }
}

/**
 * A SHA-256 of the file's size and of each chunk that is not all zeros, with its place. Equal files get
 * the same, wherever their holes are. `hints` are the chunks in which others of this size had data.
 */
export async function sparseDigest(
  location: string | Buffer,
  size: number,
  hints: Set<number>,
  pause: (bytesRead: number) => Promise<void>,
): Promise<string | typeof TOO_SPARSE> {
  if (!Number.isSafeInteger(size)) {
    return TOO_SPARSE;
  }

  const { type, bsize } = statfsSync(location);
  const [buffer, zeros] = [Buffer.alloc(CHUNK_BYTES), Buffer.alloc(CHUNK_BYTES)];
  const isZero = (bytes: Buffer): boolean => bytes.equals(zeros.subarray(0, bytes.length));
  const count = Math.ceil(size / CHUNK_BYTES);
  const likely = new Set([0, count - 1, Math.floor(count / 2), ...hints]);
  const parts: [chunk: number, digest: string][] = [];
  const descriptor = openFile(location);
  try {
    const allocated = fstatSync(descriptor).blocks * 512;
    let [found, holes, reads] = [0, 0, 0];
    for (const chunk of chunksOf(count, likely)) {
      if (reads++ > 2 && found === allocated && COUNTS_EVERY_BLOCK.includes(type)) {
        break;
      }
      if (holes > Math.max(MAX_HOLE_BYTES, 20 * allocated)) {
        return TOO_SPARSE;
      }

      const start = chunk * CHUNK_BYTES;
      const bytes = buffer.subarray(0, Math.min(CHUNK_BYTES, size - start));
      if (readSync(descriptor, bytes, 0, bytes.length, start) < bytes.length) {
        throw Object.assign(new Error('it has shrunk'), { code: 'ENOENT' });
      }
      if (isZero(bytes)) {
        holes += bytes.length;
      } else {
        parts.push([chunk, hash('sha256', bytes)]);
        hints.add(chunk);
        for (let at = 0; at < bytes.length; at += bsize) {
          if (!isZero(bytes.subarray(at, at + bsize))) {
            found += bsize;
          }
        }
      }
      if (reads % 32 === 0) {
        await pause(reads * CHUNK_BYTES);
      }
    }
  } finally {
    closeSync(descriptor);
  }

  const whole = createHash('sha256').update(`sparse ${String(size)}`);
  for (const part of parts.sort(([a], [b]) => a - b)) {
    whole.update(` ${part.join(':')}`);
  }

  return whole.digest('hex');
}
