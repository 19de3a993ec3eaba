/** The other end of an `IsolatedProcess`. */
import { createRequire } from 'node:module';
import type * as workerThreads from 'node:worker_threads';
import { measureSpareMemory } from '../../files/address-space.js';
import type { ToChild, ToParent } from './messages.js';

export interface Parent<Stage, Call> {
  /** Says what the job turns to now, and starts its clock afresh. */
  announce(stage: Stage): Promise<void>;
  /** Whether the running job has done so. */
  hasAnnounced(): boolean;
  call(call: Call): Promise<unknown>;
}

/** The thread that watches the parent runs one line, so it needs none of the room that V8 would reserve. */
const WATCHER_LIMITS = { codeRangeSizeMb: 16 };
/** With less address space than this to spare, the jobs need it more. */
const WATCHER_BYTES = 500e6;

/** If the parent is killed outright, nobody is left to end a job that never returns. */
function dieWithParent(parent: number): void {
  if (measureSpareMemory('reserved') < WATCHER_BYTES) {
    return;
  }

  const { Worker } = createRequire(import.meta.url)('node:worker_threads') as typeof workerThreads;
  const watch = `setInterval(() => process.ppid === ${String(parent)} || process.kill(process.pid, 'SIGKILL'), 1000)`;
  try {
    const options = { eval: true, execArgv: [], resourceLimits: WATCHER_LIMITS };
    new Worker(watch, options).on('error', () => undefined).unref();
  } catch {
    // The system allows no further thread, and the jobs can be done without this one.
  }
}

export function serve<Stage, Call>(
  // The parent decides the types of `init` and of a job.
  start: (init: never, parent: Parent<Stage, Call>) => (job: never) => Promise<unknown>,
): void {
  const { ppid } = process;
  let work: ((job: never) => Promise<unknown>) | undefined;
  let onReply: ((reply: unknown) => void) | undefined;
  let isWatched = false;
  let hasAnnounced = false;

  // Each message is on its way before more work starts, so that a limit is blamed on the right job.
  const send = (message: ToParent<Stage, Call>): Promise<void> =>
    new Promise((resolve) => {
      process.send?.(message, undefined, undefined, () => {
        resolve();
      });
    });
  const parent: Parent<Stage, Call> = {
    announce(stage) {
      if (!isWatched) {
        dieWithParent(ppid);
      }

      isWatched = true;
      hasAnnounced = true;
      return send({ type: 'stage', stage });
    },
    hasAnnounced: () => hasAnnounced,
    call: (call) =>
      new Promise((resolve) => {
        onReply = resolve;
        void send({ type: 'call', call });
      }),
  };
  const perform = async (job: never): Promise<void> => {
    hasAnnounced = false;
    try {
      await send({ type: 'result', result: await work?.(job) });
    } catch (error) {
      await send({ type: 'bug', error: error instanceof Error ? error : new Error(String(error)) });
    }
  };

  let queue = send({ type: 'ready' });
  process.on('disconnect', () => process.exit());
  process.on('message', (message: ToChild<never, never>) => {
    if (message.type === 'init') {
      work = start(message.init, parent);
    } else if (message.type === 'reply') {
      onReply?.(message.reply);
    } else {
      for (const job of message.jobs) {
        queue = queue.then(() => perform(job));
      }
    }
  });
}
