/**
 * The inner loop of a scan, which runs on every thread. It is synchronous because a promise per
 * entry costs more than the system call. It walks for a few milliseconds and then hands back what
 * is left, so that the caller can share the rest out, draw progress and notice Ctrl+C.
 */
import type { Stats } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../errors.js';
import { notEntered, type Entry } from '../snapshot/entry.js';
import { isTaggedCache } from './cache-tag.js';
import { addStamp, entryOf, leftOutAt, unknownAt } from './entry-of.js';
import { listFolder } from './listing.js';
import { markPlaceholder } from './placeholders.js';
import type { Mounts } from './mounts.js';
import { hasVanished, withError } from './entry-errors.js';
import {
  enterScope,
  gitFilter,
  isNestedRepository,
  type GitFilter,
  type GitScope,
} from './gitignore.js';
import { depthOf, folderVerdict, type Verdict } from '../files/glob.js';
import { lstatAt } from '../files/long-path.js';
import type { LineSite, withLines } from './lines/with-lines.js';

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
  /** For a search for duplicates to take in: files get a stamp, and what a filter leaves out is given out as a marker. */
  readonly isForDuplicates: boolean;
  /** The paths of entries to pass over. */
  readonly omit: ReadonlySet<string>;
  /** Unless it is empty, the one path to scan. */
  readonly only: string;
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

/** A folder that the main thread opens, as that takes a wait. Its own entry has not been given out yet. */
export interface DeferredFolder {
  /** It is too large to list in one call, or git must be asked for its rules. */
  readonly reason: 'wide' | 'repository';
  readonly entry: Entry;
  readonly prefix: string;
  readonly git: GitScope | undefined;
}

export interface Walked {
  readonly entries: Entry[];
  /** What follows `entries`, in order. */
  readonly rest: (DirectorySlice | DeferredFolder)[];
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

/** A folder's own size grows with its listing; this is some 30,000 to 80,000 names. */
const WIDE_FOLDER_BYTES = 2 * 1024 * 1024;

/** `+` makes a rope, and every path below a folder would pay to follow all of its knots. */
function flat(start: string, end: string): string {
  return [start, end].join('');
}

/** Reads a folder's names and ignore rules, unless it must be deferred. `git` is what it inherits. */
export function openFolder(
  plan: WalkOptions,
  entry: Entry,
  prefix: string,
  git: GitScope | undefined,
): DirectorySlice | DeferredFolder {
  const folder = flat(plan.base, prefix);
  const isOnTheWay = plan.only.length > prefix.length;
  const listed = isOnTheWay || entry.size >= WIDE_FOLDER_BYTES ? undefined : listFolder(folder);
  if (git && isNestedRepository(git, folder, listed)) {
    return { reason: 'repository', entry, prefix, git: undefined };
  }

  const scope = git && enterScope(git, folder, listed);
  const names = isOnTheWay ? plan.only.slice(prefix.length).split('/', 1) : listed;
  return names ? { prefix, names, git: scope } : { reason: 'wide', entry, prefix, git: scope };
}

/** What a walk has once it has opened the folder of `entry`. */
export function startAt(entry: Entry, inside: DirectorySlice | DeferredFolder): Walked {
  return { entries: 'names' in inside ? [entry] : [], rest: [inside] };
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
  if (excludes?.(slice.prefix + name, isFolder) || git?.keeps(name, isFolder) === false) {
    return true;
  }

  const mayBeFolder = isFolder || type === 'unknown' || (type === 'symlink' && plan.followLinks);
  return includes !== undefined && !mayBeFolder && !includes(slice.prefix + name, false);
}

function leaveOut(plan: WalkOptions, frame: Frame, path: string, entries: Entry[]): void {
  if (plan.isForDuplicates && !frame.isMarked) {
    entries.push(leftOutAt(path));
  }

  frame.isMarked = true;
}

/** Undefined if the folder at `path` is to be entered. */
export function whyNotEntered(
  plan: WalkOptions,
  path: string,
  { dev }: Stats,
): Pick<Entry, 'mount' | 'skipped'> | undefined {
  if (dev !== plan.device && plan.oneFileSystem) {
    return { mount: true };
  }
  if (dev !== plan.device && plan.virtual.has(dev)) {
    return { skipped: 'virtual' };
  }
  if (plan.firmlinked.size > 0 && plan.firmlinked.has(join(plan.real, path))) {
    return { skipped: 'repeat' };
  }
  return plan.excludeCaches && isTaggedCache(plan.base + path) ? { skipped: 'cache' } : undefined;
}

function enter(
  plan: WalkOptions,
  frame: Frame,
  name: string,
  entry: Entry,
): Frame | DeferredFolder {
  const inside = openFolder(plan, entry, flat(entry.path, '/'), frame.git?.below(name));
  return 'names' in inside ? frameOf(plan, inside) : inside;
}

/** Adds the entry called `name` to `entries`. If it is a folder, returns what is in it. */
function visit(
  plan: WalkOptions,
  frame: Frame,
  name: string,
  entries: Entry[],
  countLines: WithLines | undefined,
): Frame | DeferredFolder | undefined {
  const path = frame.slice.prefix + name;
  let entry: Entry | undefined;
  try {
    const location = frame.folder + name;
    const stats = lstatAt(location);
    if (!stats) {
      return undefined;
    }

    entry = entryOf(path, stats, location, plan.watched);
    if ((plan.omit.size > 0 && plan.omit.has(path)) || isLeftOut(plan, frame, name, entry.type)) {
      leaveOut(plan, frame, path, entries);
    } else if (entry.type !== 'dir') {
      if (plan.isForDuplicates) {
        addStamp(entry, stats);
      }
      if (plan.isForDuplicates || plan.lines) {
        entry = markPlaceholder(entry, location);
      }

      entries.push(
        plan.lines && countLines ? countLines(plan.lines, entry, location, stats) : entry,
      );
    } else {
      const why = whyNotEntered(plan, path, stats);
      const inside = why ? undefined : enter(plan, frame, name, entry);
      if (!inside || 'slice' in inside) {
        entries.push(why ? notEntered(entry, why) : entry);
      }
      return inside;
    }
  } catch (error) {
    if (codeOf(error) === undefined) {
      throw error;
    }
    if (hasVanished(error)) {
      return undefined;
    }
    if (!entry && isLeftOut(plan, frame, name, 'unknown')) {
      leaveOut(plan, frame, path, entries);
    } else {
      entries.push(withError(entry ?? unknownAt(path), error));
    }
  }

  return undefined;
}

/** What is left of the open folders, in order. */
function restOf(stack: Frame[]): DirectorySlice[] {
  return stack
    .reverse()
    .flatMap(({ slice, next }) =>
      next < slice.names.length ? { ...slice, names: slice.names.slice(next) } : [],
    );
}

/** Goes on until nothing is left, the time is up or it comes to a deferred folder. It is small, as V8 compiles it more than once. */
function descend(
  plan: WalkOptions,
  stack: Frame[],
  entries: Entry[],
  milliseconds: number,
  countLines: WithLines | undefined,
): DeferredFolder | undefined {
  const started = Date.now();
  for (let step = 1; stack.length > 0; step++) {
    const frame = stack[stack.length - 1] as Frame;
    if (frame.next === frame.slice.names.length) {
      stack.pop();
      continue;
    }

    const inside = visit(
      plan,
      frame,
      frame.slice.names[frame.next++] as string,
      entries,
      countLines,
    );
    if (inside && 'entry' in inside) {
      return inside;
    }
    if (inside) {
      stack.push(inside);
    }
    if ((step % 16 === 0 || plan.lines) && Math.abs(Date.now() - started) >= milliseconds) {
      break;
    }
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
  const entries: Entry[] = [];
  const stack = [frameOf(plan, slice)];
  const deferred = descend(plan, stack, entries, milliseconds, countLines);
  return { entries, rest: [...(deferred ? [deferred] : []), ...restOf(stack)] };
}
