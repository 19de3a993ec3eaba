/** Decides which entries git would list. A scope is plain data, so it can move between threads. */
import { dirname, join, relative, sep } from 'node:path';
import { lstatAt } from '../files/long-path.js';
import { nameToBytes } from '../text/names.js';
import { countSlashes, folderVerdict } from '../files/glob.js';
import {
  isRepository,
  readPatterns,
  readIgnoreRules,
  reportLostRepository,
  type IgnoreSetting,
} from '../git/ignore-rules.js';

interface IgnoreFile {
  /** The length of the scope prefix at which these patterns apply. */
  readonly base: number;
  readonly patterns: string;
}

/** The rules in force in one folder. Text is one character per byte, as git sees it. */
export interface GitScope {
  /** From the top of the repository to the folder: empty, or ending in `/`. */
  readonly prefix: string;
  /** The nearest first, which is the order of precedence. */
  readonly files: readonly IgnoreFile[];
  readonly ignoreCase: boolean;
  /** Tracked paths below the folder that stay although a pattern matches. */
  readonly tracked: readonly string[];
  /** The folder is ignored, and is entered only for what is tracked in it. */
  readonly ignored: boolean;
}

export interface GitFilter {
  keeps(name: string, isFolder: boolean): boolean;
  /** The scope that a subfolder inherits, before its own files are read. */
  below(name: string): GitScope;
}

const NO_RULES: GitScope = {
  prefix: '',
  files: [],
  ignoreCase: false,
  tracked: [],
  ignored: false,
};

function asBytes(name: string): string {
  return /^[ -~]*$/.test(name) ? name : nameToBytes(name).toString('latin1');
}

export function gitFilter(scope: GitScope): GitFilter {
  const { prefix, files, ignoreCase, tracked } = scope;
  const tests = files.map(({ base, patterns }) => {
    const between = prefix.slice(base);
    return { between, verdict: folderVerdict(patterns, countSlashes(between), ignoreCase) };
  });
  const trackedNames = new Set(tracked.map((path) => path.slice(prefix.length).split('/', 1)[0]));

  function ignores(name: string, isFolder: boolean): boolean {
    if (scope.ignored) {
      return true;
    }

    for (const { between, verdict } of tests) {
      const ignored = verdict(between + name, isFolder);
      if (ignored !== undefined) {
        return ignored;
      }
    }

    return false;
  }

  return {
    keeps(name, isFolder) {
      const bytes = asBytes(name);
      return name !== '.git' && (!ignores(bytes, isFolder) || trackedNames.has(bytes));
    },
    below(name) {
      const bytes = asBytes(name);
      const inner = `${prefix}${bytes}/`;
      return {
        ...scope,
        prefix: inner,
        tracked: tracked.filter((path) => path.startsWith(inner)),
        ignored: ignores(bytes, true),
      };
    },
  };
}

function isRegularFile(path: string): boolean {
  try {
    return lstatAt(path)?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Adds a folder's own rules to those it inherits. `names` spares the look-up when it has been listed. */
export function enterScope(scope: GitScope, folder: string, names?: readonly string[]): GitScope {
  const own = join(folder, '.gitignore');
  // Git does not follow a .gitignore that is a link.
  if (names?.includes('.gitignore') === false || !isRegularFile(own)) {
    return scope;
  }

  const file = { base: scope.prefix.length, patterns: readPatterns(own) };
  return { ...scope, files: [file, ...scope.files] };
}

/** Whether `folder` is a repository whose rules are not yet those of `scope`. */
export function isNestedRepository(
  scope: GitScope,
  folder: string,
  names?: readonly string[],
): boolean {
  return scope.prefix !== '' && names?.includes('.git') !== false && isRepository(folder);
}

/** What the top folder of a repository starts with. One inside another inherits nothing from that. */
export async function repositoryScope(top: string, git: IgnoreSetting): Promise<GitScope> {
  const rules = await readIgnoreRules(top, git);
  if (!rules) {
    return NO_RULES;
  }

  const { patterns, ignoreCase, tracked } = rules;
  return { ...NO_RULES, files: [{ base: 0, patterns }], ignoreCase, tracked };
}

/** What the folder at a real, absolute path inherits from the repository that it is in, or is the top of. */
export async function inheritedScope(
  root: string,
  git: IgnoreSetting,
  evenIfIgnored = false,
): Promise<GitScope> {
  let folder = root;
  while (!isRepository(folder)) {
    reportLostRepository(folder, git);
    if (dirname(folder) === folder) {
      return NO_RULES;
    }

    folder = dirname(folder);
  }

  let scope = await repositoryScope(folder, git);
  for (const name of relative(folder, root).split(sep).filter(Boolean)) {
    scope = gitFilter(enterScope(scope, folder)).below(name);
    folder = join(folder, name);
  }

  return scope.ignored && evenIfIgnored ? NO_RULES : scope;
}
