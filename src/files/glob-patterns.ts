/**
 * Turns the globs that a user writes into plain gitignore patterns for one folder. Braces are
 * expanded, and a glob that is written from the working folder, or as an absolute path, is rewritten
 * from that folder. Only patterns go to threads and into snapshots, since they mean the same anywhere.
 */
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve, sep } from 'node:path';
import type * as braceExpansion from 'brace-expansion';
import { UsageError } from '../errors.js';
import { quote } from '../text/escape.js';
import { formatCount } from '../text/quantities.js';
import { patternMatcher } from './glob.js';

/** Where globs apply. All paths are absolute. */
export interface GlobBase {
  /** The ways to spell the folder that entries' paths are relative to. */
  readonly roots: readonly string[];
  readonly cwd: string;
  /** Where it is `\`, that is no escape character. */
  readonly separator: string;
}

/**
 * What a glob means for the entries if it matches the folder itself, or one above it:
 * - `contents`: they all match.
 * - `names`: nothing, since only an entry's own path counts.
 * - `exclude`: nothing, since a folder that the user names is never left out.
 */
export type GlobUse = 'contents' | 'names' | 'exclude';

const MAX_EXPANSIONS = 1000;
const ANY_DEPTH = '**';

export function globBase(...folders: string[]): GlobBase {
  const roots = folders.flatMap((folder) => {
    try {
      return [resolve(folder), realpathSync.native(folder)];
    } catch {
      // The folder of a snapshot need not be on this machine.
      return [resolve(folder)];
    }
  });
  return { roots: [...new Set(roots)], cwd: resolve(), separator: sep };
}

function expandBraces(glob: string): string[] {
  if (!glob.includes('{')) {
    return [glob];
  }

  const { expand } = createRequire(import.meta.url)('brace-expansion') as typeof braceExpansion;
  // The library takes one level of backslashes off a backslash.
  const globs = expand(glob.replaceAll('\\\\', '\\\\\\\\'), { max: MAX_EXPANSIONS + 1 });
  if (globs.length <= MAX_EXPANSIONS) {
    return globs;
  }
  throw new UsageError(
    `the braces in ${quote(glob)} stand for more than ${formatCount(MAX_EXPANSIONS)} globs`,
    { hint: 'use a wildcard instead' },
  );
}

function segmentsOf(path: string, separator: string): string[] {
  const slashed = path.replaceAll(separator, '/');
  return slashed
    .replace(/^[a-z]:/, (drive) => drive.toUpperCase())
    .split('/')
    .filter(Boolean);
}

function escaped(name: string): string {
  return name.replace(/[*?[\\]/g, '\\$&');
}

function withoutDots(segments: readonly string[]): string[] {
  const plain: string[] = [];
  for (const segment of segments) {
    if (segment === '..') {
      plain.pop();
    } else if (segment !== '.') {
      plain.push(segment);
    }
  }

  return plain;
}

function matchesName(segment: string, name: string): boolean {
  if (segment === name || segment === escaped(name)) {
    return true;
  }
  return /[*?[\\]/.test(segment) && patternMatcher([`/${segment}`])({ path: name, type: 'dir' });
}

/** What is left of `glob` for each way in which its start matches all of `folder`. */
function remaindersOf(glob: readonly string[], folder: readonly string[]): string[][] {
  let positions = new Set([0]);
  for (const name of folder) {
    const next = new Set<number>();
    for (const position of positions) {
      const segment = glob[position];
      if (segment === ANY_DEPTH) {
        next.add(position);
        // It may also stand for no folder at all. The loop will come to this position too.
        if (position + 1 < glob.length) {
          positions.add(position + 1);
        }
      } else if (segment === undefined) {
        next.add(position);
      } else if (matchesName(segment, name)) {
        next.add(position + 1);
      }
    }

    positions = next;
  }

  return [...positions].map((position) => glob.slice(position));
}

/** The patterns for `glob`, which has a slash, read as a path that starts outside the folder. */
function rebased(glob: string, base: GlobBase, use: GlobUse): string[] {
  const { separator } = base;
  const own = segmentsOf(glob, '/');
  const cwd = segmentsOf(base.cwd, separator);
  const isAbsolute = /^(\/|[a-z]:\/)/i.test(glob);
  const folderMark = glob.endsWith('/') ? '/' : '';

  return base.roots.flatMap((spelling) => {
    const root = segmentsOf(spelling, separator);
    const isBelowCwd = cwd.every((name, index) => name === root[index]);
    const patternsFor = (reading: readonly string[], isFromCwd: boolean): string[] => {
      const spellsRoot = root.every((name, index) =>
        [name, escaped(name)].includes(reading[index] ?? ''),
      );
      // "/tmp/**" is far more likely to mean a folder in the tree than all of a tree in /tmp.
      const mayMatchAll = spellsRoot || (isFromCwd && use !== 'exclude');
      return remaindersOf(reading, root).flatMap((rest) => {
        if (rest.length === 0) {
          return mayMatchAll && use === 'contents' ? ['/*'] : [];
        }

        const isAll = rest.every((segment) => segment === ANY_DEPTH || segment === '*');
        return isAll && !mayMatchAll ? [] : [`/${rest.join('/')}${folderMark}`];
      });
    };

    const isFromCwd = root.join('/') !== cwd.join('/') && (isBelowCwd || !isAbsolute);
    const startsWithName = !/[*?[]/.test(own[0] ?? '*');
    return [
      ...(isFromCwd || own.includes('..')
        ? patternsFor(withoutDots([...cwd.map(escaped), ...own]), true)
        : []),
      ...(isAbsolute && startsWithName ? patternsFor(withoutDots(own), false) : []),
    ];
  });
}

/** Each glob gives its patterns in turn, so the last glob that matches still decides. */
export function patternsOf(globs: readonly string[], base: GlobBase, use: GlobUse): string[] {
  return globs.flatMap((written) => {
    const negation = written.startsWith('!') ? '!' : '';
    const glob = written.slice(negation.length).replaceAll(base.separator, '/');
    const patterns = expandBraces(glob).flatMap((one) => {
      const others = /\/./.test(one) ? rebased(one, base, use) : [];
      return [one, ...others.filter((other) => other !== `/${one.replace(/^\.?\//, '')}`)];
    });
    return [...new Set(patterns)].map((pattern) => negation + pattern);
  });
}

/** Keeps the last of equal patterns, since a `!` pattern may stand between them. */
export function withoutRepeats(patterns: readonly string[]): string[] {
  const unique = [...new Set(patterns)];
  const hasNegation = unique.some((pattern) => pattern.startsWith('!'));
  return hasNegation ? [...new Set(patterns.toReversed())].reverse() : unique;
}
