/** Hashes a list of files on all threads. */
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { startThread } from '../../files/threads.js';
import { DIGEST_BYTES, DONE, UNDONE, hashFile, workOn, type Round } from './round.js';

export interface Hashing {
  readonly base: string;
  readonly jobs: number;
  readonly signal: AbortSignal | undefined;
  readonly onThreadLoss: (error: unknown) => void;
  /** Called now and then with the files done and the files in all. */
  readonly onProgress: (done: number, total: number) => void;
}

/** Opening a file costs about as much as hashing this many bytes. */
const COST_OF_OPENING = 16_000;
/** Less work than this is over before a thread has started. */
const WORTH_A_THREAD = 40_000_000;
const BREATH_MILLISECONDS = 10;

/** For each file, the hex SHA-256 of its first `length` bytes, or the error that prevented it. */
export async function hashFiles(
  files: readonly { readonly path: string; readonly length: number }[],
  { base, jobs, signal, onThreadLoss, onProgress }: Hashing,
): Promise<(string | Error)[]> {
  const round: Round = {
    base,
    paths: files.map(({ path }) => path),
    lengths: Float64Array.from(files, ({ length }) => length),
    board: new Int32Array(new SharedArrayBuffer((files.length + 1) * 4)),
    digests: new Uint8Array(new SharedArrayBuffer(files.length * DIGEST_BYTES)),
  };
  let breathed = performance.now();
  async function drain(steps: Generator<number, void>): Promise<void> {
    try {
      while (!steps.next().done) {
        if (performance.now() - breathed < BREATH_MILLISECONDS) continue;
        onProgress(Math.min(files.length, Atomics.load(round.board, 0)), files.length);
        await nextTurn();
        signal?.throwIfAborted();
        breathed = performance.now();
      }
    } finally {
      steps.return();
    }
  }

  const work = files.reduce((sum, { length }) => sum + length + COST_OF_OPENING, 0);
  const workers = new Set<Worker>();
  try {
    for (let hired = 1; hired < Math.min(jobs, files.length, work / WORTH_A_THREAD); hired++) {
      try {
        const worker = startThread('digest', { workerData: round });
        workers.add(worker.on('error', onThreadLoss).on('exit', () => workers.delete(worker)));
      } catch (error) {
        onThreadLoss(error);
      }
    }
    await drain(workOn(round));

    const digests = Buffer.from(round.digests.buffer);
    const results: (string | Error)[] = [];
    for (let index = 0; index < files.length; index++) {
      const state = (): number => Atomics.load(round.board, index + 1);
      while (state() === UNDONE && workers.size > 0) await pause(1, undefined, { signal });
      try {
        // What failed, or was in the hands of a thread that died, is tried once more.
        if (state() !== DONE) await drain(hashFile(round, index));
        results.push(digests.toString('hex', index * DIGEST_BYTES, (index + 1) * DIGEST_BYTES));
      } catch (error) {
        signal?.throwIfAborted();
        results.push(error as Error);
      }
    }
    return results;
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
