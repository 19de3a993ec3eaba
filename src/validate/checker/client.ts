/** The main process's side of checking: hands out jobs, reads schemas for them, and words the limits. */
import { StocktakeError, OutputIsInput, isStocktakeError } from '../../errors.js';
import type { Environment } from '../../files/folders.js';
import { IsolatedProcess, MAX_MEGABYTES } from '../isolation/isolated-process.js';
import { formatSize } from '../../text/quantities.js';
import { plainError } from '../result.js';
import { SchemaLoader, type SchemaLoaderOptions } from '../schemas/loader.js';
import { NotCached } from '../schemas/schema-errors.js';
import {
  SMALL_FILE_BYTES,
  type Call,
  type CheckedFile,
  type CheckerInit,
  type FileJob,
  type PatternJob,
  type ReadReply,
  type Stage,
} from './protocol.js';

const SECONDS = 10;
/** A large file gets more time: as much as it would need at this speed. */
const SLOWEST_BYTES_A_SECOND = 250_000;

function describeLimit(exceeded: 'time' | 'memory', seconds: number): string {
  return exceeded === 'time'
    ? `longer than the limit of ${String(seconds)} seconds`
    : `more memory than there is, or than the limit of ${formatSize(MAX_MEGABYTES * 1e6)}`;
}

export class Checker {
  readonly #process: IsolatedProcess<CheckerInit, FileJob | PatternJob, Stage, Call>;
  readonly #loader: SchemaLoader;
  readonly #warned = new Set<string>();

  constructor(
    init: Omit<CheckerInit, 'tooCostly'>,
    private readonly options: SchemaLoaderOptions & { readonly env: Environment },
  ) {
    const tooCostly: string[] = [];
    this.#loader = new SchemaLoader(options);
    this.#process = new IsolatedProcess({
      script: new URL('checker.cjs', import.meta.url),
      env: options.env,
      signal: options.signal,
      init: () => ({ ...init, tooCostly }),
      onCall: (call) => this.#answer(call),
      // The schema is at fault, so the file is checked without it, and no other file waits for it again.
      retries(stage) {
        if (typeof stage !== 'object' || tooCostly.includes(stage.loading)) {
          return false;
        }

        tooCostly.push(stage.loading);
        return true;
      },
    });
  }

  async checkFile(job: FileJob): Promise<CheckedFile> {
    const seconds = SECONDS + Math.floor(job.size / SLOWEST_BYTES_A_SECOND);
    const outcome = await this.#process.run<CheckedFile>(job, seconds);
    if (outcome.kind === 'done') {
      return outcome.result;
    }

    const { exceeded, stage = job.size < SMALL_FILE_BYTES ? 'matching' : undefined } = outcome;
    const work = stage === 'matching' ? 'checking it against its schema' : 'parsing it';
    const cause =
      stage === 'matching' && exceeded === 'time'
        ? ', probably over a pattern that backtracks'
        : '';
    const message = `${work} took ${describeLimit(exceeded, seconds)}${cause}`;
    return {
      state: 'unchecked',
      reason: message,
      findings: [
        {
          path: job.path,
          line: 1,
          column: 1,
          severity: 'error',
          rule: 'limit',
          message,
          isFatal: true,
        },
      ],
    };
  }

  async testRegExp(pattern: RegExp, texts: readonly string[]): Promise<boolean[]> {
    const outcome = await this.#process.run<boolean[]>(
      { kind: 'pattern', pattern, texts },
      SECONDS,
    );
    if (outcome.kind === 'done') {
      return outcome.result;
    }
    throw new StocktakeError(
      `matching ${String(pattern)} took ${describeLimit(outcome.exceeded, SECONDS)}`,
      {
        code: 'rule_failed',
        hint: 'rewrite it without a repetition inside a repetition, such as (a+)+',
      },
    );
  }

  async close(): Promise<void> {
    await Promise.all([this.#process.close(), this.#loader.close()]);
  }

  async #answer(call: Call): Promise<ReadReply | undefined> {
    if (call.method === 'read') {
      return this.#read(call.url, call.mayFetch);
    }
    if (call.method === 'keep') {
      await this.#loader.keep(call.url);
    } else if (call.method === 'debug') {
      this.options.onDebug?.(call.message);
    } else if (!this.#warned.has(call.message)) {
      this.#warned.add(call.message);
      this.options.onWarning?.(call.message);
    }
    return undefined;
  }

  async #read(url: string, mayFetch: boolean): Promise<ReadReply> {
    try {
      return { kind: 'read', ...(await this.#loader.read(url, mayFetch)) };
    } catch (error) {
      this.options.signal?.throwIfAborted();
      if (error instanceof NotCached) {
        return { kind: 'not-cached' };
      }
      if (error instanceof OutputIsInput || !isStocktakeError(error)) {
        throw error;
      }
      return { kind: 'failed', error: plainError(error) };
    }
  }
}
