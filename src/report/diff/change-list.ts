/** Keeps the changes that will be shown, and of the others only their number and their total. */
import { rank, type Cut } from '../../snapshot/ranking.js';
import type { Sort, View } from '../../snapshot/summary.js';
import type { ViewOptions } from '../views.js';
import { addTo, combined, deltaOf, type Change } from './change.js';

export interface Listed {
  readonly shown: readonly Change[];
  readonly omitted: number;
  /** The total of those omitted. */
  readonly rest: Change;
  /** By size, where changes do not have the order that was asked for. */
  readonly sort: Sort;
}

/** So many beyond twice the top pile up before they are sorted again. */
const SLACK = 1024;

export class ChangeList {
  #changes: Change[] = [];
  #omitted = 0;
  readonly #rest = combined('', 'group', []);
  readonly #cut: Cut;

  constructor(
    view: View | undefined,
    { sort = 'size', top, minSize }: Pick<ViewOptions, keyof Cut>,
  ) {
    const hasOrder =
      sort === 'lines' ? view === 'language' : sort !== 'newest' && sort !== 'oldest';
    this.#cut = { sort: hasOrder ? sort : 'size', top, minSize };
  }

  add(change: Change): void {
    if (Math.abs(deltaOf(change)) < this.#cut.minSize) this.#omit(change);
    else if (this.#changes.push(change) > 2 * this.#cut.top + SLACK) this.#trim();
  }

  finish(): Listed {
    this.#trim();
    return { shown: this.#changes, omitted: this.#omitted, rest: this.#rest, sort: this.#cut.sort };
  }

  #omit(change: Change): void {
    this.#omitted++;
    addTo(this.#rest, change);
  }

  #trim(): void {
    const scored = this.#changes.map((change) => ({
      change,
      name: change.name,
      bytes: Math.abs(deltaOf(change)),
      files: Math.abs(change.filesAfter - change.filesBefore),
      code: Math.abs(change.codeDelta ?? 0),
      mtime: 0,
    }));
    const kept = rank(scored, this.#cut).rows.map(({ change }) => change);
    if (kept.length < scored.length) {
      const isKept = new Set(kept);
      for (const change of this.#changes) if (!isKept.has(change)) this.#omit(change);
    }
    this.#changes = kept;
  }
}
