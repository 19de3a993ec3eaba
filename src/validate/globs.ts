/** The globs of one run: compiled for each folder, and watched for never matching. */
import { globMatcher } from '../files/glob-matcher.js';
import { globBase } from '../files/glob-patterns.js';
import type { Matcher } from '../files/glob.js';
import type { ValidationResult } from './result.js';
import type { RuleMatchOptions } from './tree-check.js';

/** A file, as the globs that choose its format or its schema see it. */
export interface GlobTarget {
  /** The folder that is being validated, and the file's path in it. */
  readonly root: string;
  readonly path: string;
  /** Its path from the working folder. */
  readonly fromCwd: string;
}

export class Globs {
  readonly #watched = new Map<string, { flag: string; glob: string; hasMatched: boolean }>();

  get unmatched(): ValidationResult['unmatchedGlobs'] {
    return [...this.#watched.values()].filter(({ hasMatched }) => !hasMatched);
  }

  /** For the entries of `root`. */
  matcher(root: string, glob: string, options: RuleMatchOptions = {}): Matcher {
    const matches = globMatcher([glob], globBase(root), options);
    const { flag } = options;
    if (flag === undefined) {
      return matches;
    }

    const key = `${flag} ${glob}`;
    const watched = this.#watched.get(key) ?? { flag, glob, hasMatched: false };
    this.#watched.set(key, watched);
    return (entry) => {
      const isMatch = matches(entry);
      watched.hasMatched ||= isMatch;
      return isMatch;
    };
  }

  /** A file that matches when it is named outright matches in a folder too. */
  fileMatcher(glob: string, options: RuleMatchOptions = {}): (file: GlobTarget) => boolean {
    const byRoot = new Map([['.', this.matcher('.', glob, options)]]);
    const matches = (root: string, path: string): boolean => {
      const matcher = byRoot.get(root) ?? this.matcher(root, glob, options);
      byRoot.set(root, matcher);
      return matcher({ path, type: 'file' });
    };

    return (file) => matches(file.root, file.path) || matches('.', file.fromCwd);
  }
}
