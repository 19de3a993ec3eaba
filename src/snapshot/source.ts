/** What an opened source gives: every entry, or for the output of `scan --json`, only their sums. */
import type { Inventory } from './entry.js';
import type { Summary } from './summary.js';

export type Source = Inventory | Summary;

export function isInventory(source: Source): source is Inventory {
  return 'entries' in source;
}
