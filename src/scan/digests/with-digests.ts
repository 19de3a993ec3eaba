/** Holds back the entries of a scan until every duplicate is known, and gives them out with digests. */
import { hash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { atAnyLength } from '../../files/long-path.js';
import { ROOT, asPartial, type Entry, type Inventory } from '../../snapshot/entry.js';
import { lastSlash, systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../entry-errors.js';
import { isLeftOutMarker, type WalkedEntry } from '../create-entry.js';
import { pack, unpack, type PackedBatch } from '../packed-batch.js';
import { DistinctCopies } from './distinct-copies.js';
import { FileList } from './file-list.js';
import { findDuplicates } from './find-duplicates.js';
import type { Reading } from './run-round.js';
import { TOO_SPARSE, isMostlyHoles } from './sparse.js';

interface Tree {
  /** What goes before an entry's path to find it. */
  readonly base: string;
  readonly entries: Inventory['entries'];
}

/** A tree, waiting until every size is known. */
interface Held {
  readonly base: string;
  /** Packed once there are many. */
  readonly batches: (PackedBatch | Entry[])[];
  /** The number of each entry that `mayHaveDuplicate`, in order. The names of one inode share theirs. */
  readonly files: number[];
  /** The folders out of which a filter left something. */
  readonly partial: Set<string>;
}

/** Packing takes time, and saves three quarters of the memory. */
const MAX_UNPACKED = 50_000;

function mayHaveDuplicate({ type, size, error, skipped }: Entry): boolean {
  return type === 'file' && size > 0 && error === undefined && skipped === undefined;
}

async function hold(trees: readonly Tree[], list: FileList, reading: Reading): Promise<Held[]> {
  const known = new Map<string, number>();

  function add({ base, batches, files, partial }: Held, batch: readonly WalkedEntry[]): void {
    const paths: string[] = [];
    const sizes: number[] = [];
    const entries: Entry[] = [];
    for (const entry of batch) {
      const { path, size, disk, link, stamp } = entry;
      if (stamp) {
        entry.stamp = undefined;
      }
      if (isLeftOutMarker(entry)) {
        partial.add(path.slice(0, Math.max(0, lastSlash(path))) || ROOT);
      } else {
        entries.push(entry);
      }
      if (!mayHaveDuplicate(entry)) {
        continue;
      }

      let file = link && known.get(link.inode);
      if (file === undefined) {
        file = list.sizes.length + sizes.length;
        if (link) {
          known.set(link.inode, file);
        }
        if (isMostlyHoles(size, disk)) {
          list.sparseSizes.add(size);
        }

        paths.push(path);
        sizes.push(size);
        list.stamps.push(stamp);
      }

      files.push(file);
    }

    list.add(base, paths, sizes);
    batches.push(list.sizes.length > MAX_UNPACKED ? pack({ entries, rest: [] }) : entries);
  }

  const held: Held[] = [];
  for (const { base, entries } of trees) {
    const tree: Held = { base, batches: [], files: [], partial: new Set() };
    for await (const batch of entries) {
      add(tree, batch);
    }

    held.push(tree);
  }

  await findDuplicates(list, reading);
  reading.pool.close();
  return held;
}

/** Two folders are the same only if their links point the same way. */
function targetDigest(location: string, skipsHashes: boolean): string | Error {
  try {
    const target = atAnyLength(systemPath(location), (short) => readlinkSync(short, 'buffer'));
    return skipsHashes ? target.toString('base64url') : hash('sha256', target);
  } catch (error) {
    return error as Error;
  }
}

/** The entries of freshly scanned trees, with digests. A duplicate may be in any of them. */
export function withDigests(trees: readonly Tree[], reading: Reading): Inventory['entries'][] {
  const list = new FileList();
  const copies = new DistinctCopies(list);
  let held: Promise<Held[]> | undefined;

  /** `entry` is completed in place, as a copy would have a slower shape. */
  function withDigest(
    entry: WalkedEntry,
    { base, partial }: Held,
    file: number | undefined,
  ): Entry {
    if (entry.type === 'dir') {
      return partial.has(entry.path) ? asPartial(entry) : entry;
    }

    const location = base + entry.path;
    const mark =
      entry.type === 'symlink'
        ? targetDigest(location, reading.skipsHashes)
        : list.marks[file ?? -1];
    if (mark === undefined) {
      return entry;
    }
    if (mark === TOO_SPARSE) {
      return { ...entry, skipped: 'sparse' };
    }
    if (mark instanceof Error) {
      return hasVanished(mark) ? entry : withError(entry, mark);
    }
    if (entry.type === 'file' && !copies.add(entry, location, file ?? -1)) {
      return entry;
    }

    entry.digest = String(mark);
    return entry;
  }

  async function* entries(number: number): AsyncGenerator<Entry[]> {
    held ??= hold(trees, list, reading);
    const tree = (await held)[number];
    if (!tree) {
      return;
    }

    let next = 0;
    for (const batch of tree.batches) {
      yield (Array.isArray(batch) ? batch : unpack(batch)).map((entry) =>
        withDigest(entry, tree, mayHaveDuplicate(entry) ? tree.files[next++] : undefined),
      );
      await new Promise(setImmediate);
      reading.signal?.throwIfAborted();
    }
  }

  return trees.map((_, number) => entries(number));
}
