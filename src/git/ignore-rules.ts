/** What a git repository knows about ignoring, beyond its .gitignore files. */
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { homeOf, type Environment } from '../files/folders.js';
import { atAnyLength } from '../files/long-path.js';
import { quote } from '../text/escape.js';
import { nameToBytes, systemPath } from '../text/names.js';
import { GitFailed, GitProcess, type GitSetting } from './run-git.js';

/** Text here is one character per byte, because git matches patterns against bytes. */
export interface IgnoreRules {
  /** The user's global ignore file, then `.git/info/exclude`. */
  readonly patterns: string;
  readonly ignoreCase: boolean;
  /** Paths that match an ignore pattern, but that git lists anyway because they are tracked. */
  readonly tracked: readonly string[];
}

export interface IgnoreSetting extends GitSetting {
  /** Git is missing, or will not read a repository. Its patterns still apply, also to the files that it tracks. */
  readonly onGitRefusal?: ((top: string, error: GitFailed) => void) | undefined;
}

function readIfFile(path: string, encoding: BufferEncoding): string {
  try {
    return atAnyLength(systemPath(path), (short) =>
      statSync(short).isFile() ? readFileSync(short, encoding) : '',
    );
  } catch {
    // As in git, a file that cannot be read holds no rules.
    return '';
  }
}

export function readPatterns(path: string): string {
  return readIfFile(path, 'latin1').replace(/^\xef\xbb\xbf/, '');
}

/** In a submodule or a linked work tree, `.git` is a file that points to the real folder. */
function pointerIn(top: string): string | undefined {
  return /^gitdir: (.+)/.exec(readIfFile(join(top, '.git'), 'utf8'))?.[1]?.trim();
}

/** For a folder that is no repository: if it once was, what it tracks cannot be known. */
export function reportLostRepository(folder: string, git: IgnoreSetting): void {
  const pointer = pointerIn(folder);
  if (pointer !== undefined) {
    git.onGitRefusal?.(
      folder,
      new GitFailed(folder, `its .git leads to ${quote(pointer)}, which is not there`),
    );
  } else if (existsSync(systemPath(join(folder, '.git', 'index')))) {
    git.onGitRefusal?.(folder, new GitFailed(folder, 'its .git has no HEAD'));
  }
}

export function gitFolder(top: string): string | undefined {
  const own = resolve(top, pointerIn(top) ?? '.git');
  if (!existsSync(systemPath(join(own, 'HEAD')))) {
    return undefined;
  }
  return resolve(own, readIfFile(join(own, 'commondir'), 'utf8').trim());
}

export function isRepository(top: string): boolean {
  return gitFolder(top) !== undefined;
}

/** The user's own file of rules, unless a setting names another. */
export function userFile(name: string, setting: string | undefined, env: Environment): string {
  const home = homeOf(env);
  return (
    setting?.replace(/^~(?=\/)/, () => home) ??
    join(env.XDG_CONFIG_HOME || join(home, '.config'), 'git', name)
  );
}

export async function readIgnoreRules(
  top: string,
  git: IgnoreSetting,
): Promise<IgnoreRules | undefined> {
  const folder = gitFolder(top);
  if (folder === undefined) {
    return undefined;
  }

  const keys = String.raw`^core\.(excludesfile|ignorecase)$`;
  const config = new GitProcess(top, git, ['config', '-z', '--get-regexp', keys]);
  const index = new GitProcess(top, git, ['ls-files', '-z', '-ci', '--exclude-standard']);
  const onRefusal = (error: unknown): string[] => {
    if (!(error instanceof GitFailed)) {
      throw error;
    }

    git.onGitRefusal?.(top, error);
    return [];
  };

  // "git config" also fails when neither key is set.
  const [settings = [], tracked] = await Promise.all([
    config.allRecordsUnlessFailed('\0'),
    index.allRecords('\0').catch(onRefusal),
  ]).finally(() => {
    config.stop();
    index.stop();
  });
  const setting = (key: string): string | undefined =>
    settings.findLast((line) => line.startsWith(key))?.slice(key.length + 1);

  const globalFile = userFile('ignore', setting('core.excludesfile'), git.env);
  return {
    patterns: [resolve(top, globalFile), join(folder, 'info', 'exclude')]
      .map(readPatterns)
      .join('\n'),
    ignoreCase: /^(true|yes|on|1|)$/i.test(setting('core.ignorecase') ?? 'false'),
    tracked: tracked.map((path) => nameToBytes(path).toString('latin1')),
  };
}
