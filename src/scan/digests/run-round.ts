/** Runs a round on all threads, and makes good what any of them fails to do. */
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Worker } from 'node:worker_threads';
import type { SharedCache } from '../cache/records.js';
import type { WorkerPool } from '../worker-pool.js';
import { YIELD_MILLISECONDS } from '../walk-tree.js';
import type { FileList, Mark } from './file-list.js';
import {
  DONE,
  UNDONE,
  doJob,
  hasJobsLeft,
  markOf,
  progressOf,
  roundOf,
  settledBytes,
  stateOf,
  workOn,
} from './round.js';
import type { Job, Progress, Task } from './round.js';

export interface Reading {
  readonly pool: WorkerPool;
  readonly signal: AbortSignal | undefined;
  readonly skipsHashes: boolean;
  readonly cache: SharedCache | undefined;
  readonly onProgress: (progress: Progress) => void;
}

/** Marks every file of every job. `bytes` places this round among all that compare. */
export async function runRound(
  task: Task,
  jobs: readonly Job[],
  list: FileList,
  { pool, signal, onProgress }: Reading,
  bytes?: { readonly before: number; readonly total: number },
): Promise<void> {
  if (jobs.length === 0) {
    return;
  }

  const round = roundOf(task, jobs, list);
  const workers = new Set<Worker>();
  let lastYield = Date.now();

  function share(): void {
    if (!hasJobsLeft(round)) {
      return;
    }

    pool.grow();
    for (const worker of pool.workers) {
      if (!workers.has(worker)) {
        worker.postMessage(round);
      }

      workers.add(worker);
    }
  }

  async function drain(steps: Generator<unknown, void>): Promise<void> {
    try {
      while (!steps.next().done) {
        if (Math.abs(Date.now() - lastYield) < YIELD_MILLISECONDS) {
          continue;
        }

        share();
        const settled = bytes && { done: bytes.before + settledBytes(round), total: bytes.total };
        onProgress({ ...progressOf(round), settled });
        await nextTurn();
        signal?.throwIfAborted();
        lastYield = Date.now();
      }
    } finally {
      steps.return();
    }
  }

  /** With nothing beside it to be compared with, a file is known by its hash. */
  async function markAlone(file: number): Promise<Mark | Error> {
    const alone = roundOf(task === 'checksum' ? task : 'all', [[file]], list);
    try {
      await drain(doJob(alone, 0));
      return markOf(alone, 0);
    } catch (error) {
      signal?.throwIfAborted();
      return error as Error;
    }
  }

  share();
  await drain(workOn(round));

  for (let job = 0, index = 0, files; (files = jobs[job]); job++) {
    // Once a thread has died, there is no telling which of the unfinished jobs was in its hands.
    while (
      stateOf(round, job) === UNDONE &&
      [...workers].every((worker) => pool.workers.has(worker))
    ) {
      await pause(1, undefined, { signal });
    }

    const isDone = stateOf(round, job) === DONE;
    for (const file of files) {
      list.marks[file] = isDone ? markOf(round, index) : await markAlone(file);
      index++;
    }
  }
}
