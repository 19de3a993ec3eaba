/** Keeps the first rows of an order, in memory that does not grow with the rows offered. */
import { comparePaths } from '../text/names.js';
import type { Ranked, Row, Sort } from './summary.js';

/** Which rows of a table are shown: what `--sort`, `--top` and `--min-size` say. */
export interface RowLimits {
  readonly sort: Sort;
  /** `Infinity` for all. */
  readonly top: number;
  readonly minSize: number;
}

/** Spread it to undo every limit, so that a new one cannot be forgotten. */
export const EVERY_ROW: Omit<RowLimits, 'sort'> = { top: Infinity, minSize: 0 };

export type Scored = Pick<Row, 'name' | 'files' | 'bytes' | 'code' | 'mtime'> & {
  readonly wasted?: number;
  readonly source?: number;
};

/** Higher comes first. Where sizes are unknown, the number of files stands in. */
const SCORES: Readonly<Record<Sort, (row: Scored) => number>> = {
  size: ({ wasted, bytes, files }) => wasted ?? (Number.isNaN(bytes) ? files : bytes),
  files: ({ files }) => files || 0,
  lines: ({ code }) => code || 0,
  source: ({ source, code }) => (source ?? code) || 0,
  name: () => 0,
  newest: ({ mtime }) => mtime,
  oldest: ({ mtime }) => -mtime,
};

export class Ranking<T extends Scored> {
  #rows: T[] = [];
  #count = 0;
  #lowestKeptScore = -Infinity;
  readonly #score: (row: Scored) => number;

  /** `onDropped` gets each row that was offered and will not be among the first. */
  constructor(
    private readonly limits: RowLimits,
    private readonly onDropped?: (row: T) => void,
  ) {
    this.#score = SCORES[limits.sort];
  }

  /** Whether a row of this size is sure to be dropped, so that it need not be made. */
  rulesOut(bytes: number): boolean {
    return bytes < this.#lowestKeptScore && this.limits.sort === 'size';
  }

  /** Counts a row that is ruled out already. */
  passOver(): void {
    this.#count++;
  }

  offer(row: T): void {
    this.#count++;
    if (this.#score(row) < this.#lowestKeptScore || row.bytes < this.limits.minSize) {
      this.onDropped?.(row);
    } else if (this.#rows.push(row) > 2 * this.limits.top + 64) {
      this.#trim();
    }
  }

  finish(): Ranked<T> {
    this.#trim();
    return { rows: this.#rows, count: this.#count };
  }

  #trim(): void {
    const score = this.#score;
    this.#rows.sort((a, b) => score(b) - score(a) || comparePaths(a.name, b.name));
    const last = this.#rows[this.limits.top - 1];
    if (!last) {
      return;
    }

    for (const row of this.#rows.splice(this.limits.top)) {
      this.onDropped?.(row);
    }

    this.#lowestKeptScore = score(last);
  }
}

export function rank<T extends Scored>(rows: Iterable<T>, limits: RowLimits): Ranked<T> {
  const ranking = new Ranking<T>(limits);
  for (const row of rows) {
    ranking.offer(row);
  }

  return ranking.finish();
}
