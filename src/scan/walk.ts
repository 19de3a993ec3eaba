/**
 * The inner loop of a scan, which runs on every thread. It is synchronous because a promise per
 * entry costs more than the system call. It walks for a few milliseconds and then hands back what
 * is left, so that the caller can share the rest out, draw progress and notice Ctrl+C.
 */
import { codeOf } from '../errors.js';
import { notEntered, type Entry } from '../snapshot/entry.js';
import { systemPath } from '../text/names.js';
import { isTaggedCache } from './cache-tag.js';
import { entryOf, leftOutAt, unknownAt } from './entry-of.js';
import { lstat, type FileStats } from './lstat.js';
import type { Mounts } from './mounts.js';
import { hasVanished, withError } from './entry-errors.js';
import { enterScope, gitFilter, type GitFilter, type GitScope } from './gitignore.js';
import { depthOf, folderVerdict, type Verdict } from '../files/glob.js';
import type { LineSite, withLines } from './lines/with-lines.js';
import { listFolder } from './listing.js';
import type { Environment } from '../files/folders.js';

/** What is the same for the whole of a scan. */
export interface WalkOptions extends Mounts {
  /** The folder being scanned, ending in a separator. */
  readonly base: string;
  /** The same folder as an absolute path, with links followed. */
  readonly real: string;
  /** Lines of gitignore-style patterns, or empty. */
  readonly exclude: string;
  readonly include: string;
  /** That of the folder being scanned. */
  readonly device: number;
  readonly oneFileSystem: boolean;
  readonly excludeCaches: boolean;
  /** Links are given out whatever `include` says, as they may prove to be folders. */
  readonly followLinks: boolean;
  /** What a filter leaves out is given out as a marker, for a search for duplicates to take in. */
  readonly marksLeftOut: boolean;
  /** The paths of entries to pass over. */
  readonly omit: ReadonlySet<string>;
  /** Unless it is empty, the one path to scan. */
  readonly only: string;
  readonly env: Environment;
  /** Present if lines are to be counted. */
  readonly lines: LineSite | undefined;
}

/** Neighbouring names in one folder, each with everything below it. */
export interface DirectorySlice {
  /** The folder, relative to the root: empty, or ending in `/`. */
  readonly prefix: string;
  readonly names: readonly string[];
  readonly git: GitScope | undefined;
}

/** A folder too large to list in one call. Its own entry has not been given out yet. */
export interface WideFolder {
  readonly entry: Entry;
  readonly prefix: string;
  readonly git: GitScope | undefined;
}

export interface Walked {
  readonly entries: Entry[];
  /** What follows `entries`, in order. */
  readonly rest: (DirectorySlice | WideFolder)[];
}

export interface FolderWalk {
  readonly plan: WalkOptions;
  readonly start: Walked;
}

/** Passed in, so that a scan without lines need not load it. */
export type WithLines = typeof withLines;

interface Frame {
  readonly slice: DirectorySlice;
  readonly folder: string;
  readonly excludes: Verdict | undefined;
  readonly includes: Verdict | undefined;
  readonly git: GitFilter | undefined;
  next: number;
  isMarked: boolean;
}

/** A folder's own size grows with its listing; this is some 10,000 to 30,000 names. */
const WIDE_FOLDER_BYTES = 512 * 1024;

/** `+` makes a rope, and every path below a folder would pay to follow all of its knots. */
function flat(start: string, end: string): string {
  return [start, end].join('');
}

/** Reads a folder's names and ignore rules, unless it is wide. `git` is what it inherits. */
export function openFolder(
  plan: WalkOptions,
  entry: Entry,
  prefix: string,
  git: GitScope | undefined,
): DirectorySlice | WideFolder {
  const folder = flat(plan.base, prefix);
  if (plan.only.length > prefix.length) {
    const names = plan.only.slice(prefix.length).split('/', 1);
    return { prefix, names, git: git && enterScope(git, folder, plan.env) };
  }
  const names = entry.size < WIDE_FOLDER_BYTES ? listFolder(folder) : undefined;
  const scope = git && enterScope(git, folder, plan.env, names);
  return names ? { prefix, names, git: scope } : { entry, prefix, git: scope };
}

function frameOf(plan: WalkOptions, slice: DirectorySlice): Frame {
  return {
    slice,
    folder: flat(plan.base, slice.prefix),
    excludes: plan.exclude ? folderVerdict(plan.exclude, depthOf(slice.prefix)) : undefined,
    includes: plan.include ? folderVerdict(plan.include, 0) : undefined,
    git: slice.git && gitFilter(slice.git),
    next: 0,
    isMarked: false,
  };
}

function isLeftOut(plan: WalkOptions, frame: Frame, name: string, type: Entry['type']): boolean {
  const { excludes, includes, git, slice } = frame;
  const isFolder = type === 'dir';
  if (excludes?.(slice.prefix + name, isFolder) || git?.keeps(name, isFolder) === false)
    return true;
  const mayBeFolder = isFolder || type === 'unknown' || (type === 'symlink' && plan.followLinks);
  return includes !== undefined && !mayBeFolder && !includes(slice.prefix + name, false);
}

function leaveOut(plan: WalkOptions, frame: Frame, path: string, entries: Entry[]): void {
  if (plan.marksLeftOut && !frame.isMarked) entries.push(leftOutAt(path));
  frame.isMarked = true;
}

/** Undefined if the folder at `path` is to be entered. */
export function whyNotEntered(
  plan: WalkOptions,
  path: string,
  { dev }: FileStats,
): Pick<Entry, 'mount' | 'skipped'> | undefined {
  if (dev !== plan.device && plan.oneFileSystem) return { mount: true };
  if (dev !== plan.device && plan.virtual.has(dev)) return { skipped: 'virtual' };
  return plan.excludeCaches && isTaggedCache(plan.base + path) ? { skipped: 'cache' } : undefined;
}

/** Adds the entry called `name` to `entries`. If it is a folder, returns what is in it. */
function visit(
  plan: WalkOptions,
  frame: Frame,
  name: string,
  entries: Entry[],
  countLines: WithLines | undefined,
): DirectorySlice | WideFolder | undefined {
  const path = frame.slice.prefix + name;
  let entry: Entry | undefined;
  try {
    const location = systemPath(frame.folder + name);
    const stats = lstat(location);
    if (!stats) return undefined;
    entry = entryOf(path, stats, location, plan.watched);
    if ((plan.omit.size > 0 && plan.omit.has(path)) || isLeftOut(plan, frame, name, entry.type)) {
      leaveOut(plan, frame, path, entries);
    } else if (entry.type !== 'dir') {
      entries.push(plan.lines && countLines ? countLines(plan.lines, entry, location) : entry);
    } else {
      const why = whyNotEntered(plan, path, stats);
      const inside = why
        ? undefined
        : openFolder(plan, entry, flat(path, '/'), frame.git?.below(name));
      if (!inside || 'names' in inside) entries.push(why ? notEntered(entry, why) : entry);
      return inside;
    }
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    if (hasVanished(error)) return undefined;
    if (!entry && isLeftOut(plan, frame, name, 'unknown')) leaveOut(plan, frame, path, entries);
    else entries.push(withError(entry ?? unknownAt(path), error));
  }
  return undefined;
}

/** Walks `slice` depth first, until it is done or `milliseconds` have passed. */
export function walk(
  plan: WalkOptions,
  slice: DirectorySlice,
  milliseconds: number,
  countLines: WithLines | undefined,
): Walked {
  const started = Date.now();
  const entries: Entry[] = [];
  const rest: Walked['rest'] = [];
  const stack = [frameOf(plan, slice)];

  for (let frame, step = 1; (frame = stack.at(-1)); step++) {
    const name = frame.slice.names[frame.next++];
    if (name === undefined) {
      stack.pop();
      continue;
    }
    const inside = visit(plan, frame, name, entries, countLines);
    if (inside && 'entry' in inside) {
      rest.push(inside);
      break;
    }
    if (inside) stack.push(frameOf(plan, inside));
    if ((step % 8 === 0 || plan.lines) && Math.abs(Date.now() - started) >= milliseconds) break;
  }

  for (const { slice: unfinished, next } of stack.reverse()) {
    const names = unfinished.names.slice(next);
    if (names.length > 0) rest.push({ ...unfinished, names });
  }
  return { entries, rest };
}
