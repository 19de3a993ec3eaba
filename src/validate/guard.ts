/**
 * Runs synchronous work so that Ctrl+C, or a pattern that backtracks for ever, can stop it. A guard
 * costs two threads, so one covers many items.
 */
import { Script, createContext, type Context } from 'node:vm';
import { Interrupted, codeOf } from '../errors.js';

export const TIMEOUT_SECONDS = 10;

let sandbox: { readonly script: Script; readonly context: Context } | undefined;

export interface Guard<T> {
  /** Whether to take over Ctrl+C while the work runs. */
  readonly interruptible: boolean;
  /** How long an item may take. */
  seconds(item: T): number;
  onTimeout(item: T): void;
}

export function guardedEach<T>(
  items: readonly T[],
  work: (item: T) => void,
  guard: Guard<T>,
): void {
  const { script, context } = (sandbox ??= {
    script: new Script('work()'),
    context: createContext({}),
  });
  let next = 0;
  for (let first; (first = items[next]) !== undefined;) {
    const [start, deadline] = [next, performance.now() + 100];
    // Each guard starts its items within a tenth of a second, so the last still has its full time.
    context.work = (): void => {
      do work(items[next] as T);
      while (
        ++next < items.length &&
        performance.now() < deadline &&
        guard.seconds(items[next] as T) <= guard.seconds(items[start] as T)
      );
    };
    try {
      script.runInContext(context, {
        breakOnSigint: guard.interruptible,
        timeout: Math.ceil(guard.seconds(first) * 1000) + 100,
      });
    } catch (error) {
      if (codeOf(error) === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw new Interrupted('SIGINT');
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      if (next < items.length) guard.onTimeout(items[next++] as T);
    } finally {
      context.work = undefined;
    }
  }
}
