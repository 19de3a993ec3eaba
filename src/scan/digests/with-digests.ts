/** Gives a digest to every file that may have a twin: narrowed by size, then by its first bytes. */
import { hash } from 'node:crypto';
import { readlinkSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Entry } from '../../snapshot/entry.js';
import { systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../faults.js';
import { pack, unpack, type Parcel } from '../parcel.js';
import { hashFiles, type Hashing } from './hash-files.js';

const PREFIX_BYTES = 4096;
/** A file this small is hashed whole at once, which is cheaper than opening it twice. */
const SMALL_BYTES = 32 * 1024;

interface Candidate {
  readonly path: string;
  readonly size: number;
  result?: string | Error | undefined;
}

function mayHaveTwin({ type, size, error }: Entry): boolean {
  return type === 'file' && size > 0 && error === undefined;
}

async function hashCandidates(candidates: readonly Candidate[], hashing: Hashing): Promise<void> {
  const firstPart = ({ path, size }: Candidate): { path: string; length: number } => ({
    path,
    length: size > SMALL_BYTES ? PREFIX_BYTES : size,
  });
  const prefixes = await hashFiles(candidates.map(firstPart), hashing);
  const alike = new Map<string, Candidate[]>();
  for (const [index, candidate] of candidates.entries()) {
    const result = prefixes[index];
    if (typeof result !== 'string' || candidate.size <= SMALL_BYTES) {
      candidate.result = result;
      continue;
    }
    const key = result + String(candidate.size);
    if (!alike.get(key)?.push(candidate)) alike.set(key, [candidate]);
  }
  // The largest first, so that no thread is left alone with one at the end.
  const remaining = [...alike.values()]
    .filter((group) => group.length > 1)
    .flat()
    .sort((a, b) => b.size - a.size);
  const wholes = await hashFiles(
    remaining.map(({ path, size }) => ({ path, length: size })),
    hashing,
  );
  for (const [index, candidate] of remaining.entries()) candidate.result = wholes[index];
}

/** Two folders are the same only if their links point the same way. */
function targetDigest(location: string): string | Error {
  try {
    return hash('sha256', readlinkSync(systemPath(location), 'buffer'));
  } catch (error) {
    return error as Error;
  }
}

/** Every size must be known before any file is read, so the entries wait here, packed. */
export async function* withDigests(
  batches: AsyncIterable<Entry[]>,
  hashing: Hashing,
): AsyncGenerator<Entry[]> {
  const parcels: Parcel[] = [];
  /** For each size: how many different files have it, up to two. */
  const sizes = new Map<number, number>();
  const inodes = new Set<string>();
  for await (const batch of batches) {
    for (const entry of batch) {
      const isRepeat =
        entry.link !== undefined && inodes.size === inodes.add(entry.link.inode).size;
      if (mayHaveTwin(entry) && !isRepeat) sizes.set(entry.size, sizes.has(entry.size) ? 2 : 1);
    }
    parcels.push(pack({ entries: batch, rest: [] }));
  }

  async function* held(): AsyncGenerator<Entry[]> {
    for (const [index, parcel] of parcels.entries()) {
      yield unpack(parcel).entries;
      if (index % 16 === 15) await nextTurn();
      hashing.signal?.throwIfAborted();
    }
  }
  const isCandidate = (entry: Entry): boolean => mayHaveTwin(entry) && sizes.get(entry.size) === 2;
  /** One for each candidate entry, in order. The names of one inode share theirs. */
  const slots: Candidate[] = [];
  const byInode = new Map<string, Candidate>();
  for await (const batch of held()) {
    for (const { path, size, link } of batch.filter(isCandidate)) {
      const candidate = (link && byInode.get(link.inode)) ?? { path, size };
      if (link) byInode.set(link.inode, candidate);
      slots.push(candidate);
    }
  }
  await hashCandidates([...new Set(slots)], hashing);

  let next = 0;
  for await (const batch of held()) {
    yield batch.map((entry) => {
      const isLink = entry.type === 'symlink';
      const result = isLink
        ? targetDigest(hashing.base + entry.path)
        : isCandidate(entry)
          ? slots[next++]?.result
          : undefined;
      if (typeof result === 'string') return { ...entry, digest: result };
      return result && !hasVanished(result) ? withError(entry, result) : entry;
    });
  }
}
