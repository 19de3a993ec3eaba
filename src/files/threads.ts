import { closeSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { devNull } from 'node:os';
import type * as workerThreads from 'node:worker_threads';
import { codeOf } from '../errors.js';

let loaded: typeof workerThreads | undefined;

/** Loaded on first use, since a small scan needs no thread. */
export function threads(): typeof workerThreads {
  return (loaded ??= createRequire(import.meta.url)('node:worker_threads') as typeof workerThreads);
}

/** Starts one of the scripts that the build puts in `dist/threads`. */
export function startThread(
  name: 'walk' | 'digest',
  options: workerThreads.WorkerOptions,
): workerThreads.Worker {
  // Left to inherit them, a worker would open this process's stdout and stderr.
  const apart = { stdout: true, stderr: true, execArgv: [] };
  return new (threads().Worker)(new URL(`threads/${name}.js`, import.meta.url), {
    ...apart,
    ...options,
  });
}

/** A thread takes a few descriptors for itself, and a few for the files that it reads. */
const DESCRIPTORS_PER_THREAD = 12;

/** Whether `count` threads can start without leaving the scan short of open files. */
export function hasRoomForThreads(count: number): boolean {
  const opened: number[] = [];
  try {
    while (opened.length < (count + 1) * DESCRIPTORS_PER_THREAD)
      opened.push(openSync(devNull, 'r'));
    return true;
  } catch (error) {
    return !['EMFILE', 'ENFILE'].includes(codeOf(error) ?? '');
  } finally {
    for (const descriptor of opened) closeSync(descriptor);
  }
}
