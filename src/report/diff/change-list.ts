/** Keeps the changes that will be shown, and of the others only their number and their total. */
import { Ranking, type RowLimits, type Scored } from '../../snapshot/ranking.js';
import type { Sort } from '../../snapshot/summary.js';
import type { View, ViewOptions } from '../views/view.js';
import { addTo, combined, deltaOf, type Change } from './change.js';
import { comparesCode } from './groups.js';

export interface ListedChanges {
  readonly shown: readonly Change[];
  readonly omitted: number;
  /** The total of those omitted. */
  readonly rest: Change;
  /** The order that was used: by size, if changes cannot be sorted as was asked. */
  readonly sort: Sort;
}

export class ChangeList {
  readonly #rest = combined('', 'group', []);
  readonly #sort: Sort;
  readonly #ranking: Ranking<Scored & { readonly change: Change }>;

  constructor(
    view: View | undefined,
    { sort = 'size', top, minSize }: Pick<ViewOptions, keyof RowLimits>,
  ) {
    const hasOrder = sort === 'lines' ? comparesCode(view) : sort !== 'newest' && sort !== 'oldest';
    this.#sort = hasOrder ? sort : 'size';
    this.#ranking = new Ranking({ sort: this.#sort, top, minSize }, ({ change }) => {
      addTo(this.#rest, change);
    });
  }

  add(change: Change): void {
    this.#ranking.offer({
      change,
      name: change.name,
      bytes: Math.abs(deltaOf(change)),
      files: Math.abs(change.filesAfter - change.filesBefore),
      code: Math.abs(change.codeDelta ?? 0),
      mtime: 0,
    });
  }

  finish(): ListedChanges {
    const { rows, count } = this.#ranking.finish();
    const shown = rows.map(({ change }) => change);
    return { shown, omitted: count - shown.length, rest: this.#rest, sort: this.#sort };
  }
}
