/**
 * One round of hashing, which every thread works on at once. They share a counter that hands out
 * the next job, and write their results straight into shared memory.
 */
import { createHash, hash, type Hash } from 'node:crypto';
import { closeSync, readSync } from 'node:fs';
import { systemPath } from '../../text/names.js';
import { openFile } from '../open-file.js';

export const DIGEST_BYTES = 32;
export const [UNDONE, DONE, FAILED] = [0, 1, 2];
/** Two of these stay in the processor's cache while they are compared and hashed. */
const BUFFER_BYTES = 128 * 1024;

export interface Round {
  readonly locations: readonly string[];
  /** How much of each file to hash. */
  readonly lengths: Float64Array;
  /** The first file of each job, and last the number of files. A job's files are likely twins. */
  readonly jobs: Uint32Array;
  /** The number of the next job to hand out, then the state of each file. */
  readonly board: Int32Array;
  readonly digests: Uint8Array;
}

let buffers: readonly [Buffer, Buffer] | undefined;

function readPart(descriptor: number, buffer: Buffer, position: number, length: number): Buffer {
  const wanted = Math.min(BUFFER_BYTES, length - position);
  for (let filled = 0, count; filled < wanted; filled += count) {
    count = readSync(descriptor, buffer, filled, wanted - filled, position + filled);
    if (count === 0) throw Object.assign(new Error('it has shrunk'), { code: 'ENOENT' });
  }
  return buffer.subarray(0, wanted);
}

function record(round: Round, index: number, digest: Uint8Array): void {
  round.digests.set(digest, index * DIGEST_BYTES);
  Atomics.store(round.board, index + 1, DONE);
}

/**
 * Hashes the files from `first` to before `end`, yielding between buffers. Comparing is ten times
 * faster than hashing, so the others borrow the first one's hash for as long as they equal it.
 */
export function* hashTogether(round: Round, first: number, end: number): Generator<void, void> {
  const length = round.lengths[first] ?? 0;
  const [leading, following] = (buffers ??= [
    Buffer.allocUnsafeSlow(BUFFER_BYTES),
    Buffer.allocUnsafeSlow(BUFFER_BYTES),
  ]);
  const open = (index: number): number => openFile(systemPath(round.locations[index] ?? ''));
  const others: { readonly descriptor: number; own?: Hash }[] = [];
  const leader = open(first);
  try {
    if (end === first + 1 && length <= BUFFER_BYTES) {
      // For a small file, making a Hash object costs more than the hashing does.
      record(round, first, hash('sha256', readPart(leader, leading, 0, length), 'buffer'));
      yield;
      return;
    }
    for (let index = first + 1; index < end; index++) others.push({ descriptor: open(index) });
    const shared = createHash('sha256');
    for (let position = 0; position < length; position += BUFFER_BYTES) {
      const part = readPart(leader, leading, position, length);
      for (const other of others) {
        const its = readPart(other.descriptor, following, position, length);
        if (!other.own && !its.equals(part)) other.own = shared.copy();
        other.own?.update(its);
      }
      shared.update(part);
      yield;
    }
    const digest = shared.digest();
    record(round, first, digest);
    for (const [offset, { own }] of others.entries())
      record(round, first + 1 + offset, own?.digest() ?? digest);
  } finally {
    closeSync(leader);
    for (const { descriptor } of others) closeSync(descriptor);
  }
}

/** Takes jobs until none is left. A failure is only marked: the main thread finds out why. */
export function* workOn(round: Round): Generator<void, void> {
  for (let job; (job = Atomics.add(round.board, 0, 1)) < round.jobs.length - 1;) {
    const [first, end] = [round.jobs[job] ?? 0, round.jobs[job + 1] ?? 0];
    try {
      yield* hashTogether(round, first, end);
    } catch {
      for (let index = first; index < end; index++) Atomics.store(round.board, index + 1, FAILED);
    }
  }
}
