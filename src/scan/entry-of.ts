/** From what the system says of a file to its entry. */
import { constants, lstatSync } from 'node:fs';
import { clampedTime, type Entry, type EntryType, type HardLink } from '../snapshot/entry.js';
import type { FileStats } from './lstat.js';
import { ownerOf } from './owners.js';

const { S_IFMT, S_IFREG, S_IFDIR, S_IFLNK } = constants;

function typeOf({ mode }: FileStats): EntryType {
  const format = mode & S_IFMT;
  if (format === S_IFREG) return 'file';
  if (format === S_IFDIR) return 'dir';
  return format === S_IFLNK ? 'symlink' : 'other';
}

export function linkOf(stats: FileStats, location: string | Buffer): HardLink {
  const exact = Number.isSafeInteger(stats.ino) && Number.isSafeInteger(stats.dev);
  const { dev, ino } = exact ? stats : lstatSync(location, { bigint: true });
  return { inode: `${String(dev)}:${String(ino)}`, names: stats.nlink, repeat: false };
}

/** An inode that is `watched` may be met twice though it has one name, so it gets a `link` too. */
export function entryOf(
  path: string,
  stats: FileStats,
  location: string | Buffer,
  watched?: ReadonlySet<number>,
): Entry {
  const type = typeOf(stats);
  const mayRecur = (stats.nlink > 1 && type !== 'dir') || (watched?.size && watched.has(stats.ino));
  return {
    path,
    type,
    size: stats.size,
    disk: stats.blocks >= 0 ? stats.blocks * 512 : stats.size,
    mtime: clampedTime(Math.floor(stats.mtimeMs / 1000)),
    owner: ownerOf(stats.uid),
    link: mayRecur ? linkOf(stats, location) : undefined,
    error: undefined,
    mount: undefined,
    lines: undefined,
    digest: undefined,
  };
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
