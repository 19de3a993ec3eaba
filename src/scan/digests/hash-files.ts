/** Hashes files on all threads. */
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import { hasRoomForThreads, startThread } from '../../files/threads.js';
import { DIGEST_BYTES, DONE, UNDONE, hashTogether, workOn, type Round } from './round.js';

export interface Hashing {
  readonly jobs: number;
  readonly signal: AbortSignal | undefined;
  readonly onThreadLoss: (error: unknown) => void;
  /** Called now and then with the files done and the files in all. */
  readonly onProgress: (done: number, total: number) => void;
}

export interface Candidate {
  readonly location: string;
  readonly size: number;
  /** Of the latest round: the digest, a character per byte, or what prevented it. */
  result: string | Error | undefined;
}

/** Opening a file costs about as much as hashing this many bytes. */
const COST_OF_OPENING = 16_000;
/** Less work than this is over before a thread has started. */
const WORTH_A_THREAD = 80_000_000;
const STEPS_PER_BREATH = 200;

/** Gives each file the SHA-256 of as many of its first bytes as `lengthOf` says. */
export async function hashFiles(
  groups: readonly (readonly Candidate[])[],
  lengthOf: (file: Candidate) => number,
  { jobs, signal, onThreadLoss, onProgress }: Hashing,
): Promise<void> {
  const files = groups.flat();
  const round: Round = {
    locations: files.map(({ location }) => location),
    lengths: new Float64Array(files.map(lengthOf)),
    jobs: new Uint32Array(groups.length + 1),
    board: new Int32Array(new SharedArrayBuffer((files.length + 1) * 4)),
    digests: new Uint8Array(new SharedArrayBuffer(files.length * DIGEST_BYTES)),
  };
  groups.reduce((start, { length }, index) => (round.jobs[index + 1] = start + length), 0);

  async function drain(steps: Generator<void, void>): Promise<void> {
    try {
      for (let count = 1; !steps.next().done; count++) {
        if (count % STEPS_PER_BREATH !== 0) continue;
        onProgress(round.jobs[Atomics.load(round.board, 0) - 1] ?? files.length, files.length);
        await nextTurn();
        signal?.throwIfAborted();
      }
    } finally {
      steps.return();
    }
  }

  const work = round.lengths.reduce((sum, length) => sum + length + COST_OF_OPENING, 0);
  const workers = new Set<Worker>();
  try {
    for (let hired = 1; hired < Math.min(jobs, groups.length, work / WORTH_A_THREAD); hired++) {
      if (!hasRoomForThreads(hired)) break;
      try {
        const worker = startThread('digest', { workerData: round });
        worker.on('error', onThreadLoss).on('exit', () => workers.delete(worker));
        workers.add(worker);
      } catch (error) {
        onThreadLoss(error);
      }
    }
    await drain(workOn(round));

    const digests = Buffer.from(round.digests.buffer);
    for (let index = 0, file; (file = files[index]); index++) {
      while (Atomics.load(round.board, index + 1) === UNDONE && workers.size > 0)
        await pause(1, undefined, { signal });
      try {
        // What failed, or was in the hands of a thread that died, is tried once more, alone.
        if (Atomics.load(round.board, index + 1) !== DONE)
          await drain(hashTogether(round, index, index + 1));
        file.result = digests.toString('latin1', index * DIGEST_BYTES, (index + 1) * DIGEST_BYTES);
      } catch (error) {
        signal?.throwIfAborted();
        file.result = error as Error;
      }
    }
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
