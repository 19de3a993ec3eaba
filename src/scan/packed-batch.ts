/** Packs a worker's results: one string and one array cross threads far faster than objects. */
import { ENTRY_TYPES, isUnusual, type Entry, type Lines } from '../snapshot/entry.js';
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
  /** The few entries that the numbers cannot describe, by position. */
  readonly unusual: ReadonlyMap<number, Entry>;
  readonly rest: Walked['rest'];
}

/** Type, size, disk, mtime, a hard link's number of names (negative for a repeat), and a place in `owners`. */
const FIELDS = 6;

export function pack({
  entries,
  rest,
}: Pick<Walked, 'rest'> & { readonly entries: readonly Entry[] }): PackedBatch {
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
    if (owners.length === 0 || owners.at(-1) !== entry.owner) owners.push(entry.owner);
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
  return { paths: paths.join('\0'), numbers, inodes: inodes.join(), owners, lines, unusual, rest };
}

export function unpack({
  paths,
  numbers,
  inodes,
  owners,
  lines,
  unusual,
  rest,
}: PackedBatch): Walked {
  if (numbers.length === 0) return { entries: [], rest };
  const linked = inodes.split(',').reverse();
  const entries = paths.split('\0').map((path, index): Entry => {
    const at = index * FIELDS;
    const names = numbers[at + 4] ?? 0;
    return {
      path,
      type: ENTRY_TYPES[numbers[at] ?? 0] ?? 'unknown',
      size: numbers[at + 1] ?? 0,
      disk: numbers[at + 2] ?? 0,
      mtime: numbers[at + 3] ?? 0,
      owner: owners[numbers[at + 5] ?? 0],
      link: names
        ? { inode: linked.pop() ?? '', names: Math.abs(names), repeat: names < 0 }
        : undefined,
      error: undefined,
      mount: undefined,
      lines: lines?.[index],
      digest: undefined,
    };
  });
  for (const [index, entry] of unusual) entries[index] = entry;
  return { entries, rest };
}
