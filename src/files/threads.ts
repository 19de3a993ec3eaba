import { Worker, type WorkerOptions } from 'node:worker_threads';

/** Starts one of the scripts that the build puts in `dist/threads`. */
export function startThread(name: 'walk' | 'digest', options: WorkerOptions): Worker {
  // Left to inherit them, a worker would open this process's stdout and stderr.
  const apart = { stdout: true, stderr: true, execArgv: [] };
  return new Worker(new URL(`threads/${name}.js`, import.meta.url), { ...apart, ...options });
}
