/** A hashing thread. */
import { workerData } from 'node:worker_threads';
import { workOn, type Round } from './round.js';

for (const steps = workOn(workerData as Round); !steps.next().done;);
