/** Sizes, counts and shares, as people read them. */

const UNITS = ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'];

/** Three significant digits at most: `512 B`, `1.5 kB`, `120 MB`. */
export function formatSize(bytes: number): string {
  let amount = Math.abs(bytes);
  let unit = 0;
  for (; amount >= 999.5 && unit < UNITS.length - 1; unit++) {
    amount /= 1000;
  }

  const digits = amount.toFixed(unit > 0 && amount < 99.95 ? 1 : 0);
  return `${bytes < 0 ? '-' : ''}${digits} ${UNITS[unit] ?? ''}`;
}

/** `1,234,567`, without the start-up cost of `Intl`. */
export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** `1 file`, `2 files`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${String(Math.round(share * 100))}%`;
}

/** `+2 kB`, `-3 files`, `0 B`. */
export function signed(amount: number, format: (magnitude: number) => string): string {
  const magnitude = format(Math.abs(amount));
  if (amount > 0) {
    return `+${magnitude}`;
  }
  return amount < 0 ? `-${magnitude}` : magnitude;
}
