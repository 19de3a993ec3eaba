/** What every view lists. */
import type { Tree } from '../tree/tree.js';

export type SortKey = 'size' | 'name' | 'count' | 'time';

export interface Listing {
  readonly sort: SortKey;
  readonly isReversed: boolean;
  readonly isOnDisk: boolean;
  /** In lower case. */
  readonly query: string;
}

export interface Row {
  /** From the root. It is what a mark, and the cursor, hold on to. */
  readonly path: string;
  readonly label: string;
  readonly type: 'dir' | 'symlink' | 'file';
  /** Undefined for a row that goes on with the one above. */
  readonly bytes: number | undefined;
  /** How full its bar is, from 0 to 1. */
  readonly share: number;
  readonly items?: number | undefined;
  readonly code?: number | undefined;
  readonly mtime?: number | undefined;
  readonly note?: string | undefined;
  /** Why it cannot be removed from this view. */
  readonly refusal?: string | undefined;
}

export interface Rows {
  readonly length: number;
  /** What they come to, for the heading. */
  readonly summary: string;
  at(index: number): Row | undefined;
  indexOf(path: string): number;
}

export function listed(rows: readonly Row[], summary: string): Rows {
  return {
    length: rows.length,
    summary,
    at: (index) => rows[index],
    indexOf: (path) => rows.findIndex((row) => row.path === path),
  };
}

/**
 * The greatest key first, and equal ones as they were. Where a key and a position fit in one number, the numbers alone
 * are sorted, which for 100,000 items takes a fifth of the time of sorting with a function.
 */
export function descending<T>(items: readonly T[], keyOf: (item: T) => number): T[] {
  const { length } = items;
  const packed = new Float64Array(length);
  for (let at = 0; at < length; at++) {
    const key = keyOf(items[at] as T);
    if (!Number.isInteger(key) || (Math.abs(key) + 1) * length > Number.MAX_SAFE_INTEGER) {
      return items.toSorted((a, b) => keyOf(b) - keyOf(a));
    }

    packed[at] = at - key * length;
  }

  packed.sort();
  const result = new Array<T>(length);
  for (let at = 0; at < length; at++) {
    const position = (packed[at] ?? 0) % length;
    result[at] = items[position < 0 ? position + length : position] as T;
  }

  return result;
}

/** `items` must be in order of name. */
export function sorted<T>(
  items: readonly T[],
  keys: Readonly<Record<Exclude<SortKey, 'name'>, (item: T) => number>>,
  { sort, isReversed }: Listing,
): readonly T[] {
  const ordered = sort === 'name' ? items : descending(items, keys[sort]);
  return isReversed ? ordered.toReversed() : ordered;
}

export function typeOfNode(tree: Tree, node: number): Row['type'] {
  const type = tree.typeOf(node);
  return type === 'dir' || type === 'symlink' ? type : 'file';
}
