/**
 * The part of a scan that has not been given out yet, as a list in walk order. Any thread may work
 * on any piece, and a finished piece is replaced by its entries and by what it left undone. Entries
 * leave from the front only, so their order owes nothing to threads or timing.
 */
import type { Entry } from '../snapshot/entry.js';
import type { Errand } from './crew.js';
import { hasVanished, withError } from './faults.js';
import { listWideFolder } from './listing.js';
import type { Stretch, WalkPlan, Walked, WideFolder } from './walk.js';

type Piece =
  | { readonly state: 'waiting' | 'taken'; readonly stretch: Stretch }
  | { readonly state: 'wide'; readonly folder: WideFolder }
  | {
      readonly state: 'listed';
      readonly folder: WideFolder;
      readonly names: Iterator<string, void>;
    }
  | { readonly state: 'done'; readonly entries: Entry[] };

/** Threads stop running ahead of the front when this many entries wait for it. */
const MOST_HELD = 30_000;
/** In a wide folder, more than these would live long enough to swell the old generation. */
const MOST_HELD_OF_WIDE = 10_000;
const MOST_NAMES = 256;

/**
 * A stretch that outlasted a turn is probably large, so it is cut up for other threads to share.
 * Halving it whenever that happens finds the bulk of a lopsided tree in a few turns.
 */
function divide(stretch: Stretch, parts: number): Piece[] {
  const length = Math.min(MOST_NAMES, Math.ceil(stretch.names.length / parts));
  const pieces: Piece[] = [];
  for (let start = 0; start < stretch.names.length; start += length) {
    const names = stretch.names.slice(start, start + length);
    pieces.push({ state: 'waiting', stretch: { ...stretch, names } });
  }
  return pieces;
}

function piecesOf({ entries, rest }: Walked): Piece[] {
  const left = rest.flatMap((part, index): Piece[] =>
    'entry' in part
      ? [{ state: 'wide', folder: part }]
      : divide(part, index === rest.length - 1 ? 2 : 1),
  );
  return [{ state: 'done', entries }, ...left];
}

export class Agenda {
  #pieces: Piece[];
  #held: number;

  constructor(
    private readonly plan: WalkPlan,
    start: Walked,
  ) {
    this.#pieces = piecesOf(start);
    this.#held = start.entries.length;
  }

  get isEmpty(): boolean {
    return this.#pieces.length === 0;
  }

  /** Removes the entries that are next in order. */
  takeEntries(): Entry[][] {
    const batches: Entry[][] = [];
    for (let piece = this.#pieces[0]; piece?.state === 'done'; piece = this.#pieces[0]) {
      this.#pieces.shift();
      this.#held -= piece.entries.length;
      if (piece.entries.length > 0) batches.push(piece.entries);
    }
    return batches;
  }

  /** Claims the earliest work that nobody has. */
  takeErrand(): Errand | undefined {
    for (const [index, piece] of this.#pieces.entries()) {
      if (index > 0 && this.#held > (piece.state === 'listed' ? MOST_HELD_OF_WIDE : MOST_HELD))
        break;
      if (piece.state === 'waiting') return this.#claim(piece.stretch, index, 1);
      if (piece.state !== 'listed') continue;
      const names: string[] = [];
      for (let next; names.length < MOST_NAMES && !(next = piece.names.next()).done;) {
        names.push(next.value);
      }
      const { prefix, git } = piece.folder;
      return this.#claim({ prefix, names, git }, index, names.length < MOST_NAMES ? 1 : 0);
    }
    return undefined;
  }

  /** Lists a wide folder once it reaches the front, so that only one is in memory at a time. */
  async listFront(signal?: AbortSignal): Promise<void> {
    const piece = this.#pieces[0];
    if (piece?.state !== 'wide') return;
    const { folder } = piece;
    try {
      const names = await listWideFolder(this.plan.base + folder.prefix, signal);
      this.#replace(
        piece,
        { entries: [folder.entry], rest: [] },
        { state: 'listed', folder, names },
      );
    } catch (error) {
      signal?.throwIfAborted();
      const entries = hasVanished(error) ? [] : [withError(folder.entry, error)];
      this.#replace(piece, { entries, rest: [] });
    }
  }

  #claim(stretch: Stretch, index: number, replaces: 0 | 1): Errand {
    const taken: Piece = { state: 'taken', stretch };
    this.#pieces.splice(index, replaces, taken);
    return {
      stretch,
      finish: (result = { entries: [], rest: [stretch] }) => {
        this.#replace(taken, result);
      },
    };
  }

  #replace(piece: Piece, result: Walked, ...more: Piece[]): void {
    this.#held += result.entries.length;
    this.#pieces.splice(this.#pieces.indexOf(piece), 1, ...piecesOf(result), ...more);
  }
}
