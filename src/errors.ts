/** The failures that a user can do something about. Any other thrown value is a bug. */
import { getSystemErrorMap } from 'node:util';

export interface ErrorDetails {
  /** What to do next. */
  readonly hint?: string;
  /** A stable snake_case name, for scripts that read `--json`. */
  readonly code?: string;
  readonly cause?: unknown;
}

/** A registered symbol, so that the errors of another installed copy of the SDK count as ours. */
const BRAND = Symbol.for('stocktake.error');

/** Something could not be read, written or fetched. Exit code 1. */
export class StocktakeError extends Error {
  readonly exitCode: number = 1;
  readonly code: string;
  readonly hint: string | undefined;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = details.code ?? 'failed';
    this.hint = details.hint;
    Object.defineProperty(this, BRAND, { value: true });
  }
}

/** The command line, or the content of an input, is wrong. Exit code 2. */
export class UsageError extends StocktakeError {
  override readonly exitCode: number = 2;

  constructor(message: string, details: ErrorDetails = {}) {
    super(message, { ...details, code: details.code ?? 'usage' });
  }
}

/**
 * Thrown by a parser or a callback. The message follows the parameter and its value. It may continue that
 * sentence (`is not a size`), or be one of its own (`Only letters are allowed.`).
 */
export class BadParameter extends UsageError {
  constructor(message: string, details: Omit<ErrorDetails, 'code'> = {}) {
    super(message, { ...details, code: 'bad_parameter' });
  }
}

/** The run would write over a file that it reads. It must stop, and not go on with other files. */
export class OutputIsInput extends UsageError {}

const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 } as const;
export type StopSignal = keyof typeof SIGNAL_EXIT_CODES;

/** Ctrl+C, or a request to stop. */
export class Interrupted extends StocktakeError {
  override readonly exitCode: number;

  constructor(signal: StopSignal) {
    super('interrupted', { code: 'interrupted' });
    this.exitCode = SIGNAL_EXIT_CODES[signal];
  }
}

/** `context.exit()`. */
export class Exit extends StocktakeError {
  constructor(override readonly exitCode: number) {
    super(`exited with code ${String(exitCode)}`, { code: 'exit' });
  }
}

/** Whoever was reading stdout has had enough, which is no failure. */
export class ReaderGone extends StocktakeError {
  override readonly exitCode: number = 0;

  constructor() {
    super('the reader closed the pipe', { code: 'reader_gone' });
  }
}

export function isStocktakeError(error: unknown): error is StocktakeError {
  return error instanceof Error && BRAND in error;
}

export interface OclifError extends Error {
  readonly oclif: { readonly exit?: number | false };
  readonly suggestions?: readonly string[];
}

export function isOclifError(error: unknown): error is OclifError {
  return error instanceof Error && 'oclif' in error && typeof error.oclif === 'object';
}

/** The `code` of a Node.js error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const coded = typeof error === 'object' && error !== null && 'code' in error;
  return coded && typeof error.code === 'string' ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

interface Explanation {
  readonly code: string;
  readonly cause: string;
  readonly hint: string;
}

const FREE_SPACE = 'free some space, or write somewhere else';
const DENIED: Explanation = {
  code: 'permission_denied',
  cause: 'permission denied',
  hint: 'check the permissions of the path and of the folders above it',
};
const TOO_MANY_FILES: Explanation = {
  code: 'too_many_open_files',
  cause: 'too many open files',
  hint: 'raise the limit with "ulimit -n"',
};

const EXPLANATIONS: Readonly<Record<string, Explanation>> = {
  ENOENT: {
    code: 'not_found',
    cause: 'no such file or folder',
    hint: 'check the spelling of the path, and the folder you are in',
  },
  ENOTDIR: {
    code: 'not_found',
    cause: 'a part of the path is not a folder',
    hint: 'check the spelling of the path',
  },
  EISDIR: { code: 'is_a_folder', cause: 'it is a folder', hint: 'name a file' },
  EACCES: DENIED,
  EPERM: DENIED,
  EROFS: { code: 'read_only', cause: 'the file system is read-only', hint: 'write somewhere else' },
  ENOSPC: { code: 'no_space', cause: 'no space left on the device', hint: FREE_SPACE },
  EDQUOT: { code: 'no_space', cause: 'the disk quota is used up', hint: FREE_SPACE },
  EFBIG: {
    code: 'no_space',
    cause: 'the file is larger than the system allows',
    hint: 'check "ulimit -f", or write somewhere else',
  },
  ELOOP: { code: 'io', cause: 'its symbolic links form a loop', hint: 'fix the links' },
  ENAMETOOLONG: {
    code: 'io',
    cause: 'the path is too long',
    hint: 'run the command from a folder nearer to it',
  },
  // Ours, which a walk records for an entry as it does the system's.
  git_timeout: {
    code: 'git_timeout',
    cause: 'git did not answer in time',
    hint: 'look for a named pipe in place of a .gitignore, or of a file in .git',
  },
  git_killed: {
    code: 'git_failed',
    cause: 'git was ended by a signal',
    hint: 'check that "git status" works there, then try again',
  },
  costly_pattern: {
    code: 'costly_pattern',
    cause: 'a pattern has too many "**" to be matched against so deep a path',
    hint: 'look in .gitignore and in the globs that are given',
  },
  EMFILE: TOO_MANY_FILES,
  ENFILE: TOO_MANY_FILES,
};

/** A system error code in plain words. */
export function explainCode(code: string): string {
  const known = EXPLANATIONS[code]?.cause;
  return known ?? [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1] ?? code;
}

/** Explains a failed system call. `attempt` completes "cannot ...": `read "a.json"`. */
export function ioError(attempt: string, cause: unknown, hint?: string): StocktakeError {
  if (isStocktakeError(cause)) {
    return cause;
  }

  const code = codeOf(cause);
  const known = EXPLANATIONS[code ?? ''];
  const reason = code?.startsWith('ERR_') === false ? explainCode(code) : messageOf(cause);
  return new StocktakeError(`cannot ${attempt}: ${reason}`, {
    code: known?.code ?? 'io',
    hint: hint ?? known?.hint ?? 'check the path and its device, then try again',
    cause,
  });
}
