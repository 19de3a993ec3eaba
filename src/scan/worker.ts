/** A thread of the pool. It joins each walk, and each round of comparing, that it is sent. */
import { parentPort } from 'node:worker_threads';
import type { Briefing } from './crew.js';
import { workOn, type Round } from './digests/round.js';
import { pack } from './parcel.js';
import { walk, type Stretch } from './walk.js';

const TURN_MILLISECONDS = 8;

/** Walks each stretch that it is sent, and answers in the same order. */
function joinWalk({ plan, port }: Briefing): void {
  port.on('message', (stretch: Stretch) => {
    const parcel = pack(walk(plan, stretch, TURN_MILLISECONDS));
    port.postMessage(parcel, [parcel.numbers.buffer]);
  });
  port.postMessage('ready');
}

parentPort?.on('message', (task: Briefing | Round) => {
  if ('plan' in task) joinWalk(task);
  else for (const steps = workOn(task); !steps.next().done;);
});
