/** A scan thread: walks each stretch that it is sent, and answers in the same order. */
import { workerData } from 'node:worker_threads';
import type { WorkerSetup } from './crew.js';
import { pack } from './parcel.js';
import { walk, type Stretch } from './walk.js';

const TURN_MILLISECONDS = 8;
const { plan, port } = workerData as WorkerSetup;

port.on('message', (stretch: Stretch) => {
  const parcel = pack(walk(plan, stretch, TURN_MILLISECONDS));
  port.postMessage(parcel, [parcel.numbers.buffer]);
});
port.postMessage('ready');
