/** Holds back the entries of a scan until every duplicate is known, and gives them out with digests. */
import { hash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { sep } from 'node:path';
import type { Entry, Inventory } from '../../snapshot/entry.js';
import { systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../entry-errors.js';
import { pack, unpack, type PackedBatch } from '../packed-batch.js';
import { FileList } from './file-list.js';
import { findDuplicates } from './find-duplicates.js';
import type { Reading } from './run-round.js';

/** A tree, waiting until every size is known. */
interface Held {
  readonly base: string;
  readonly batches: PackedBatch[];
  /** The number of each entry that `mayHaveDuplicate`, in order. The names of one inode share theirs. */
  readonly files: number[];
}

function mayHaveDuplicate({ type, size, error }: Entry): boolean {
  return type === 'file' && size > 0 && error === undefined;
}

async function hold(
  inventories: readonly Inventory[],
  list: FileList,
  reading: Reading,
): Promise<Held[]> {
  const known = new Map<string, number>();

  function add({ base, batches, files }: Held, batch: readonly Entry[]): void {
    const paths: string[] = [];
    const sizes: number[] = [];
    for (const entry of batch) {
      if (!mayHaveDuplicate(entry)) continue;
      const { path, size, link } = entry;
      // Folders that were named together may overlap.
      const identity = link?.inode ?? (inventories.length > 1 ? base + path : undefined);
      let file = identity === undefined ? undefined : known.get(identity);
      if (file === undefined) {
        file = list.sizes.length + sizes.length;
        if (identity !== undefined) known.set(identity, file);
        paths.push(path);
        sizes.push(size);
      }
      files.push(file);
    }
    list.add(base, paths, sizes);
    batches.push(pack({ entries: batch, rest: [] }));
  }

  const trees: Held[] = [];
  try {
    for (const { origin, entries } of inventories) {
      const base = (origin.absolute ?? origin.root).replace(/[\\/]$/, '') + sep;
      const tree: Held = { base, batches: [], files: [] };
      for await (const batch of entries) add(tree, batch);
      trees.push(tree);
    }
    await findDuplicates(list, reading);
  } finally {
    reading.pool.close();
  }
  return trees;
}

/** Two folders are the same only if their links point the same way. */
function targetDigest(location: string): string | Error {
  try {
    return hash('sha256', readlinkSync(systemPath(location), 'buffer'));
  } catch (error) {
    return error as Error;
  }
}

/** The entries of freshly scanned trees, with digests. A duplicate may be in any of them. */
export function withDigests(
  inventories: readonly Inventory[],
  reading: Reading,
): Inventory['entries'][] {
  const list = new FileList();
  let trees: Promise<Held[]> | undefined;
  const given = new Set<number>();

  /** `entry` is freshly unpacked. It is completed in place, as a copy would have a slower shape. */
  function withDigest(entry: Entry, base: string, file: number | undefined): Entry {
    const mark =
      entry.type === 'symlink'
        ? targetDigest(base + entry.path)
        : file === undefined
          ? undefined
          : list.marks[file];
    if (mark === undefined) return entry;
    if (mark instanceof Error) return hasVanished(mark) ? entry : withError(entry, mark);
    // A file that an earlier tree has too is no copy of itself.
    const isAgain = file !== undefined && given.has(file);
    if (file !== undefined && inventories.length > 1) given.add(file);
    return isAgain && !entry.link?.repeat ? entry : Object.assign(entry, { digest: String(mark) });
  }

  async function* entries(number: number): AsyncGenerator<Entry[]> {
    trees ??= hold(inventories, list, reading);
    const { base = '', batches = [], files = [] } = (await trees)[number] ?? {};
    let next = 0;
    for (const [index, packed] of batches.entries()) {
      yield unpack(packed).entries.map((entry) =>
        withDigest(entry, base, mayHaveDuplicate(entry) ? files[next++] : undefined),
      );
      if (index % 16 === 15) await new Promise(setImmediate);
      reading.signal?.throwIfAborted();
    }
  }
  return inventories.map((_, number) => entries(number));
}
