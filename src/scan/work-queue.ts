/**
 * The part of a scan that has not been given out yet, as a list in walk order. Any thread may work
 * on any item, and a finished item is replaced by its entries and by what it left undone. Entries
 * leave from the front only, so their order owes nothing to threads or timing.
 */
import type { GitSetting } from '../git/run-git.js';
import type { Entry } from '../snapshot/entry.js';
import type { WalkTask } from './walk-workers.js';
import { hasVanished, withError } from './entry-errors.js';
import { repositoryScope } from './gitignore.js';
import { listWideFolder } from './listing.js';
import { lengthOf, unpack, type PackedBatch } from './packed-batch.js';
import {
  openFolder,
  startAt,
  type DeferredFolder,
  type DirectorySlice,
  type WalkOptions,
  type Walked,
} from './walk.js';

type WorkItem =
  | { readonly state: 'waiting' | 'taken'; readonly slice: DirectorySlice }
  | { readonly state: 'wide' | 'repository' | 'opening'; readonly folder: DeferredFolder }
  | {
      readonly state: 'listed';
      readonly folder: DeferredFolder;
      readonly names: Iterator<string, void>;
    }
  /** A worker's entries stay packed until their turn, which spares the garbage collector. */
  | { readonly state: 'done'; readonly result: Result };

type Result = Walked | PackedBatch;

const countOf = (result: Result): number =>
  'entries' in result ? result.entries.length : lengthOf(result);

/** Threads stop running ahead of the front when this many entries wait for it. */
const MAX_HELD = 80_000;
/** In a wide folder, more than these would live long enough to swell the old generation. */
const MAX_HELD_OF_WIDE = 10_000;
const MAX_NAMES = 1024;
/** Git is asked about this many repositories at once. */
const MAX_OPENING = 4;

/**
 * A slice that outlasted a turn is probably large, so it is cut up for other threads to share.
 * Halving it whenever that happens finds the bulk of a lopsided tree in a few turns.
 */
function divide(slice: DirectorySlice, parts: number): WorkItem[] {
  const length = Math.min(MAX_NAMES, Math.ceil(slice.names.length / parts));
  const items: WorkItem[] = [];
  for (let start = 0; start < slice.names.length; start += length) {
    const names = slice.names.slice(start, start + length);
    items.push({ state: 'waiting', slice: { ...slice, names } });
  }

  return items;
}

function itemsOf(result: Result): WorkItem[] {
  const { rest } = result;
  const left = rest.flatMap((part, index): WorkItem[] =>
    part.kind === 'slice'
      ? divide(part, index === rest.length - 1 ? 2 : 1)
      : [{ state: part.kind, folder: part }],
  );
  return [{ state: 'done', result }, ...left];
}

function notOpened({ entry }: DeferredFolder, error: unknown): Walked {
  return { entries: hasVanished(error) ? [] : [withError(entry, error)], rest: [] };
}

export class WorkQueue {
  #items: WorkItem[];
  #held: number;
  #opening = 0;

  constructor(
    private readonly options: WalkOptions,
    start: Walked,
  ) {
    this.#items = itemsOf(start);
    this.#held = start.entries.length;
  }

  get isEmpty(): boolean {
    return this.#items.length === 0;
  }

  /** Removes the entries that are next in order. */
  takeEntries(): Entry[][] {
    const batches: Entry[][] = [];
    for (let item = this.#items[0]; item?.state === 'done'; item = this.#items[0]) {
      this.#items.shift();
      const { result } = item;
      this.#held -= countOf(result);
      batches.push('entries' in result ? result.entries : unpack(result));
    }

    return batches;
  }

  /** VisitedPaths the earliest work that nobody has. */
  takeTask(): WalkTask | undefined {
    const index = this.#items.findIndex(({ state }) => state === 'waiting' || state === 'listed');
    const item = this.#items[index];
    if (index > 0 && this.#held > (item?.state === 'listed' ? MAX_HELD_OF_WIDE : MAX_HELD)) {
      return undefined;
    }
    if (item?.state === 'waiting') {
      return this.#claim(item.slice, index, true);
    }
    if (item?.state !== 'listed') {
      return undefined;
    }

    const names: string[] = [];
    for (let next; names.length < MAX_NAMES && !(next = item.names.next()).done;) {
      names.push(next.value);
    }

    // The wide folder stays in the queue, after this slice, until its names have run out.
    const { prefix, git } = item.folder;
    const isLast = names.length < MAX_NAMES;
    return this.#claim({ kind: 'slice', prefix, names, git }, index, isLast);
  }

  /** Lists a wide folder once it reaches the front, so that only one is in memory at a time. */
  async listFront(signal?: AbortSignal): Promise<void> {
    const item = this.#items[0];
    if (item?.state !== 'wide') {
      return;
    }

    const { folder } = item;
    try {
      const names = await listWideFolder(this.options.base + folder.prefix, signal);
      this.#replace(
        item,
        { entries: [folder.entry], rest: [] },
        { state: 'listed', folder, names },
      );
    } catch (error) {
      signal?.throwIfAborted();
      this.#replace(item, notOpened(folder, error));
    }
  }

  /** Starts to ask git about the earliest repositories. The walk goes on in the meantime. */
  openRepositories(git: GitSetting): void {
    for (const [index, item] of this.#items.entries()) {
      if (this.#opening === MAX_OPENING) {
        return;
      }
      if (item.state !== 'repository') {
        continue;
      }

      const opening: WorkItem = { state: 'opening', folder: item.folder };
      this.#items[index] = opening;
      this.#opening++;
      void this.#openRepository(item.folder, git).then((result) => {
        this.#opening--;
        this.#replace(opening, result);
      });
    }
  }

  async #openRepository(folder: DeferredFolder, git: GitSetting): Promise<Walked> {
    const { entry, prefix } = folder;
    try {
      const scope = await repositoryScope(this.options.base + entry.path, git);
      return startAt(entry, openFolder(this.options, entry, prefix, scope));
    } catch (error) {
      return notOpened(folder, error);
    }
  }

  #claim(slice: DirectorySlice, index: number, replacesItem: boolean): WalkTask {
    const taken: WorkItem = { state: 'taken', slice };
    this.#items.splice(index, replacesItem ? 1 : 0, taken);
    return {
      slice,
      finish: (result = { entries: [], rest: [slice] }) => {
        this.#replace(taken, result);
      },
    };
  }

  #replace(item: WorkItem, result: Result, ...more: WorkItem[]): void {
    this.#held += countOf(result);
    this.#items.splice(this.#items.indexOf(item), 1, ...itemsOf(result), ...more);
  }
}
