import { createRequire } from 'node:module';
import type * as workerThreads from 'node:worker_threads';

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
