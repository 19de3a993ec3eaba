/**
 * Runs untrusted work in another process, one job at a time, within limits on time and memory. A thread
 * would start sooner, but cannot be stopped inside `JSON.parse`, and can run the whole process out of memory.
 */
import { fork, type ChildProcess } from 'node:child_process';
import { ioError } from '../../errors.js';
import type { Environment } from '../../files/folders.js';
import type { ToChild, ToParent } from './messages.js';

export const MAX_MEGABYTES = 2000;
/** Enough for a schema that recurses through the deepest document, and half of what the system gives. */
const STACK_KILOBYTES = 3900;
const TICK_SECONDS = 0.25;
const STARTING = 'start the process that checks files';
const LIMITS_HINT = 'check the limits on processes and on memory, which "ulimit -a" lists';

export type Outcome<Result, Stage> =
  | { readonly kind: 'done'; readonly result: Result }
  /** `stage` is the last that the job announced. */
  | {
      readonly kind: 'stopped';
      readonly exceeded: 'time' | 'memory';
      readonly stage: Stage | undefined;
    };

export interface IsolationOptions<Init, Stage, Call> {
  readonly script: URL;
  readonly env: Environment;
  readonly signal?: AbortSignal | undefined;
  /** Called for each new process: one that passes a limit is killed and replaced. */
  init(): Init;
  /** Answers the job. Its clock stands still meanwhile. What this throws fails every job. */
  onCall(call: Call): Promise<unknown>;
  /** Whether a job that passed a limit at this stage is to be run again. */
  retries(stage: Stage | undefined): boolean;
}

interface Waiting<Job, Stage> {
  readonly job: Job;
  readonly seconds: number;
  resolve(outcome: Outcome<never, Stage>): void;
  reject(error: unknown): void;
}

export class IsolatedProcess<Init, Job, Stage, Call> {
  /** The first is the one that is running. */
  readonly #waiting: Waiting<Job, Stage>[] = [];
  readonly #clock: NodeJS.Timeout;
  #unsent: Job[] = [];
  #child: ChildProcess | undefined;
  #stage: Stage | undefined;
  /** Counted in ticks, so that time for which this process was busy or suspended is not held against a job. */
  #elapsed = 0;
  #isAnswering = false;
  /** Until the process has said so, no job can be blamed for what happens to it. */
  #isReady = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(private readonly options: IsolationOptions<Init, Stage, Call>) {
    options.signal?.throwIfAborted();
    this.#start();
    this.#clock = setInterval(this.#tick, TICK_SECONDS * 1000).unref();
    options.signal?.addEventListener('abort', this.#abort);
  }

  /** `seconds` is the limit for each stage of the job. */
  async run<Result>(job: Job, seconds: number): Promise<Outcome<Result, Stage>> {
    if (this.#failure) {
      throw this.#failure.error;
    }
    return new Promise((resolve, reject) => {
      this.#waiting.push({ job, seconds, resolve, reject });
      this.#clock.ref();
      // A message costs as much as a small job, so those that come together go together.
      if (this.#unsent.push(job) === 1) {
        setImmediate(this.#sendJobs);
      }
    });
  }

  async close(): Promise<void> {
    const child = this.#child;
    this.#fail(new Error('the isolated process was closed'));
    if (child?.pid === undefined || child.exitCode !== null || child.signalCode !== null) {
      return;
    }

    child.ref();
    await new Promise((resolve) => child.once('exit', resolve));
  }

  readonly #abort = (): void => {
    this.#fail(this.options.signal?.reason);
  };

  readonly #tick = (): void => {
    const [running] = this.#waiting;
    if (!running || this.#isAnswering) {
      return;
    }

    this.#elapsed += TICK_SECONDS;
    if (this.#elapsed > running.seconds) {
      this.#replace('time');
    }
  };

  #start(): void {
    const child = fork(this.options.script, {
      execArgv: [
        `--max-old-space-size=${String(MAX_MEGABYTES)}`,
        `--stack-size=${String(STACK_KILOBYTES)}`,
      ],
      // It makes no connection, and loading certificates would double its start-up time.
      env: { ...this.options.env, NODE_EXTRA_CA_CERTS: undefined },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      serialization: 'advanced',
    });
    this.#child = child;
    this.#isReady = false;
    // The clock keeps this process alive while there is work.
    child.unref();
    child.on('message', (message: ToParent<Stage, Call>) => {
      if (child === this.#child) {
        this.#receive(message);
      }
    });
    child.channel?.unref();
    child.on('error', (error) => {
      this.#fail(ioError(STARTING, error, LIMITS_HINT));
    });
    child.on('close', (code, signal) => {
      // Ctrl+C reaches both processes, and ours must get the chance to hear it first.
      setTimeout(() => {
        if (child !== this.#child) {
          return;
        }
        // V8 aborts, or the kernel kills.
        if (code === 134 || ['SIGABRT', 'SIGKILL', 'SIGTRAP', 'SIGSEGV'].includes(signal ?? '')) {
          this.#replace('memory');
        } else {
          this.#fail(
            ioError(
              'check files',
              new Error(`their process ended with ${signal ?? String(code)}`),
              'try again',
            ),
          );
        }
      }, 50);
    });
    this.#send({ type: 'init', init: this.options.init() });
    this.#unsent = this.#waiting.map(({ job }) => job);
    this.#sendJobs();
  }

  readonly #sendJobs = (): void => {
    if (this.#unsent.length > 0) {
      this.#send({ type: 'jobs', jobs: this.#unsent.splice(0) });
    }
  };

  #send(message: ToChild<Init, Job>): void {
    // If the process has gone, its "close" event says so.
    if (this.#child?.connected) {
      this.#child.send(message, () => undefined);
    }
  }

  #receive(message: ToParent<Stage, Call>): void {
    switch (message.type) {
      case 'ready':
        this.#isReady = true;
        break;
      case 'bug':
        this.#fail(message.error);
        break;
      case 'result':
        this.#next()?.resolve({ kind: 'done', result: message.result as never });
        break;
      case 'call':
        void this.#answer(message.call);
        break;
      case 'stage':
        [this.#stage, this.#elapsed] = [message.stage, 0];
    }
  }

  async #answer(call: Call): Promise<void> {
    const child = this.#child;
    this.#isAnswering = true;
    try {
      const reply = await this.options.onCall(call);
      if (child === this.#child) {
        this.#send({ type: 'reply', reply });
      }
    } catch (error) {
      this.#fail(error);
    } finally {
      this.#isAnswering = false;
    }
  }

  #next(): Waiting<Job, Stage> | undefined {
    [this.#stage, this.#elapsed] = [undefined, 0];
    if (this.#waiting.length <= 1) {
      this.#clock.unref();
    }
    return this.#waiting.shift();
  }

  #replace(exceeded: 'time' | 'memory'): void {
    if (!this.#isReady) {
      const reason = exceeded === 'time' ? 'it did not answer' : 'it ended at once';
      this.#fail(ioError(STARTING, new Error(reason), LIMITS_HINT));
      return;
    }

    this.#child?.kill('SIGKILL');
    const stage = this.#stage;
    if (this.options.retries(stage)) {
      [this.#stage, this.#elapsed] = [undefined, 0];
    } else {
      this.#next()?.resolve({ kind: 'stopped', exceeded, stage });
    }

    this.#start();
  }

  #fail(error: unknown): void {
    this.#failure ??= { error };
    this.#child?.kill('SIGKILL');
    this.#child = undefined;
    clearInterval(this.#clock);
    this.options.signal?.removeEventListener('abort', this.#abort);
    for (const waiting of this.#waiting.splice(0)) {
      waiting.reject(error);
    }
  }
}
