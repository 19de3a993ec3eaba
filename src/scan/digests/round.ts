/**
 * One round of hashing, which every thread works on at once. They share a counter that hands out
 * the next file, and write their results straight into shared memory.
 */
import { createHash, hash } from 'node:crypto';
import { closeSync, readSync } from 'node:fs';
import { systemPath } from '../../text/names.js';
import { openFile } from '../open-file.js';

export const DIGEST_BYTES = 32;
export const [UNDONE, DONE, FAILED] = [0, 1, 2];
const BUFFER_BYTES = 256 * 1024;

export interface Round {
  readonly base: string;
  readonly paths: readonly string[];
  /** How much of each file to hash. */
  readonly lengths: Float64Array;
  /** The number of the next file to hand out, then the state of each. */
  readonly board: Int32Array;
  readonly digests: Uint8Array;
}

let buffer: Buffer | undefined;

/** Yields the bytes read, between buffers. Throws if the file cannot be read, or has shrunk. */
export function* hashFile(round: Round, index: number): Generator<number, void> {
  const length = round.lengths[index] ?? 0;
  const bytes = (buffer ??= Buffer.allocUnsafeSlow(BUFFER_BYTES));
  const descriptor = openFile(systemPath(round.base + (round.paths[index] ?? '')));
  try {
    let running: ReturnType<typeof createHash> | undefined;
    for (let position = 0; ;) {
      const count = readSync(
        descriptor,
        bytes,
        0,
        Math.min(BUFFER_BYTES, length - position),
        position,
      );
      if (count === 0) throw Object.assign(new Error('it has shrunk'), { code: 'ENOENT' });
      const part = bytes.subarray(0, count);
      position += count;
      if (position === length) {
        // For a small file, making a Hash object costs more than the hashing does.
        const digest = running ? running.update(part).digest() : hash('sha256', part, 'buffer');
        round.digests.set(digest, index * DIGEST_BYTES);
        Atomics.store(round.board, index + 1, DONE);
        yield count;
        return;
      }
      (running ??= createHash('sha256')).update(part);
      yield count;
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Takes files until none is left. A failure is only marked: the main thread finds out why. */
export function* workOn(round: Round): Generator<number, void> {
  for (let index; (index = Atomics.add(round.board, 0, 1)) < round.paths.length;) {
    try {
      yield* hashFile(round, index);
    } catch {
      Atomics.store(round.board, index + 1, FAILED);
    }
  }
}
