/** The one way in which a glob from a flag is matched against entries. */
import { basename, dirname, isAbsolute, resolve } from 'node:path';
import { globBase, patternsOf, type GlobBase } from './glob-patterns.js';
import { patternMatcher, type MatchOptions, type Matcher } from './glob.js';

export function globMatcher(
  globs: readonly string[],
  base: GlobBase,
  options: MatchOptions = {},
): Matcher {
  const use = options.contents === false ? 'names' : 'contents';
  const matcherAt = (at: GlobBase): Matcher => patternMatcher(patternsOf(globs, at, use), options);
  const matches = matcherAt(base);
  return (entry) => {
    if (matches(entry)) {
      return true;
    }
    if (!entry.path.startsWith('../') && !isAbsolute(entry.path)) {
      return false;
    }

    // A file that was named outright may lie anywhere.
    const path = resolve(base.roots[0] ?? '', entry.path);
    return matcherAt(globBase(dirname(path)))({ path: basename(path), type: entry.type });
  };
}
