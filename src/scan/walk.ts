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
import { addStamp, createEntry, leftOutAt, unknownAt } from './create-entry.js';
import { listFolder } from './listing.js';
import { markPlaceholder } from './placeholders.js';
import type { Mounts } from './mounts.js';
import type { ScanOptions } from './options.js';
import { hasVanished, withError } from './entry-errors.js';
import {
  enterScope,
  gitFilter,
  isNestedRepository,
  type GitFilter,
  type GitScope,
} from './gitignore.js';
import { countSlashes, folderVerdict, type Verdict } from '../files/glob.js';
import { lstatAt } from '../files/long-path.js';
import type { LineOptions, withLines } from './lines/with-lines.js';

/**
 * What every thread needs to walk one folder. It is sent to them, so it is plain data: the scan's switches, and its
 * globs and paths as they apply from that folder.
 */
export interface WalkOptions
  extends
    Mounts,
    Pick<ScanOptions, 'oneFileSystem' | 'excludeCaches' | 'followLinks' | 'duplicates'> {
  /** The folder being scanned, ending in a separator. */
  readonly base: string;
  /** The same folder as an absolute path, with links followed. */
  readonly real: string;
  /** That of the folder being scanned. */
  readonly device: number;
  /** Lines of gitignore-style patterns, or empty. */
  readonly exclude: string;
  readonly include: string;
  /** The paths of entries to pass over. */
  readonly omit: ReadonlySet<string>;
  /** Unless it is empty, the one path to scan. */
  readonly only: string;
  /** Present if lines are to be counted. */
  readonly lines: LineOptions | undefined;
}

/** Neighbouring names in one folder, each with everything below it. */
export interface DirectorySlice {
  readonly kind: 'slice';
  /** The folder, relative to the root: empty, or ending in `/`. */
  readonly prefix: string;
  readonly names: readonly string[];
  readonly git: GitScope | undefined;
}

/** A folder that the main thread opens, as that takes a wait. Its own entry has not been given out yet. */
export interface DeferredFolder {
  /** It is too large to list in one call, or git must be asked for its rules. */
  readonly kind: 'wide' | 'repository';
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
  readonly options: WalkOptions;
  readonly start: Walked;
}

/** Passed in, so that a scan without lines need not load it. */
export type WithLines = typeof withLines;

/** A folder that the walk is inside of. */
interface Frame {
  readonly kind: 'frame';
  readonly slice: DirectorySlice;
  readonly folder: string;
  readonly excludes: Verdict | undefined;
  readonly includes: Verdict | undefined;
  readonly git: GitFilter | undefined;
  /** The position in `slice.names` of the next name to visit. */
  next: number;
  hasLeftOut: boolean;
}

/** A folder's own size grows with its listing; this is some 30,000 to 80,000 names. */
const WIDE_FOLDER_BYTES = 2 * 1024 * 1024;
/** How many entries are visited between looks at the clock. */
const STEPS_PER_LOOK = 16;

/** V8 keeps the result of `+` as two linked pieces, which makes every path below a folder slower to read. */
function concatFlat(start: string, end: string): string {
  return [start, end].join('');
}

/** Reads a folder's names and ignore rules, unless it must be deferred. `inherited` are the rules from above. */
export function openFolder(
  options: WalkOptions,
  entry: Entry,
  prefix: string,
  inherited: GitScope | undefined,
): DirectorySlice | DeferredFolder {
  const folder = concatFlat(options.base, prefix);
  const leadsToOnly = options.only.length > prefix.length;
  const isWide = entry.size >= WIDE_FOLDER_BYTES;
  const listing = leadsToOnly || isWide ? undefined : listFolder(folder);
  if (inherited && isNestedRepository(inherited, folder, listing)) {
    return { kind: 'repository', entry, prefix, git: undefined };
  }

  const git = inherited && enterScope(inherited, folder, listing);
  if (listing) {
    return { kind: 'slice', prefix, names: listing, git };
  }
  if (leadsToOnly) {
    return { kind: 'slice', prefix, names: options.only.slice(prefix.length).split('/', 1), git };
  }
  return { kind: 'wide', entry, prefix, git };
}

/** What a walk has once it has opened the folder of `entry`. */
export function startAt(entry: Entry, inside: DirectorySlice | DeferredFolder): Walked {
  return { entries: inside.kind === 'slice' ? [entry] : [], rest: [inside] };
}

function createFrame(options: WalkOptions, slice: DirectorySlice): Frame {
  const { base, exclude, include } = options;
  return {
    kind: 'frame',
    slice,
    folder: concatFlat(base, slice.prefix),
    excludes: exclude ? folderVerdict(exclude, countSlashes(slice.prefix)) : undefined,
    includes: include ? folderVerdict(include, 0) : undefined,
    git: slice.git && gitFilter(slice.git),
    next: 0,
    hasLeftOut: false,
  };
}

function isFilteredOut(
  options: WalkOptions,
  frame: Frame,
  name: string,
  type: Entry['type'],
): boolean {
  const { excludes, includes, git, slice } = frame;
  const isFolder = type === 'dir';
  if (excludes?.(slice.prefix + name, isFolder) || git?.keeps(name, isFolder) === false) {
    return true;
  }

  // "--include" chooses among files, and a link that is followed may prove to be a folder.
  const mayBeFolder = isFolder || type === 'unknown' || (type === 'symlink' && options.followLinks);
  return includes !== undefined && !mayBeFolder && !includes(slice.prefix + name, false);
}

/** A search for duplicates must know which folders it has not seen whole, so each gives it one marker. */
function leaveOut(options: WalkOptions, frame: Frame, path: string, entries: Entry[]): void {
  if (options.duplicates && !frame.hasLeftOut) {
    entries.push(leftOutAt(path));
  }
  frame.hasLeftOut = true;
}

/** Undefined if the folder at `path` is to be entered. */
export function whyNotEntered(
  options: WalkOptions,
  path: string,
  { dev }: Stats,
): Pick<Entry, 'mount' | 'skipped'> | undefined {
  if (dev !== options.device && options.oneFileSystem) {
    return { mount: true };
  }
  if (dev !== options.device && options.virtual.has(dev)) {
    return { skipped: 'virtual' };
  }
  if (options.firmlinked.size > 0 && options.firmlinked.has(join(options.real, path))) {
    return { skipped: 'repeat' };
  }
  if (options.excludeCaches && isTaggedCache(options.base + path)) {
    return { skipped: 'cache' };
  }
  return undefined;
}

/** Adds a folder's entry, unless it is deferred, and returns what is in it. */
function visitFolder(
  options: WalkOptions,
  entry: Entry,
  stats: Stats,
  git: GitScope | undefined,
  entries: Entry[],
): Frame | DeferredFolder | undefined {
  const why = whyNotEntered(options, entry.path, stats);
  if (why) {
    entries.push(notEntered(entry, why));
    return undefined;
  }

  const inside = openFolder(options, entry, concatFlat(entry.path, '/'), git);
  if (inside.kind !== 'slice') {
    return inside;
  }

  const frame = createFrame(options, inside);
  entries.push(entry);
  return frame;
}

/** Gives the entry of anything but a folder what a count of lines, or a search for duplicates, needs. */
function completeFile(
  options: WalkOptions,
  entry: Entry,
  location: string,
  stats: Stats,
  countLines: WithLines | undefined,
): Entry {
  const { duplicates, lines } = options;
  if (!duplicates && !lines) {
    return entry;
  }
  if (duplicates) {
    addStamp(entry, stats);
  }

  const file = markPlaceholder(entry, location);
  return lines && countLines ? countLines(lines, file, location, stats) : file;
}

/** Adds the entry called `name` to `entries`. If it is a folder, returns what is in it. */
function visit(
  options: WalkOptions,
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

    entry = createEntry(path, stats, location, options.watched);
    const isOmitted = options.omit.size > 0 && options.omit.has(path);
    if (isOmitted || isFilteredOut(options, frame, name, entry.type)) {
      leaveOut(options, frame, path, entries);
    } else if (entry.type === 'dir') {
      return visitFolder(options, entry, stats, frame.git?.below(name), entries);
    } else {
      entries.push(completeFile(options, entry, location, stats, countLines));
    }
  } catch (error) {
    if (codeOf(error) === undefined) {
      throw error;
    }
    if (hasVanished(error)) {
      return undefined;
    }
    if (!entry && isFilteredOut(options, frame, name, 'unknown')) {
      leaveOut(options, frame, path, entries);
    } else {
      entries.push(withError(entry ?? unknownAt(path), error));
    }
  }
  return undefined;
}

/** What is left of the open folders, in order. */
function unfinishedSlices(stack: readonly Frame[]): DirectorySlice[] {
  return stack
    .toReversed()
    .filter(({ slice, next }) => next < slice.names.length)
    .map(({ slice, next }) => ({ ...slice, names: slice.names.slice(next) }));
}

/** Goes on until nothing is left, the time is up, or it comes to a deferred folder, which it returns. */
function descend(
  options: WalkOptions,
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

    const name = frame.slice.names[frame.next++] as string;
    const inside = visit(options, frame, name, entries, countLines);
    if (inside?.kind === 'frame') {
      stack.push(inside);
    } else if (inside) {
      return inside;
    }

    // Counting one file's lines can take as long as many steps without.
    const looksAtClock = step % STEPS_PER_LOOK === 0 || options.lines;
    if (looksAtClock && Math.abs(Date.now() - started) >= milliseconds) {
      break;
    }
  }
  return undefined;
}

/** Walks `slice` depth first, until it is done or `milliseconds` have passed. */
export function walk(
  options: WalkOptions,
  slice: DirectorySlice,
  milliseconds: number,
  countLines: WithLines | undefined,
): Walked {
  const entries: Entry[] = [];
  const stack = [createFrame(options, slice)];
  const deferred = descend(options, stack, entries, milliseconds, countLines);
  return { entries, rest: [...(deferred ? [deferred] : []), ...unfinishedSlices(stack)] };
}
