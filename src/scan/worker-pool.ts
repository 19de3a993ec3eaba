/**
 * The worker threads of one scan. They are started only once the work has proved long, and those that
 * walked a tree go on to compare its files.
 */
import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism, devNull } from 'node:os';
import type * as workerThreads from 'node:worker_threads';
import { codeOf, messageOf } from '../errors.js';
import { measureSpareMemory } from '../files/address-space.js';
import type { ScanOptions } from './options.js';

type Threading = Pick<ScanOptions, 'jobs' | 'onWarning'>;

/** A thread takes about this long to start, so a scan that ends sooner is better off alone. */
const FIRST_WORKER_MILLISECONDS = 20;
const NEXT_WORKER_MILLISECONDS = 10;
/** Each thread costs some 15 MB, and with more than these the main thread is the bottleneck. */
const MAX_JOBS_BY_DEFAULT = 4;
/** A thread takes a few descriptors for itself, and the rest for the files that it compares. */
const DESCRIPTORS_PER_THREAD = 12;
/**
 * Under a limit on memory: the bytes that a worker takes, and those that the main thread may still come
 * to need. V8 reserves up to 512 MB for a thread's code, and malloc 64 MB for each thread that it serves.
 */
const MEMORY_NEEDS = [
  { kind: 'reserved', worker: 800e6, main: 800e6 },
  { kind: 'written', worker: 100e6, main: 300e6 },
] as const;

const OPTIONS: workerThreads.WorkerOptions = {
  // Left to inherit them, a worker would open this process's stdout and stderr.
  stdout: true,
  stderr: true,
  execArgv: [],
  // A worker's garbage dies young, and V8's default nursery would triple its footprint.
  resourceLimits: { maxYoungGenerationSizeMb: 6 },
};

let loaded: typeof workerThreads | undefined;

/** Loaded on first use, since a small scan needs no thread. */
export function threads(): typeof workerThreads {
  return (loaded ??= createRequire(import.meta.url)('node:worker_threads') as typeof workerThreads);
}

/** Whether `count` threads can run without leaving the scan short of open files. */
function hasRoomFor(count: number): boolean {
  const opened: number[] = [];
  try {
    while (opened.length < count * DESCRIPTORS_PER_THREAD) {
      opened.push(openSync(devNull, 'r'));
    }

    return true;
  } catch (error) {
    return !['EMFILE', 'ENFILE'].includes(codeOf(error) ?? '');
  } finally {
    for (const descriptor of opened) {
      closeSync(descriptor);
    }
  }
}

/** How many threads, counting the calling one, the limits on memory allow. */
function countAffordableThreads(): number {
  const workers = MEMORY_NEEDS.map(({ kind, worker, main }) =>
    Math.floor((measureSpareMemory(kind) - main) / worker),
  );
  return 1 + Math.max(0, Math.min(...workers));
}

export class WorkerPool {
  readonly #workers = new Set<workerThreads.Worker>();
  /** Counts the calling thread, and those that failed: a thread that dies is not replaced. */
  #threadsStarted = 1;
  #nextStart: number | undefined;
  /** Measured before the first worker starts, since a worker takes its memory some time later. */
  #affordable: number | undefined;

  constructor(
    private readonly threading: Threading,
    private readonly firstWorkerAfter = FIRST_WORKER_MILLISECONDS,
  ) {}

  /** Those that are alive. */
  get workers(): ReadonlySet<workerThreads.Worker> {
    return this.#workers;
  }

  /** To be called often, while there is work to share. It starts threads as the time spent allows. */
  grow(): void {
    const now = Date.now();
    if (now < (this.#nextStart ??= now + this.firstWorkerAfter)) {
      return;
    }

    const wanted = this.threading.jobs ?? Math.min(MAX_JOBS_BY_DEFAULT, availableParallelism());
    const jobs = Math.min(wanted, (this.#affordable ??= countAffordableThreads()));
    if (this.#threadsStarted < jobs && hasRoomFor(++this.#threadsStarted)) {
      this.#startWorker();
    }

    this.#nextStart = this.#threadsStarted < jobs ? now + NEXT_WORKER_MILLISECONDS : Infinity;
  }

  /** Further work starts threads afresh. */
  close(): void {
    for (const worker of this.#workers) {
      void worker.terminate();
    }

    this.#workers.clear();
    this.#threadsStarted = 1;
    this.#nextStart = undefined;
    this.#affordable = undefined;
  }

  #startWorker(): void {
    const onThreadLoss = (error: unknown): void => {
      this.threading.onWarning?.(
        `a thread was lost, and the others are doing its work: ${messageOf(error)}`,
      );
    };
    try {
      const worker = new (threads().Worker)(new URL('worker.cjs', import.meta.url), OPTIONS);
      const lose = (cause: unknown): void => {
        if (this.#workers.delete(worker)) {
          onThreadLoss(cause);
        }
      };

      worker.on('error', lose).on('exit', (code) => {
        lose(new Error(`it stopped with code ${String(code)}`));
      });
      this.#workers.add(worker);
    } catch (error) {
      onThreadLoss(error);
    }
  }
}
