/** Why git gives no answer, and the cure for each reason that has one. */
import { StocktakeError } from '../errors.js';
import { quote } from '../text/escape.js';
import { shellWord } from '../text/shell.js';

/** The first in which "rev-parse" takes "--end-of-options". */
const LEAST = { major: 2, minor: 30 };
const LEAST_VERSION = `${String(LEAST.major)}.${String(LEAST.minor)}`;

export const NOT_INSTALLED = 'git is not installed';
const TOO_OLD = `is older than ${LEAST_VERSION}`;
/** The second wording is that of the first releases that checked the owner. */
const DISTRUSTED = /dubious ownership(?: in repository at '(.*)')?|unsafe repository \('(.*)' is/;

export function isDistrusted(reason: string): boolean {
  return DISTRUSTED.test(reason);
}

function findCure(folder: string, reason: string): string {
  const distrusted = DISTRUSTED.exec(reason);
  if (distrusted) {
    // Git compares the setting with its own spelling of the path.
    const path = distrusted[1] ?? distrusted[2] ?? folder;
    return `if you trust its owner, run: git config --global --add safe.directory ${shellWord(path)}`;
  }

  if (reason === NOT_INSTALLED || reason.includes(TOO_OLD)) {
    return `install git ${LEAST_VERSION} or later, in a folder on the PATH`;
  }
  return 'check that "git status" works there';
}

/** Git has refused, or there is none. */
export class GitFailed extends StocktakeError {
  constructor(
    folder: string,
    readonly reason: string,
  ) {
    super(`git cannot read the repository ${quote(folder)}: ${reason.replace(/^fatal: /, '')}`, {
      code: 'git_failed',
      hint: findCure(folder, reason),
    });
  }
}

/** Such a git may not have understood the question, so its refusal must not be taken for a "no". */
export class GitTooOld extends GitFailed {
  constructor(folder: string, version: string, reason: string) {
    const said = reason && ` (it said: ${reason})`;
    super(folder, `git ${version} ${TOO_OLD}, the least that stocktake needs${said}`);
  }
}

/** The version in the output of `git --version`, if it is too old. */
export function findOldVersion(output: string): string | undefined {
  const [version, major, minor] = /(\d+)\.(\d+)(?:\.\d+)?/.exec(output) ?? [];
  const difference = Number(major) - LEAST.major || Number(minor) - LEAST.minor;
  return difference < 0 ? version : undefined;
}

/** Whether git has understood the question, or could not be asked at all. */
export function isRefusal(error: unknown): error is GitFailed {
  return error instanceof GitFailed && !(error instanceof GitTooOld);
}
