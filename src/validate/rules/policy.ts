/** The rules about sizes, and about what must or must not be there. */
import { isFile, type Entry } from '../../snapshot/entry.js';
import { quote } from '../../text/escape.js';
import { formatCount, formatSize } from '../../text/quantities.js';
import type { RuleCheck, CheckedTree } from '../tree-check.js';

/** Two sizes, exactly if rounding would make them look the same. */
export function sizesApart(actual: number, limit: number): [string, string] {
  const exact = (bytes: number): string => `${formatCount(bytes)} B`;
  return formatSize(actual) === formatSize(limit)
    ? [exact(actual), exact(limit)]
    : [formatSize(actual), formatSize(limit)];
}

/** `node_modules` is seen only if a glob names it, or some package's README would satisfy `--require README.md`. */
export function reachOf(globs: readonly string[]): RuleCheck['sees'] {
  return globs.some((glob) => glob.includes('node_modules')) ? 'all' : 'ignored';
}

export function mayMatch(glob: string, { path }: Entry): boolean {
  return glob.includes('node_modules') || !/(^|\/)node_modules(\/|$)/.test(path);
}

export function maxFileSize({ report }: CheckedTree, limit: number): RuleCheck {
  return {
    entry(entry) {
      if (!isFile(entry) || entry.size <= limit) {
        return;
      }

      const [actual, allowed] = sizesApart(entry.size, limit);
      report({
        path: entry.path,
        message: `is ${actual}, over the limit of ${allowed} for one file`,
        sizes: { bytes: entry.size },
      });
    },
  };
}

export function forbidden({ report, matcher }: CheckedTree, globs: readonly string[]): RuleCheck {
  const exceptions = globs
    .filter((glob) => glob.startsWith('!'))
    .map((glob) => matcher(glob.slice(1)));
  const bans = globs
    .filter((glob) => !glob.startsWith('!'))
    .map((glob) => ({ glob, matches: matcher(glob) }));
  /** A folder has one finding, for all that is in it. */
  const folders: { path: string; message: string; contents: string[] }[] = [];
  return {
    entry(entry) {
      const { path, type } = entry;
      const folder = folders.at(-1);
      const ban = bans.find(({ matches }) => matches(entry));
      const isForbidden = ban !== undefined && !exceptions.some((matches) => matches(entry));
      if (folder && path.startsWith(`${folder.path}/`)) {
        if (isForbidden && type !== 'dir') {
          folder.contents.push(path.slice(folder.path.length + 1));
        }
      } else if (isForbidden) {
        const message = `is forbidden by ${quote(ban.glob)}`;
        if (type === 'dir') {
          folders.push({ path, message, contents: [] });
        } else {
          report({ path, message });
        }
      }
    },
    end() {
      folders.forEach(report);
    },
  };
}

export function required({ report, matcher }: CheckedTree, globs: readonly string[]): RuleCheck {
  const missing = new Map(globs.map((glob) => [glob, matcher(glob)]));
  return {
    sees: reachOf(globs),
    entry(entry) {
      for (const [glob, matches] of missing) {
        if (mayMatch(glob, entry) && matches(entry)) {
          missing.delete(glob);
        }
      }
    },
    end() {
      for (const glob of missing.keys()) {
        report({ path: '.', message: `nothing matches ${quote(glob)}, which is required` });
      }
    },
  };
}
