/** The main thread's loop: it walks too, keeps the workers fed, and gives out the entries in order. */
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import type { Entry } from '../snapshot/entry.js';
import { Agenda } from './agenda.js';
import { Crew } from './crew.js';
import type { Pool } from './pool.js';
import { walk, type WalkPlan, type Walked } from './walk.js';

/** Short, because the main thread also feeds the workers. */
const TURN_MILLISECONDS = 2;
/** How long timers and signals may be kept waiting. */
export const BREATH_MILLISECONDS = 10;

export async function* walkTree(
  plan: WalkPlan,
  start: Walked,
  pool: Pool,
  signal: AbortSignal | undefined,
): AsyncGenerator<Entry[]> {
  const agenda = new Agenda(plan, start);
  const crew = new Crew(plan, pool);
  let breathed = Date.now();
  try {
    while (!agenda.isEmpty) {
      await agenda.listFront(signal);
      crew.muster();
      crew.collect();
      const own = agenda.takeErrand();
      crew.assign(() => agenda.takeErrand());
      own?.finish(walk(plan, own.stretch, TURN_MILLISECONDS));
      const batches = agenda.takeEntries();
      yield* batches;

      const now = Date.now();
      pool.grow();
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
