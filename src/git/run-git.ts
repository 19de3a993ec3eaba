/** The one place that starts git. A repository may come from anyone, so its config runs nothing. */
import { spawnSync } from 'node:child_process';
import { codeOf, ioError } from '../errors.js';
import type { Environment } from '../files/folders.js';
import { quote } from '../text/escape.js';

export type GitResult =
  { readonly ok: true; readonly stdout: Buffer } | { readonly ok: false; readonly reason: string };

/** A git hook sets these for its own repository, which need not be the one that we ask about. */
const LOCATING = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR'];
/** A config can name a program as its file monitor. */
const SAFE_OPTIONS = ['-c', 'core.fsmonitor='];
/** For an object that a partial clone lacks, git would start the helper that the config names. */
const SAFE_VARIABLES = { GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: '', GIT_OPTIONAL_LOCKS: '0' };

/** A repository can make git wait for ever, with a pipe in place of one of its files. */
const MAX_SECONDS = 20;

/** Throws if git takes too long. */
export function runGit(folder: string, env: Environment, words: readonly string[]): GitResult {
  const inherited = Object.entries(env).filter(([name]) => !LOCATING.includes(name));
  const { status, stdout, stderr, error } = spawnSync(
    'git',
    [...SAFE_OPTIONS, '-C', folder, ...words],
    {
      env: { ...Object.fromEntries(inherited), ...SAFE_VARIABLES },
      stdio: ['ignore', 'pipe', 'pipe'],
      maxBuffer: Infinity,
      timeout: MAX_SECONDS * 1000,
      killSignal: 'SIGKILL',
    },
  );
  if (status === 0) return { ok: true, stdout };
  if (codeOf(error) === 'ETIMEDOUT')
    throw ioError(`read the repository ${quote(folder)}`, { code: 'git_timeout' });
  if (codeOf(error) === 'ENOENT') return { ok: false, reason: 'git is not installed' };
  return { ok: false, reason: error?.message ?? stderr.toString().trim().split('\n', 1).join('') };
}
