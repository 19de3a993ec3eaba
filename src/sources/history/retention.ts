/** Which snapshots to keep when a history is thinned. */

/** For each period, of how many the newest snapshot is kept. Periods without one do not count. */
export interface Retention {
  readonly daily: number;
  readonly weekly: number;
  readonly monthly: number;
}

/** In local time. A week starts on Monday. */
const PERIODS: Readonly<Record<keyof Retention, (date: Date) => string>> = {
  daily: (date) => date.toDateString(),
  weekly: (date) =>
    new Date(
      date.getFullYear(),
      date.getMonth(),
      date.getDate() - ((date.getDay() + 6) % 7),
    ).toDateString(),
  monthly: (date) => `${String(date.getFullYear())}-${String(date.getMonth())}`,
};

/** `snapshots` has the oldest first. The newest is always kept. */
export function retained<T extends { readonly time: number }>(
  snapshots: readonly T[],
  retention: Retention,
): Set<T> {
  const kept = new Set(snapshots.slice(-1));
  for (const period of ['daily', 'weekly', 'monthly'] as const) {
    const newest = new Map(snapshots.map((one) => [PERIODS[period](new Date(one.time)), one]));
    for (const one of [...newest.values()].reverse().slice(0, retention[period])) {
      kept.add(one);
    }
  }

  return kept;
}
