/** Gitignore-style patterns, tested one folder at a time. */
import { createRequire } from 'node:module';
import type ignore from 'ignore';
import { ioError } from '../errors.js';
import { quote } from '../text/escape.js';

type Rules = ReturnType<typeof ignore>;

/** `true`: a pattern matches. `false`: a `!` pattern does. `undefined`: none does. */
export type Verdict = (path: string, isFolder: boolean) => boolean | undefined;

const MAX_COMPILED = 512;
const MAX_WAYS = 100_000;
const compiled = new Map<string, Rules>();

function emptyRules(ignorecase: boolean): Rules {
  // Walks are synchronous, and most have no patterns, so the library is required on first use.
  const create = createRequire(import.meta.url)('ignore') as typeof ignore;
  return create({ ignorecase, allowRelativePaths: true });
}

function compile(patterns: string, ignoreCase: boolean): Rules {
  const key = String(ignoreCase) + patterns;
  let rules = compiled.get(key);
  if (!rules) {
    if (compiled.size >= MAX_COMPILED) {
      compiled.clear();
    }

    compiled.set(key, (rules = emptyRules(ignoreCase).add(patterns)));
  }
  return rules;
}

/** The most that any one pattern has of `**` with a name after it. */
function globstarsIn(patterns: string): number {
  const lines = patterns.includes('**') ? patterns.split('\n') : [];
  return lines.reduce((most, line) => Math.max(most, line.split(/(?:\*\*\/)+/).length - 1), 0);
}

/** The library tries every way of sharing a path's folders among a pattern's `**`. */
function refuseIfTooCostly(globstars: number, path: string): void {
  const depth = countSlashes(path);
  let ways = 1;
  for (let count = 1; count <= Math.min(globstars, depth / 2); count++) {
    ways *= (depth - count + 1) / count;
  }

  if (ways > MAX_WAYS) {
    throw ioError(`match ${quote(path)}`, { code: 'costly_pattern' });
  }
}

/**
 * Tests the entries of one folder, which lies `depth` levels below where the patterns apply.
 *
 * The library remembers every path it is asked about, so each folder gets a throwaway copy of the
 * compiled rules. It also holds a path ignored if its own rules ignore a parent, though another
 * file may have let that parent back in; the walk has settled the parents, so they are all let in.
 */
export function folderVerdict(patterns: string, depth: number, ignoreCase = false): Verdict {
  const rules = emptyRules(ignoreCase).add(compile(patterns, ignoreCase));
  for (let level = 1; level <= depth; level++) {
    rules.add(compile(`!/${'*/'.repeat(level)}`, false));
  }

  const globstars = globstarsIn(patterns);
  return (path, isFolder) => {
    if (globstars > 1) {
      refuseIfTooCostly(globstars, path);
    }

    const { ignored, unignored } = rules.test(isFolder ? `${path}/` : path);
    return ignored || (unignored ? false : undefined);
  };
}

/** Patterns as the lines of an ignore file, where `#` would start a comment. */
export function asIgnoreFile(patterns: readonly string[]): string {
  return patterns
    .map((pattern) => pattern.replace(/^(!?)\.\//, '$1/').replace(/^#/, '\\#'))
    .join('\n');
}

export function countSlashes(prefix: string): number {
  return prefix.split('/').length - 1;
}

export interface MatchOptions {
  /** Whether what is inside a matching folder matches too. It does by default. */
  readonly contents?: boolean;
}

export type Matcher = (entry: { readonly path: string; readonly type: string }) => boolean;

/** Tests entries one at a time, in any order. */
export function patternMatcher(
  list: readonly string[],
  { contents = true }: MatchOptions = {},
): Matcher {
  const patterns = asIgnoreFile(list);
  let current: { folder: string; verdict: Verdict } | undefined;
  return ({ path, type }) => {
    const folder = path.slice(0, path.lastIndexOf('/') + 1);
    if (current?.folder !== folder) {
      current = { folder, verdict: folderVerdict(patterns, contents ? 0 : countSlashes(folder)) };
    }
    return current.verdict(path, type === 'dir') === true;
  };
}
