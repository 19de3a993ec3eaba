/** The main thread's loop: it walks too, keeps the workers fed, and gives out the entries in order. */
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Entry } from '../snapshot/entry.js';
import type { ScanSetting } from './options.js';
import { WorkQueue } from './work-queue.js';
import { WalkWorkers } from './walk-workers.js';
import type { WorkerPool } from './worker-pool.js';
import { walk, type WalkOptions, type Walked, type WithLines } from './walk.js';

/** Short, because the main thread also feeds the workers. */
const TURN_MILLISECONDS = 2;
/** How long timers and signals may be kept waiting. */
export const YIELD_MILLISECONDS = 10;

export async function* walkTree(
  plan: WalkOptions,
  start: Walked,
  pool: WorkerPool,
  { env, signal, gitignore, onGitRefusal }: ScanSetting,
  countLines: WithLines | undefined,
): AsyncGenerator<Entry[]> {
  const queue = new WorkQueue(plan, start);
  const workers = new WalkWorkers(plan, pool);
  // No git outlives the walk, however that ends.
  const ended = gitignore ? new AbortController() : undefined;
  const git = ended && {
    env,
    onGitRefusal,
    signal: AbortSignal.any([ended.signal, ...(signal ? [signal] : [])]),
  };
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

      workers.collect();
      const own = queue.takeTask();
      workers.assign(() => queue.takeTask());
      own?.finish(walk(plan, own.slice, TURN_MILLISECONDS, countLines));
      const batches = queue.takeEntries();
      ready.push(...batches);

      const now = Date.now();
      pool.grow();
      const idle = !own && batches.length === 0;
      if (idle || queue.isEmpty || Math.abs(now - lastYield) > YIELD_MILLISECONDS) {
        const batch = ([] as Entry[]).concat(...ready.splice(0));
        if (batch.length > 0) {
          yield batch;
        }
        if (queue.isEmpty) {
          break;
        }

        await (idle ? pause(1) : nextTurn());
        signal?.throwIfAborted();
        lastYield = Date.now();
      }
    }
  } finally {
    ended?.abort();
    workers.close();
  }
}
