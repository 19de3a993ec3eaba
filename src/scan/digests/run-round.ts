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
import type { Job, Progress, Round, Task } from './round.js';

export interface Reading {
  readonly pool: WorkerPool;
  readonly signal: AbortSignal | undefined;
  readonly skipsHashes: boolean;
  readonly cache: SharedCache | undefined;
  readonly onProgress: (progress: Progress) => void;
}

/** Where a round stands among all that compare, for the progress bar. */
interface Span {
  readonly before: number;
  readonly total: number;
}

class RoundRunner {
  readonly #round: Round;
  /** Those that have been given the round. */
  readonly #workers = new Set<Worker>();
  #lastYield = Date.now();

  constructor(
    private readonly task: Task,
    private readonly jobs: readonly Job[],
    private readonly list: FileList,
    private readonly reading: Reading,
    private readonly span: Span | undefined,
  ) {
    this.#round = roundOf(task, jobs, list);
  }

  async run(): Promise<void> {
    const round = this.#round;
    this.#share();
    await this.#drain(workOn(round));

    let index = 0;
    for (const [job, files] of this.jobs.entries()) {
      // Once a thread has died, there is no telling which of the unfinished jobs was in its hands.
      while (stateOf(round, job) === UNDONE && this.#areAllAlive()) {
        await pause(1, undefined, { signal: this.reading.signal });
      }

      const isDone = stateOf(round, job) === DONE;
      for (const file of files) {
        this.list.marks[file] = isDone ? markOf(round, index) : await this.#markAlone(file);
        index++;
      }
    }
  }

  #areAllAlive(): boolean {
    return [...this.#workers].every((worker) => this.reading.pool.workers.has(worker));
  }

  #share(): void {
    const { pool } = this.reading;
    if (!hasJobsLeft(this.#round)) {
      return;
    }

    pool.grow();
    for (const worker of pool.workers) {
      if (!this.#workers.has(worker)) {
        worker.postMessage(this.#round);
        this.#workers.add(worker);
      }
    }
  }

  /** Does the main thread's part, and now and then lets signals and the progress bar in. */
  async #drain(steps: Generator<unknown, void>): Promise<void> {
    const { reading, span } = this;
    try {
      while (!steps.next().done) {
        if (Math.abs(Date.now() - this.#lastYield) < YIELD_MILLISECONDS) {
          continue;
        }

        this.#share();
        const settled = span && {
          done: span.before + settledBytes(this.#round),
          total: span.total,
        };
        reading.onProgress({ ...progressOf(this.#round), settled });
        await nextTurn();
        reading.signal?.throwIfAborted();
        this.#lastYield = Date.now();
      }
    } finally {
      steps.return();
    }
  }

  /** With nothing beside it to be compared with, a file is known by its hash. */
  async #markAlone(file: number): Promise<Mark | Error> {
    const alone = roundOf(this.task === 'checksum' ? 'checksum' : 'all', [[file]], this.list);
    try {
      await this.#drain(doJob(alone, 0));
      return markOf(alone, 0);
    } catch (error) {
      this.reading.signal?.throwIfAborted();
      return error as Error;
    }
  }
}

/** Marks every file of every job. */
export async function runRound(
  task: Task,
  jobs: readonly Job[],
  list: FileList,
  reading: Reading,
  span?: Span,
): Promise<void> {
  if (jobs.length > 0) {
    await new RoundRunner(task, jobs, list, reading, span).run();
  }
}
