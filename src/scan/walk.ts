/**
 * The inner loop of a scan, which runs on every thread. It is synchronous because a promise per
 * entry costs more than the system call. It walks for a few milliseconds and then hands back what
 * is left, so that the caller can share the rest out, draw progress and notice Ctrl+C.
 */
import { constants, lstatSync } from 'node:fs';
import { codeOf } from '../errors.js';
import type { Entry, EntryType, HardLink } from '../snapshot/entry.js';
import { systemPath } from '../text/names.js';
import { lstat, type FileStats } from './lstat.js';
import { hasVanished, withError } from './entry-errors.js';
import { enterScope, gitFilter, type GitFilter, type GitScope } from './gitignore.js';
import { depthOf, folderVerdict, type Verdict } from '../files/glob.js';
import type { LanguageIndex } from './lines/language-of.js';
import { withLines } from './lines/with-lines.js';
import { listFolder } from './listing.js';
import type { Environment } from '../files/folders.js';

/** What is the same for the whole of a scan. */
export interface WalkOptions {
  /** The folder being scanned, ending in a separator. */
  readonly base: string;
  /** Lines of gitignore-style patterns, or empty. */
  readonly exclude: string;
  /** Folders on any other device are not entered. */
  readonly device: number | undefined;
  /** The paths of entries to pass over. */
  readonly omit: readonly string[];
  readonly env: Environment;
  /** Present if lines are to be counted. */
  readonly languages: LanguageIndex | undefined;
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

interface Frame {
  readonly slice: DirectorySlice;
  readonly folder: string;
  readonly excludes: Verdict | undefined;
  readonly git: GitFilter | undefined;
  next: number;
}

/** A folder's own size grows with its listing; this is some 10,000 to 30,000 names. */
const WIDE_FOLDER_BYTES = 512 * 1024;
const { S_IFMT, S_IFREG, S_IFDIR, S_IFLNK } = constants;

/** `+` makes a rope, and every path below a folder would pay to follow all of its knots. */
function flat(start: string, end: string): string {
  return [start, end].join('');
}

function typeOf({ mode }: FileStats): EntryType {
  const format = mode & S_IFMT;
  if (format === S_IFREG) return 'file';
  if (format === S_IFDIR) return 'dir';
  return format === S_IFLNK ? 'symlink' : 'other';
}

function linkOf(stats: FileStats, location: string | Buffer): HardLink {
  const exact = Number.isSafeInteger(stats.ino) && Number.isSafeInteger(stats.dev);
  const { dev, ino } = exact ? stats : lstatSync(location, { bigint: true });
  return { inode: `${String(dev)}:${String(ino)}`, names: stats.nlink, repeat: false };
}

export function entryOf(path: string, stats: FileStats, location: string | Buffer): Entry {
  const type = typeOf(stats);
  return {
    path,
    type,
    size: stats.size,
    disk: stats.blocks >= 0 ? stats.blocks * 512 : stats.size,
    mtime: Math.floor(stats.mtimeMs / 1000),
    link: stats.nlink > 1 && type !== 'dir' ? linkOf(stats, location) : undefined,
    error: undefined,
    mount: undefined,
    lines: undefined,
    digest: undefined,
  };
}

/** Reads a folder's names and ignore rules, unless it is wide. `git` is what it inherits. */
export function openFolder(
  plan: WalkOptions,
  entry: Entry,
  prefix: string,
  git: GitScope | undefined,
): DirectorySlice | WideFolder {
  const folder = flat(plan.base, prefix);
  const names = entry.size < WIDE_FOLDER_BYTES ? listFolder(folder) : undefined;
  const scope = git && enterScope(git, folder, plan.env, names);
  return names ? { prefix, names, git: scope } : { entry, prefix, git: scope };
}

function frameOf(plan: WalkOptions, slice: DirectorySlice): Frame {
  return {
    slice,
    folder: flat(plan.base, slice.prefix),
    excludes: plan.exclude ? folderVerdict(plan.exclude, depthOf(slice.prefix)) : undefined,
    git: slice.git && gitFilter(slice.git),
    next: 0,
  };
}

function isLeftOut(frame: Frame, name: string, isFolder: boolean): boolean {
  if (frame.excludes?.(frame.slice.prefix + name, isFolder)) return true;
  return frame.git?.keeps(name, isFolder) === false;
}

/** Adds the entry called `name` to `entries`. If it is a folder, returns what is in it. */
function visit(
  plan: WalkOptions,
  frame: Frame,
  name: string,
  entries: Entry[],
): DirectorySlice | WideFolder | undefined {
  const path = frame.slice.prefix + name;
  if (plan.omit.length > 0 && plan.omit.includes(path)) return undefined;
  let entry: Entry | undefined;
  try {
    const location = systemPath(frame.folder + name);
    const stats = lstat(location);
    if (!stats) return undefined;
    entry = entryOf(path, stats, location);
    if (isLeftOut(frame, name, entry.type === 'dir')) return undefined;
    if (entry.type !== 'dir') {
      entries.push(plan.languages ? withLines(plan.languages, entry, location) : entry);
    } else if (plan.device !== undefined && stats.dev !== plan.device) {
      entries.push({ ...entry, size: 0, disk: 0, mount: true });
    } else {
      const inside = openFolder(plan, entry, flat(path, '/'), frame.git?.below(name));
      if ('names' in inside) entries.push(entry);
      return inside;
    }
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    if (hasVanished(error) || (!entry && isLeftOut(frame, name, false))) return undefined;
    entries.push(withError(entry ?? { path, type: 'unknown', size: 0, disk: 0, mtime: 0 }, error));
  }
  return undefined;
}

/** Walks `slice` depth first, until it is done or `milliseconds` have passed. */
export function walk(plan: WalkOptions, slice: DirectorySlice, milliseconds: number): Walked {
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
    const inside = visit(plan, frame, name, entries);
    if (inside && 'entry' in inside) {
      rest.push(inside);
      break;
    }
    if (inside) stack.push(frameOf(plan, inside));
    if ((step % 8 === 0 || plan.languages) && Math.abs(Date.now() - started) >= milliseconds) break;
  }

  for (const { slice: unfinished, next } of stack.reverse()) {
    const names = unfinished.names.slice(next);
    if (names.length > 0) rest.push({ ...unfinished, names });
  }
  return { entries, rest };
}
