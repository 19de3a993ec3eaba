/** The main thread's loop: it walks too, keeps the workers fed, and gives out the entries in order. */
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { IgnoreSetting } from '../git/ignore-rules.js';
import type { Entry } from '../snapshot/entry.js';
import type { ScanOptions } from './options.js';
import { WorkQueue } from './work-queue.js';
import { WalkWorkers } from './walk-workers.js';
import type { WorkerPool } from './worker-pool.js';
import { walk, type FolderWalk, type WalkOptions, type WithLines } from './walk.js';

/** Short, because the main thread also feeds the workers. */
const TURN_MILLISECONDS = 2;
/** How long timers and signals may be kept waiting. */
export const YIELD_MILLISECONDS = 10;

/** The main thread hands out work, takes a turn of its own, and returns whether it had any. */
function takeTurn(
  queue: WorkQueue,
  workers: WalkWorkers,
  options: WalkOptions,
  countLines: WithLines | undefined,
): boolean {
  workers.collect();
  const own = queue.takeTask();
  workers.assign(() => queue.takeTask());
  own?.finish(walk(options, own.slice, TURN_MILLISECONDS, countLines));
  return own !== undefined;
}

/** How to start git so that none outlives the walk, however that ends. */
function gitUntil(
  ended: AbortController,
  { env, signal, onGitRefusal }: ScanOptions,
): IgnoreSetting {
  return {
    env,
    onGitRefusal,
    signal: AbortSignal.any([ended.signal, ...(signal ? [signal] : [])]),
  };
}

export async function* walkTree(
  { options, start }: FolderWalk,
  pool: WorkerPool,
  scanOptions: ScanOptions,
  countLines: WithLines | undefined,
): AsyncGenerator<Entry[]> {
  const { signal, gitignore } = scanOptions;
  const queue = new WorkQueue(options, start);
  const workers = new WalkWorkers(options, pool);
  const ended = gitignore ? new AbortController() : undefined;
  const git = ended && gitUntil(ended, scanOptions);
  // Given out together, as each batch has a long way to go through generators.
  const ready: Entry[][] = [];
  let lastYield = Date.now();
  try {
    for (let turn = 0; ; turn++) {
      await queue.listFront(signal);
      if (git) {
        queue.openRepositories(git);
      }
      // Of many small folders, most are done before a worker could have joined.
      if (turn > 1) {
        workers.syncWithPool();
      }

      const hadWork = takeTurn(queue, workers, options, countLines);
      const batches = queue.takeEntries();
      ready.push(...batches);
      pool.grow();

      const isIdle = !hadWork && batches.length === 0;
      if (!isIdle && !queue.isEmpty && Math.abs(Date.now() - lastYield) <= YIELD_MILLISECONDS) {
        continue;
      }

      const batch = ([] as Entry[]).concat(...ready.splice(0));
      if (batch.length > 0) {
        yield batch;
      }
      if (queue.isEmpty) {
        break;
      }

      await (isIdle ? pause(1) : nextTurn());
      signal?.throwIfAborted();
      lastYield = Date.now();
    }
  } finally {
    ended?.abort();
    workers.close();
  }
}
