/** The main thread's loop: it walks too, keeps the workers fed, and gives out the entries in order. */
import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { hasRoomForThreads } from '../files/threads.js';
import type { Entry } from '../snapshot/entry.js';
import { Agenda } from './agenda.js';
import { Crew } from './crew.js';
import { walk, type WalkPlan, type Walked } from './walk.js';

/** Short, because the main thread also feeds the workers. */
const TURN_MILLISECONDS = 2;
/** How long timers and signals may be kept waiting. */
const BREATH_MILLISECONDS = 10;
/** A thread takes about this long to start, so a scan that ends sooner is better off alone. */
const HIRE_AFTER_MILLISECONDS = 25;
/** Each thread costs some 15 MB, and with more than these the main thread is the bottleneck. */
const MOST_JOBS_BY_DEFAULT = 4;

export interface Threading {
  readonly jobs?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onThreadLoss?: ((error: unknown) => void) | undefined;
}

export function defaultJobs(): number {
  return Math.min(MOST_JOBS_BY_DEFAULT, availableParallelism());
}

export async function* walkTree(
  plan: WalkPlan,
  start: Walked,
  { jobs = defaultJobs(), signal, onThreadLoss = () => undefined }: Threading,
): AsyncGenerator<Entry[]> {
  const agenda = new Agenda(plan, start);
  const crew = new Crew(plan, onThreadLoss);
  const started = Date.now();
  let breathed = started;
  let hired = 1;
  try {
    while (!agenda.isEmpty) {
      await agenda.listFront(signal);
      crew.collect();
      const own = agenda.takeErrand();
      crew.assign(() => agenda.takeErrand());
      own?.finish(walk(plan, own.stretch, TURN_MILLISECONDS));
      const batches = agenda.takeEntries();
      yield* batches;

      const now = Date.now();
      if (hired < jobs && now - started > HIRE_AFTER_MILLISECONDS + hired * BREATH_MILLISECONDS) {
        if (hasRoomForThreads(hired)) crew.hire();
        hired++;
      }
      const idle = !own && batches.length === 0;
      if (idle || Math.abs(now - breathed) > BREATH_MILLISECONDS) {
        await (idle ? pause(1) : nextTurn());
        signal?.throwIfAborted();
        breathed = Date.now();
      }
    }
  } finally {
    crew.dismiss();
  }
}
