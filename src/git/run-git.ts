/** The one place that starts git. A repository may come from anyone, so its config runs nothing. */
import { spawn, type ChildProcess } from 'node:child_process';
import { type StocktakeError, codeOf, ioError } from '../errors.js';
import type { Environment } from '../files/folders.js';
import { findProgram, withSafeSearch } from '../files/programs.js';
import { quote } from '../text/escape.js';
import { nameFromBytes } from '../text/names.js';
import {
  GitFailed,
  GitTooOld,
  NOT_INSTALLED,
  findOldVersion,
  isDistrusted,
  isRefusal,
} from './failures.js';

export { GitFailed };

export interface GitSetting {
  readonly env: Environment;
  readonly signal?: AbortSignal | undefined;
}

/** A git hook sets these for its own repository, which need not be the one that we ask about. */
const LOCATING = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR'];
/** A config can name a program as its file monitor. */
const SAFE_OPTIONS = ['-c', 'core.fsmonitor='];
/** For an object that a partial clone lacks, git would start the helper that the config names. */
const SAFE_VARIABLES = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: '', GIT_OPTIONAL_LOCKS: '0' };

/** A repository can make git wait for ever, with a pipe in place of one of its files. */
const MAX_SECONDS = 20;
const MAX_STDERR_BYTES = 1_000_000;
/** With any other error in starting it, there is a git, and we do not know what it would say. */
const NO_GIT = ['ENOENT', 'EACCES'];

/** An exit code, the signal that ended git, or why it did not start. */
type Exit = number | NodeJS.Signals | Error;

function variablesOf(env: Environment): Environment {
  const inherited = Object.entries(withSafeSearch(env)).filter(
    ([name]) => !LOCATING.includes(name),
  );
  // Some of git's messages are read, so they must not be translated.
  return { ...Object.fromEntries(inherited), ...SAFE_VARIABLES, LC_ALL: 'C' };
}

function unanswered(folder: string, cause: unknown): StocktakeError {
  const hint =
    codeOf(cause) === 'EAGAIN' ? 'raise the limit on processes with "ulimit -u"' : undefined;
  return ioError(`read the repository ${quote(folder)}`, cause, hint);
}

function reasonOf(error: Error | undefined, stderr: string): string {
  if (codeOf(error) === 'ENOENT') {
    return NOT_INSTALLED;
  }

  const lines = stderr.trim().split('\n');
  return error?.message ?? lines.find((line) => line.startsWith('fatal: ')) ?? lines[0] ?? '';
}

function startGit(words: readonly string[], { env, signal }: GitSetting): ChildProcess | undefined {
  const program = findProgram('git', env);
  if (program === undefined) {
    return undefined;
  }

  return spawn(program, words, {
    argv0: 'git',
    env: variablesOf(env),
    // Its own signal: Node.js warns of over ten listeners, and leaves one if git cannot start.
    signal: signal && AbortSignal.any([signal]),
    killSignal: 'SIGKILL',
  });
}

function waitForExit(child: ChildProcess | undefined): Promise<Exit> {
  if (!child) {
    return Promise.resolve(Object.assign(new Error(NOT_INSTALLED), { code: 'ENOENT' }));
  }

  return new Promise((resolve) =>
    child.on('error', resolve).on('close', (code, signal) => {
      resolve(code ?? signal ?? 'SIGKILL');
    }),
  );
}

/** Empty if git does not say. */
async function askVersion(setting: GitSetting): Promise<string> {
  const child = startGit(['--version'], setting);
  const timer = setTimeout(() => child?.kill('SIGKILL'), MAX_SECONDS * 1000);
  let output = '';
  child?.stdout?.on('data', (chunk: Buffer) => (output += chunk.toString()));

  await waitForExit(child);
  clearTimeout(timer);
  setting.signal?.throwIfAborted();
  return output;
}

/** To compare a file, git would pass it through whatever program the repository's config names. */
export function withoutFilters(folder: string, configKeys: Iterable<string>): string[] {
  return [...configKeys]
    .filter((key) => /^filter\..*\.(clean|process|required)$/s.test(key))
    .flatMap((key) => {
      if (key.includes('=') || !key.isWellFormed()) {
        throw new GitFailed(folder, `its setting ${quote(key)} cannot be turned off`);
      }
      return ['-c', `${key}=`];
    });
}

/** A git that is read as it writes. It may run for any time, provided that it keeps answering. */
export class GitProcess {
  /** Undefined if there is no git. It has no streams if the system had no descriptors left. */
  readonly #child: ChildProcess | undefined;
  readonly #chunks: AsyncIterator<Buffer, undefined> | undefined;
  readonly #exit: Promise<Exit>;
  readonly #stderr: Buffer[] = [];

  constructor(
    private readonly folder: string,
    private readonly setting: GitSetting,
    private readonly words: readonly string[],
  ) {
    const child = startGit([...SAFE_OPTIONS, '-C', folder, ...words], setting);
    let length = 0;
    child?.stderr?.on('data', (chunk: Buffer) => {
      if ((length += chunk.length) <= MAX_STDERR_BYTES) {
        this.#stderr.push(chunk);
      }
    });
    // If git has gone, the next read says why.
    child?.stdin?.on('error', () => undefined);
    // Node.js throws away the output of an ended process that has no reader yet.
    child?.stdout?.on('readable', () => undefined);
    this.#child = child;
    this.#chunks = child?.stdout?.[Symbol.asyncIterator]();
    this.#exit = waitForExit(child);
  }

  get stderr(): string {
    return nameFromBytes(Buffer.concat(this.#stderr));
  }

  write(data: string): void {
    this.#child?.stdin?.write(data);
  }

  /** The next piece of the output, or undefined once git has ended well. */
  async read(): Promise<Buffer | undefined> {
    const timer = setTimeout(() => this.#child?.kill('SIGKILL'), MAX_SECONDS * 1000);
    try {
      const chunk = (await this.#chunks?.next())?.value;
      if (chunk) {
        return chunk;
      }

      const exit = await this.#exit;
      this.setting.signal?.throwIfAborted();
      if (exit === 0) {
        return undefined;
      }
      throw await this.#explainExit(exit);
    } finally {
      clearTimeout(timer);
    }
  }

  /** The output, in batches of the records that `separator` ends. Leaving early stops git. */
  async *records(separator: '\0' | '\n'): AsyncGenerator<string[]> {
    let rest: Buffer = Buffer.alloc(0);
    try {
      for (let chunk; (chunk = await this.read());) {
        const data = Buffer.concat([rest, chunk]);
        const end = data.lastIndexOf(separator);
        rest = data.subarray(end + 1);
        if (end !== -1) {
          yield nameFromBytes(data.subarray(0, end)).split(separator);
        }
      }
    } finally {
      this.stop();
    }
  }

  async allRecords(separator: '\0' | '\n'): Promise<string[]> {
    const batches: string[][] = [];
    for await (const batch of this.records(separator)) {
      batches.push(batch);
    }

    return batches.flat();
  }

  /** Undefined if git refuses, or is not installed. One that is too old is still an error. */
  async allRecordsUnlessFailed(separator: '\0' | '\n'): Promise<string[] | undefined> {
    try {
      return await this.allRecords(separator);
    } catch (error) {
      if (isRefusal(error)) {
        return undefined;
      }
      throw error;
    }
  }

  stop(): void {
    this.#child?.kill('SIGKILL');
    this.#child?.stdout?.destroy();
  }

  async #explainExit(exit: Exit): Promise<StocktakeError> {
    if (this.#child?.killed) {
      return unanswered(this.folder, { code: 'git_timeout' });
    }
    if (typeof exit === 'string') {
      return unanswered(this.folder, { code: 'git_killed' });
    }
    if (typeof exit === 'number') {
      return this.#explainRefusal(exit);
    }

    return NO_GIT.includes(codeOf(exit) ?? '')
      ? new GitFailed(this.folder, reasonOf(exit, this.stderr))
      : unanswered(this.folder, exit);
  }

  /** The version is asked for only now, so that a run in which all goes well starts no further process. */
  async #explainRefusal(exitCode: number): Promise<GitFailed> {
    const reason = reasonOf(undefined, this.stderr);
    const isUnsetKey = exitCode === 1 && this.words[0] === 'config';
    if (isUnsetKey || isDistrusted(reason)) {
      return new GitFailed(this.folder, reason);
    }

    const oldVersion = findOldVersion(await askVersion(this.setting));
    return oldVersion === undefined
      ? new GitFailed(this.folder, reason)
      : new GitTooOld(this.folder, oldVersion, reason);
  }
}
