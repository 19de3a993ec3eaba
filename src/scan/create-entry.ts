/** From what the system says of a file to its entry. */
import { constants, lstatSync, type Stats } from 'node:fs';
import {
  clampedTime,
  type Entry,
  type EntryType,
  type HardLink,
  type Lines,
} from '../snapshot/entry.js';
import { atAnyLength } from '../files/long-path.js';
import { systemPath } from '../text/names.js';
import { ownerOf } from './owners.js';

const { S_IFMT, S_IFREG, S_IFDIR, S_IFLNK } = constants;

/** With its size, this tells a file from any other, and from its own earlier states. */
export type Stamp = Pick<Stats, 'dev' | 'ino' | 'mtimeMs' | 'ctimeMs'>;

/** An entry on its way from the walk to the search for duplicates, which takes the stamp off. */
export interface WalkedEntry extends Entry {
  lines?: Lines | undefined;
  digest?: string | undefined;
  stamp?: Stamp | undefined;
}

/** Every walked entry is made here, so that all have one shape. */
export function newEntry(
  path: string,
  type: EntryType,
  size: number,
  disk: number,
  mtime: number,
  owner: string | undefined,
  link: HardLink | undefined,
): WalkedEntry {
  return {
    path,
    type,
    size,
    disk,
    mtime,
    owner,
    link,
    error: undefined,
    mount: undefined,
    lines: undefined,
    digest: undefined,
    stamp: undefined,
  };
}

// V8 lays a field out for its first values. Were a larger number to come later, it would convert every entry that exists, and
// compile every loop over entries again.
Object.assign(newEntry('', 'file', 0, 0, 0, '', undefined), {
  size: null,
  disk: null,
  mtime: null,
  lines: null,
  digest: null,
  stamp: null,
});

function typeOf({ mode }: Stats): EntryType {
  const format = mode & S_IFMT;
  if (format === S_IFREG) {
    return 'file';
  }
  if (format === S_IFDIR) {
    return 'dir';
  }
  return format === S_IFLNK ? 'symlink' : 'other';
}

export function inodeOf(stats: Stamp, location: string): string {
  const exact = Number.isSafeInteger(stats.ino) && Number.isSafeInteger(stats.dev);
  const { dev, ino } = exact
    ? stats
    : atAnyLength(systemPath(location), (short) => lstatSync(short, { bigint: true }));
  return `${String(dev)}:${String(ino)}`;
}

export function linkOf(stats: Stats, location: string): HardLink {
  return { inode: inodeOf(stats, location), names: stats.nlink, repeat: false };
}

/** An inode that is `watched` may be met twice though it has one name, so it gets a `link` too. */
export function createEntry(
  path: string,
  stats: Stats,
  location: string,
  watched?: ReadonlySet<number>,
): WalkedEntry {
  const type = typeOf(stats);
  const mayRecur = (stats.nlink > 1 && type !== 'dir') || (watched?.size && watched.has(stats.ino));
  const { size, blocks } = stats;
  const mtime = clampedTime(Math.floor(stats.mtimeMs / 1000));
  const link = mayRecur ? linkOf(stats, location) : undefined;
  return newEntry(
    path,
    type,
    size,
    blocks >= 0 ? blocks * 512 : size,
    mtime,
    ownerOf(stats.uid),
    link,
  );
}

export function addStamp(entry: WalkedEntry, { dev, ino, mtimeMs, ctimeMs }: Stats): void {
  entry.stamp = { dev, ino, mtimeMs, ctimeMs };
}

export function unknownAt(path: string): Entry {
  return { path, type: 'unknown', size: 0, disk: 0, mtime: 0 };
}

/** Stands in for something that a filter left out, until the search for duplicates has noted that. */
export function leftOutAt(path: string): Entry {
  return { ...unknownAt(path), partial: true };
}

export function isLeftOutMarker({ type, partial }: Entry): boolean {
  return type === 'unknown' && partial === true;
}
