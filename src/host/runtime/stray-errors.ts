/** Finds the hook that left an error behind, in a timer or in a promise that nobody waits for. */
import { AsyncLocalStorage } from 'node:async_hooks';
import { pathToFileURL } from 'node:url';

type Handler = (error: unknown) => void;

const current = new AsyncLocalStorage<Handler>();
const byFile = new Map<string, Handler>();

/** Errors that `work`, which is in `file`, causes after it has returned go to `onStray`. */
export function owningStrays<T>(file: string, onStray: Handler, work: () => T): T {
  byFile.set(file, onStray).set(pathToFileURL(file).href, onStray);
  return current.run(onStray, work);
}

/** For an uncaught error. False if no hook is known to have caused it. */
export function passToOwner(error: unknown): boolean {
  const stack = error instanceof Error ? (error.stack ?? '') : '';
  const handler = current.getStore() ?? [...byFile].find(([file]) => stack.includes(file))?.[1];
  handler?.(error);
  return handler !== undefined;
}
