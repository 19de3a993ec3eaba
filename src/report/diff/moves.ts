/** Recognises, among what was removed and what was added, the things that merely moved. */
import { nameOf } from '../../text/names.js';
import type { Change, Differences } from './change.js';
import { changesInside } from './inside-move.js';
import { changeOf, likeness, type Part } from './part.js';

/** About half of each folder's files are the other's too. */
const LIKE_ENOUGH = 1 / 3;
/** A hash that is found in more folders than this is too common to identify one. */
const MAX_SHARERS = 32;
/** Below this, two files of one size and one second are too often a coincidence. */
const TELLING_BYTES = 4096;

function groupBy<T, K>(items: readonly T[], keysOf: (item: T) => readonly K[]): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    for (const key of keysOf(item)) {
      if (!groups.get(key)?.push(item)) {
        groups.set(key, [item]);
      }
    }
  }

  return groups;
}

function* above(part: Part): Generator<Part> {
  for (let folder = part.parent; folder; folder = folder.parent) {
    yield folder;
  }
}

/** A function that finds the folder among `candidates` that is most like a given one. */
function closestMatchIn(candidates: readonly Part[]): (folder: Part) => Part | undefined {
  let index: Map<number, Part[]> | undefined;
  return (folder) => {
    const byHash = (index ??= groupBy(candidates, ({ sketch }) => sketch));
    const sharers = folder.sketch
      .map((hash) => byHash.get(hash) ?? [])
      .filter(({ length }) => length <= MAX_SHARERS);
    let best: { part: Part; score: number } | undefined;
    for (const part of new Set(sharers.flat())) {
      const alike = likeness(folder, part);
      // A folder and one that holds nothing else have the same files, but not the same shape.
      const unlike = Math.abs(part.folders - folder.folders) + Math.abs(part.files - folder.files);
      const score = alike + 0.01 / (1 + unlike);
      if (alike >= LIKE_ENOUGH && score > (best?.score ?? 0)) {
        best = { part, score };
      }
    }

    return best?.part;
  };
}

/** A folder that kept its name, inside two folders that are alike, was only carried along by those. */
function carriersOf(from: Part, to: Part): [Part, Part] | undefined {
  if (!from.isFolder || !from.parent || !to.parent || nameOf(from.name) !== nameOf(to.name)) {
    return undefined;
  }
  return likeness(from.parent, to.parent) >= LIKE_ENOUGH ? [from.parent, to.parent] : undefined;
}

class Matching {
  readonly pairs: [from: Part, to: Part][] = [];
  readonly #moved = new Set<Part>();
  /** For each folder: how much was moved out of it, or into it. */
  readonly #movedWithin = new Map<Part, { files: number; bytes: number }>();

  /** Neither it, nor anything in it or above it, has been paired yet. */
  isFree(part: Part): boolean {
    if (this.#moved.has(part) || this.#movedWithin.has(part)) {
      return false;
    }

    for (const folder of above(part)) {
      if (this.#moved.has(folder)) {
        return false;
      }
    }

    return true;
  }

  pair(from: Part, to: Part): void {
    const outer = carriersOf(from, to);
    if (outer?.every((folder) => this.isFree(folder))) {
      this.pair(...outer);
      return;
    }

    this.pairs.push([from, to]);
    for (const part of [from, to]) {
      this.#moved.add(part);
      for (const folder of above(part)) {
        const { files = 0, bytes = 0 } = this.#movedWithin.get(folder) ?? {};
        this.#movedWithin.set(folder, { files: files + part.files, bytes: bytes + part.bytes });
      }
    }
  }

  /** Pairs `part` with the first free one of `candidates`, which is in reverse order. */
  pairWithNext(part: Part, candidates: Part[] = []): boolean {
    for (let candidate; (candidate = candidates.pop());) {
      if (!this.isFree(candidate)) {
        continue;
      }

      this.pair(part, candidate);
      return true;
    }

    return false;
  }

  /** What is left of an outermost part once the moves are taken out of it. */
  remainder(part: Part, status: 'added' | 'removed'): Change[] {
    if (part.parent || this.#moved.has(part)) {
      return [];
    }

    const moved = this.#movedWithin.get(part);
    const [files, bytes] = [part.files - (moved?.files ?? 0), part.bytes - (moved?.bytes ?? 0)];
    if (moved && files === 0 && bytes === 0) {
      return [];
    }

    const left = { ...part, files, bytes };
    return [
      status === 'added' ? changeOf(status, undefined, left) : changeOf(status, left, undefined),
    ];
  }
}

function matchFolders(matching: Matching, removed: readonly Part[], added: readonly Part[]): void {
  const identity = ({ signature, files, bytes }: Part): string => [signature, files, bytes].join();
  const candidates = groupBy(added.toReversed(), (folder) => [identity(folder)]);
  const [closestAdded, closestRemoved] = [closestMatchIn(added), closestMatchIn(removed)];
  for (const folder of removed) {
    if (
      !matching.isFree(folder) ||
      matching.pairWithNext(folder, candidates.get(identity(folder)))
    ) {
      continue;
    }

    const like = closestAdded(folder);
    if (like && matching.isFree(like) && closestRemoved(like) === folder) {
      matching.pair(folder, like);
    }
  }
}

/** Where content is known, a file has moved if the same content has appeared, by preference under its name. */
function matchByContent(
  matching: Matching,
  removed: readonly Part[],
  added: readonly Part[],
): void {
  const free = (files: readonly Part[]): Part[] =>
    files.filter((file) => file.size > 0 && file.contentId && matching.isFree(file));
  for (const withName of [true, false]) {
    const identity = ({ contentId, name }: Part): string =>
      [contentId, withName && nameOf(name)].join('/');
    const candidates = groupBy(free(added).reverse(), (file) => [identity(file)]);
    for (const file of free(removed)) {
      matching.pairWithNext(file, candidates.get(identity(file)));
    }
  }
}

/** A move keeps a file's size and time. Either it keeps its name too, or nothing else has both. */
function matchByTime(matching: Matching, removed: readonly Part[], added: readonly Part[]): void {
  const free = (files: readonly Part[]): Part[] =>
    files.filter((file) => file.size > 0 && !file.contentId && matching.isFree(file));
  const stamp = ({ size, mtime }: Part): string => [size, mtime].join();
  const identity = (file: Part): string => `${stamp(file)}/${nameOf(file.name)}`;
  const namesakes = groupBy(free(added).reverse(), (file) => [identity(file)]);
  for (const file of free(removed)) {
    matching.pairWithNext(file, namesakes.get(identity(file)));
  }

  const byStamp = (files: readonly Part[]): Map<string, Part[]> =>
    groupBy(free(files), (file) =>
      file.size >= TELLING_BYTES && file.mtime !== 0 ? [stamp(file)] : [],
    );
  const arrivals = byStamp(added);
  for (const [key, [file, other]] of byStamp(removed)) {
    const candidates = arrivals.get(key);
    if (file && !other && candidates?.length === 1) {
      matching.pairWithNext(file, candidates);
    }
  }
}

/**
 * Divides what was removed and added into moves and the rest. Each list has a folder before what is
 * in it. `hasEveryFile` says that no file was left out of the lists to save memory.
 */
export function findMoves(
  removed: readonly Part[],
  added: readonly Part[],
  hasEveryFile: boolean,
): Differences {
  const matching = new Matching();
  const folders = (parts: readonly Part[]): Part[] =>
    parts.filter(({ isFolder, files }) => isFolder && files > 0);
  const files = (parts: readonly Part[]): Part[] => parts.filter(({ isFolder }) => !isFolder);
  matchFolders(matching, folders(removed), folders(added));
  matchByContent(matching, files(removed), files(added));
  matchByTime(matching, files(removed), files(added));

  let byFolder: Map<Part, Part[]> | undefined;
  const partsIn = (folder: Part): Part[] =>
    (byFolder ??= groupBy([...removed, ...added], ({ parent }) => (parent ? [parent] : []))).get(
      folder,
    ) ?? [];
  return {
    moves: matching.pairs.map(([from, to]) => ({
      whole: { ...changeOf('moved', from, to), from: from.name },
      inside: to.isFolder ? changesInside(from, to, { partsIn, hasEveryFile }) : [],
    })),
    others: [
      ...removed.flatMap((part) => matching.remainder(part, 'removed')),
      ...added.flatMap((part) => matching.remainder(part, 'added')),
    ],
  };
}
