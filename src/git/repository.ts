/** What a git repository knows about ignoring, beyond its .gitignore files. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Environment } from '../files/folders.js';
import { systemPath } from '../text/names.js';

/** Text here is one character per byte, because git matches patterns against bytes. */
export interface Repository {
  /** The user's global ignore file, then `.git/info/exclude`. */
  readonly patterns: string;
  readonly ignoreCase: boolean;
  /** Paths that match an ignore pattern, but that git lists anyway because they are tracked. */
  readonly tracked: readonly string[];
}

/** A git hook sets these for its own repository, which need not be the one that we ask about. */
const LOCATING = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_COMMON_DIR'];

function readIfFile(path: string, encoding: BufferEncoding): string {
  try {
    return statSync(systemPath(path)).isFile() ? readFileSync(systemPath(path), encoding) : '';
  } catch {
    // As in git, a file that cannot be read holds no rules.
    return '';
  }
}

export function readPatterns(path: string): string {
  return readIfFile(path, 'latin1').replace(/^\xef\xbb\xbf/, '');
}

/** Without git, or in a repository that git distrusts, the answer is empty. */
function askGit(top: string, env: Environment, question: readonly string[]): Buffer {
  // A repository's own config can name a program as its file monitor.
  const { status, stdout } = spawnSync('git', ['-c', 'core.fsmonitor=', '-C', top, ...question], {
    env: Object.fromEntries(Object.entries(env).filter(([name]) => !LOCATING.includes(name))),
    stdio: ['ignore', 'pipe', 'ignore'],
    maxBuffer: Infinity,
  });
  return status === 0 ? stdout : Buffer.alloc(0);
}

/** In a submodule or a linked work tree, `.git` is a file that points to the real folder. */
function gitFolder(top: string): string | undefined {
  const pointer = /^gitdir: (.+)/.exec(readIfFile(join(top, '.git'), 'utf8'))?.[1];
  const own = resolve(top, pointer?.trim() ?? '.git');
  if (!existsSync(systemPath(join(own, 'HEAD')))) return undefined;
  return resolve(own, readIfFile(join(own, 'commondir'), 'utf8').trim());
}

export function isRepository(top: string): boolean {
  return gitFolder(top) !== undefined;
}

export function readRepository(top: string, env: Environment): Repository | undefined {
  const folder = gitFolder(top);
  if (folder === undefined) return undefined;

  const keys = String.raw`^core\.(excludesfile|ignorecase)$`;
  const settings = askGit(top, env, ['config', '-z', '--get-regexp', keys]).toString().split('\0');
  const setting = (key: string): string | undefined =>
    settings.findLast((line) => line.startsWith(key))?.slice(key.length + 1);

  const home = env.HOME ?? homedir();
  const globalFile =
    setting('core.excludesfile')?.replace(/^~(?=\/)/, () => home) ??
    join(env.XDG_CONFIG_HOME || join(home, '.config'), 'git', 'ignore');
  const tracked = askGit(top, env, ['ls-files', '-z', '-ci', '--exclude-standard']);
  return {
    patterns: [resolve(top, globalFile), join(folder, 'info', 'exclude')]
      .map(readPatterns)
      .join('\n'),
    ignoreCase: /^(true|yes|on|1|)$/i.test(setting('core.ignorecase') ?? 'false'),
    tracked: tracked.toString('latin1').split('\0').filter(Boolean),
  };
}
