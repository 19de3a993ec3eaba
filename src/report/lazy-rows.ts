/** Rows that are made one at a time for a format that streams, and all at once only if `rows` is read. */
import type { ReportRow, ReportTable } from './report.js';

const makers = new WeakMap<object, () => Iterable<object>>();

/** `holder.rows` keeps its place among the keys. */
export function withLazyRows<Row extends object, Holder extends { readonly rows: readonly Row[] }>(
  holder: Holder,
  make: () => Iterable<Row>,
): Holder {
  let rows: Row[] | undefined;
  makers.set(holder, make);
  return Object.defineProperty(holder, 'rows', {
    enumerable: true,
    get: () => (rows ??= [...make()]),
  });
}

export function* mapped<From, To>(items: Iterable<From>, map: (item: From) => To): Generator<To> {
  for (const item of items) {
    yield map(item);
  }
}

/** Undefined if `holder` has no such rows. */
export function lazyRowsOf(holder: object): Iterable<object> | undefined {
  return makers.get(holder)?.();
}

/** The rows of a table, without holding them all in memory. It can be called more than once. */
export function rowsOf(table: ReportTable): Iterable<ReportRow> {
  return (lazyRowsOf(table) as Iterable<ReportRow> | undefined) ?? table.rows;
}

export function* inBatches<T>(items: Iterable<T>, length = 500): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < length) {
      continue;
    }

    yield batch;
    batch = [];
  }

  if (batch.length > 0) {
    yield batch;
  }
}
