/**
 * At most `count` of `items`, which have the oldest first: both ends, and between them the last by each of
 * evenly spaced times. Where time stood still, the widest gaps are halved instead.
 */
export function spread<T extends { readonly time: number }>(
  items: readonly T[],
  count: number,
): T[] {
  if (items.length <= count) {
    return [...items];
  }

  const last = items.length - 1;
  const [from, to] = [items[0]?.time ?? 0, items[last]?.time ?? 0];
  const chosen = new Set([0, last]);
  for (let step = 1, at = 0; step < count - 1 && to > from; step++) {
    const time = from + ((to - from) * step) / (count - 1);
    while (at < last && (items[at + 1]?.time ?? 0) <= time) {
      at++;
    }

    chosen.add(at);
  }

  const indexes = [...chosen].sort((a, b) => a - b);
  while (indexes.length < count) {
    const gaps = indexes.map((index, at) => (indexes[at + 1] ?? index) - index);
    const widest = gaps.indexOf(Math.max(...gaps));
    indexes.splice(widest + 1, 0, (indexes[widest] ?? 0) + ((gaps[widest] ?? 0) >> 1));
  }

  return indexes.flatMap((index) => items[index] ?? []);
}
