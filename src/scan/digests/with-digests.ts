/** Gives a digest to every file that has a twin: narrowed by size, by its first bytes, then by all. */
import { hash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { sep } from 'node:path';
import type { Entry, Inventory } from '../../snapshot/entry.js';
import { systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../faults.js';
import { pack, unpack, type Parcel } from '../parcel.js';
import { hashFiles, type Candidate, type Hashing } from './hash-files.js';

const PREFIX_BYTES = 4096;
/** A file this small is hashed whole at once, which is cheaper than opening it twice. */
const SMALL_BYTES = 12 * 1024;
/** How many likely twins one thread has open at a time. */
const MOST_TOGETHER = 4;

/** A tree, waiting until every size is known. */
interface Held {
  readonly base: string;
  readonly parcels: Parcel[];
  /** One for each entry that `mayHaveTwin`, in order. The names of one inode share theirs. */
  readonly slots: Candidate[];
}

function mayHaveTwin({ type, size, error }: Entry): boolean {
  return type === 'file' && size > 0 && error === undefined;
}

/** The groups of two or more that agree on `keyOf`. Those left alone lose their digest. */
function alike(files: readonly Candidate[], keyOf: (file: Candidate) => unknown): Candidate[][] {
  const first = new Map<unknown, Candidate>();
  const groups = new Map<Candidate, Candidate[]>();
  for (const file of files) {
    if (file.result instanceof Error) continue;
    const key = keyOf(file);
    const leader = first.get(key);
    if (!leader) first.set(key, file);
    else if (!groups.get(leader)?.push(file)) groups.set(leader, [leader, file]);
  }
  for (const leader of first.values()) if (!groups.has(leader)) leader.result = undefined;
  return [...groups.values()];
}

async function findTwins(files: readonly Candidate[], hashing: Hashing): Promise<void> {
  const byResult = (groups: Candidate[][]): Candidate[][] =>
    groups.flatMap((group) => alike(group, ({ result }) => result));
  const sameSize = alike(files, ({ size }) => size);
  // In the order of the walk, in which the system finds paths, and a disk their blocks, fastest.
  const candidates = new Set(sameSize.flat());
  const singly = files.filter((file) => candidates.has(file)).map((file) => [file]);
  await hashFiles(singly, ({ size }) => (size > SMALL_BYTES ? PREFIX_BYTES : size), hashing);

  // The largest first, so that no thread is left alone with one at the end.
  const sizeOf = ([file]: readonly Candidate[]): number => file?.size ?? 0;
  const sameStart = byResult(sameSize)
    .filter((group) => sizeOf(group) > SMALL_BYTES)
    .sort((a, b) => sizeOf(b) - sizeOf(a));
  const jobs = sameStart.flatMap((group) =>
    group.flatMap((_, at) =>
      at % MOST_TOGETHER === 0 ? [group.slice(at, at + MOST_TOGETHER)] : [],
    ),
  );
  await hashFiles(jobs, ({ size }) => size, hashing);
  byResult(sameStart);
}

async function hold(inventories: readonly Inventory[], hashing: Hashing): Promise<Held[]> {
  const files: Candidate[] = [];
  const known = new Map<string, Candidate>();
  const trees: Held[] = [];
  for (const { origin, entries } of inventories) {
    const tree: Held = {
      base: (origin.absolute ?? origin.root).replace(/[\\/]$/, '') + sep,
      parcels: [],
      slots: [],
    };
    for await (const batch of entries) {
      for (const { path, size, link } of batch.filter(mayHaveTwin)) {
        const location = tree.base + path;
        // Folders that were named together may overlap.
        const identity = link?.inode ?? (inventories.length > 1 ? location : undefined);
        let file = identity === undefined ? undefined : known.get(identity);
        if (!file) files.push((file = { location, size, result: undefined }));
        if (identity !== undefined) known.set(identity, file);
        tree.slots.push(file);
      }
      tree.parcels.push(pack({ entries: batch, rest: [] }));
    }
    trees.push(tree);
  }
  await findTwins(files, hashing);
  return trees;
}

/** Two folders are the same only if their links point the same way. */
function targetDigest(location: string): string | Error {
  try {
    return hash('sha256', readlinkSync(systemPath(location), 'buffer'), 'binary');
  } catch (error) {
    return error as Error;
  }
}

/** The entries of freshly scanned trees, with digests. A twin may be in any of them. */
export function withDigests(
  inventories: readonly Inventory[],
  hashing: Hashing,
): Inventory['entries'][] {
  let trees: Promise<Held[]> | undefined;
  const given = new Set<Candidate>();

  async function* entries(number: number): AsyncGenerator<Entry[]> {
    const {
      base = '',
      parcels = [],
      slots = [],
    } = (await (trees ??= hold(inventories, hashing)))[number] ?? {};
    let next = 0;
    for (const [index, parcel] of parcels.entries()) {
      yield unpack(parcel).entries.map((entry) => {
        const file = mayHaveTwin(entry) ? slots[next++] : undefined;
        const result = entry.type === 'symlink' ? targetDigest(base + entry.path) : file?.result;
        if (typeof result !== 'string')
          return result && !hasVanished(result) ? withError(entry, result) : entry;
        // A file that an earlier tree has too is no copy of itself.
        const isAgain = file && inventories.length > 1 && given.size === given.add(file).size;
        return isAgain && !entry.link?.repeat
          ? entry
          : { ...entry, digest: Buffer.from(result, 'latin1').toString('hex') };
      });
      if (index % 16 === 15) await new Promise(setImmediate);
      hashing.signal?.throwIfAborted();
    }
  }
  return inventories.map((_, number) => entries(number));
}
