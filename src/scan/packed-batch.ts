/** Packs a worker's results: one string and one array cross threads far faster than objects. */
import { ENTRY_TYPES, isUnusual, type Entry, type Lines } from '../snapshot/entry.js';
import { newEntry, type Stamp, type WalkedEntry } from './create-entry.js';
import type { Walked } from './walk.js';

export interface PackedBatch {
  readonly paths: string;
  /** `FIELDS` numbers for each entry. */
  readonly numbers: Float64Array<ArrayBuffer>;
  /** The inode of each hard link, in order. */
  readonly inodes: string;
  readonly owners: readonly (string | undefined)[];
  /** The lines of each entry, if any were counted. */
  readonly lines: readonly (Lines | undefined)[] | undefined;
  /** Four numbers for each entry, if any has a stamp. NaN for one that has none. */
  readonly stamps: Float64Array | undefined;
  /** The few entries that the numbers cannot describe, by position. */
  readonly unusual: ReadonlyMap<number, Entry>;
  readonly rest: Walked['rest'];
}

/** Type, size, disk, mtime, a hard link's number of names (negative for a repeat), and a place in `owners`. */
const FIELDS = 6;

function stampsOf(entries: readonly WalkedEntry[]): Float64Array | undefined {
  if (!entries.some(({ stamp }) => stamp)) {
    return undefined;
  }

  const numbers = new Float64Array(entries.length * 4).fill(NaN);
  entries.forEach(({ stamp }, index) => {
    if (!stamp) {
      return;
    }

    numbers[index * 4] = stamp.dev;
    numbers[index * 4 + 1] = stamp.ino;
    numbers[index * 4 + 2] = stamp.mtimeMs;
    numbers[index * 4 + 3] = stamp.ctimeMs;
  });
  return numbers;
}

function stampAt(numbers: Float64Array, at: number): Stamp | undefined {
  const dev = numbers[at] ?? NaN;
  if (Number.isNaN(dev)) {
    return undefined;
  }
  return {
    dev,
    ino: numbers[at + 1] ?? 0,
    mtimeMs: numbers[at + 2] ?? 0,
    ctimeMs: numbers[at + 3] ?? 0,
  };
}

export function pack({
  entries,
  rest,
}: Pick<Walked, 'rest'> & { readonly entries: readonly WalkedEntry[] }): PackedBatch {
  const numbers = new Float64Array(entries.length * FIELDS);
  const inodes: string[] = [];
  const owners: (string | undefined)[] = [];
  const unusual = new Map<number, Entry>();
  const paths = entries.map((entry, index) => {
    const at = index * FIELDS;
    numbers[at] = ENTRY_TYPES.indexOf(entry.type);
    numbers[at + 1] = entry.size;
    numbers[at + 2] = entry.disk;
    numbers[at + 3] = entry.mtime;
    if (owners.length === 0 || owners.at(-1) !== entry.owner) {
      owners.push(entry.owner);
    }

    numbers[at + 5] = owners.length - 1;
    if (isUnusual(entry)) {
      unusual.set(index, entry);
    } else if (entry.link) {
      numbers[at + 4] = entry.link.repeat ? -entry.link.names : entry.link.names;
      inodes.push(entry.link.inode);
    }
    return entry.path;
  });
  const lines = entries.some((entry) => entry.lines)
    ? entries.map((entry) => entry.lines)
    : undefined;
  return {
    paths: paths.join('\0'),
    numbers,
    inodes: inodes.join(),
    owners,
    lines,
    stamps: stampsOf(entries),
    unusual,
    rest,
  };
}

export function unpack(batch: PackedBatch): Entry[] {
  const { numbers, owners, lines, stamps } = batch;
  if (numbers.length === 0) {
    return [];
  }

  const linked = batch.inodes.split(',').reverse();
  const entries = batch.paths.split('\0').map((path, index) => {
    const at = index * FIELDS;
    const names = numbers[at + 4] ?? 0;
    return newEntry(
      path,
      ENTRY_TYPES[numbers[at] ?? 0] ?? 'unknown',
      numbers[at + 1] ?? 0,
      numbers[at + 2] ?? 0,
      numbers[at + 3] ?? 0,
      owners[numbers[at + 5] ?? 0],
      names ? { inode: linked.pop() ?? '', names: Math.abs(names), repeat: names < 0 } : undefined,
    );
  });
  if (lines) {
    entries.forEach((entry, index) => (entry.lines = lines[index]));
  }
  if (stamps) {
    entries.forEach((entry, index) => (entry.stamp = stampAt(stamps, index * 4)));
  }

  for (const [index, entry] of batch.unusual) {
    entries[index] = entry;
  }

  return entries;
}

export function lengthOf({ numbers }: PackedBatch): number {
  return numbers.length / FIELDS;
}
