/** Lets one process at a time read, change and write a file, so that no change is lost. */
import { mkdirSync, rmSync, statSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';

/** An edit takes a fraction of this, so an older lock belongs to a process that was killed. */
const STALE_MILLISECONDS = 10_000;

function tryLock(lock: string): boolean {
  try {
    mkdirSync(lock);
    return true;
  } catch (error) {
    // Whatever else is wrong with the folder, the write itself will say.
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') {
      return true;
    }

    const taken = statSync(lock, { throwIfNoEntry: false })?.mtimeMs;
    if (taken !== undefined && Math.abs(Date.now() - taken) > STALE_MILLISECONDS) {
      rmSync(lock, { recursive: true, force: true });
    }
    return false;
  }
}

export async function withLock<T>(
  path: string,
  signal: AbortSignal,
  work: () => Promise<T>,
): Promise<T> {
  const lock = `${path}.lock`;
  while (!tryLock(lock)) {
    await pause(10 + Math.random() * 30, undefined, { signal });
  }

  try {
    return await work();
  } finally {
    rmSync(lock, { recursive: true, force: true });
  }
}
