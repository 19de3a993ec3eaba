/** A thread of the pool. It joins each walk, and each round of comparing, that it is sent. */
import { parentPort } from 'node:worker_threads';
import type { WorkerInit } from './walk-workers.js';
import { workOn, type Round } from './digests/round.js';
import { withLines } from './lines/with-lines.js';
import { pack } from './packed-batch.js';
import { walk, type DirectorySlice } from './walk.js';

const TURN_MILLISECONDS = 8;

/** Walks each slice that it is sent, and answers in the same order. */
function joinWalk({ options, port }: WorkerInit): void {
  port.on('message', (slice: DirectorySlice) => {
    const packed = pack(walk(options, slice, TURN_MILLISECONDS, withLines));
    port.postMessage(packed, [packed.numbers.buffer]);
  });
  port.postMessage('ready');
}

parentPort?.on('message', (task: WorkerInit | Round) => {
  if ('port' in task) {
    joinWalk(task);
    return;
  }

  const steps = workOn(task);
  while (!steps.next().done) {
    // The pauses are for the main thread, which has other things to do.
  }
});
