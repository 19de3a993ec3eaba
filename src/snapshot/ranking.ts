/** Keeps the first rows of an order, in memory that does not grow with the rows offered. */
import { comparePaths } from '../text/names.js';
import type { Ranked, Row, Sort } from './summary.js';

export interface Cut {
  readonly sort: Sort;
  /** `Infinity` for all. */
  readonly top: number;
  readonly minSize: number;
}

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
  /** What scores less than this has no chance. */
  #bar = -Infinity;
  readonly #score: (row: Scored) => number;

  /** `onDropped` gets each row that was offered and will not be among the first. */
  constructor(
    private readonly cut: Cut,
    private readonly onDropped?: (row: T) => void,
  ) {
    this.#score = SCORES[cut.sort];
  }

  /** Whether a row of this size is sure to be dropped, so that it need not be made. */
  rulesOut(bytes: number): boolean {
    return bytes < this.#bar && this.cut.sort === 'size';
  }

  /** Counts a row that is ruled out already. */
  passOver(): void {
    this.#count++;
  }

  offer(row: T): void {
    this.#count++;
    if (this.#score(row) < this.#bar || row.bytes < this.cut.minSize) {
      this.onDropped?.(row);
    } else if (this.#rows.push(row) > 2 * this.cut.top + 64) {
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
    const last = this.#rows[this.cut.top - 1];
    if (!last) {
      return;
    }

    for (const row of this.#rows.splice(this.cut.top)) {
      this.onDropped?.(row);
    }

    this.#bar = score(last);
  }
}

export function rank<T extends Scored>(rows: Iterable<T>, cut: Cut): Ranked<T> {
  const ranking = new Ranking<T>(cut);
  for (const row of rows) {
    ranking.offer(row);
  }

  return ranking.finish();
}
