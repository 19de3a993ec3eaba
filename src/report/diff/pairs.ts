/** Walks two inventories side by side. Both are in one order, so neither is held in memory. */
import type { Entry, Inventory } from '../../snapshot/entry.js';
import { comparePaths } from '../../text/names.js';

/** At least one side is there. If both are, both are folders or neither is. */
export type Visit = (path: string, before: Entry | undefined, after: Entry | undefined) => void;

class Cursor {
  #batch: readonly Entry[] = [];
  #index = 0;
  #ended = false;
  readonly #batches: AsyncIterator<readonly Entry[]>;

  constructor(inventory: Inventory) {
    this.#batches = inventory.entries[Symbol.asyncIterator]();
  }

  get entry(): Entry | undefined {
    return this.#batch[this.#index];
  }

  get needsRefill(): boolean {
    return !this.#ended && this.#index >= this.#batch.length;
  }

  advance(): void {
    this.#index++;
  }

  async refill(): Promise<void> {
    const next = await this.#batches.next();
    [this.#batch, this.#index, this.#ended] = next.done ? [[], 0, true] : [next.value, 0, false];
  }

  async close(): Promise<void> {
    await this.#batches.return?.();
  }
}

/** Which side goes next. Where a file has become a folder, or the reverse, the file does. */
function orderOf(before: Entry | undefined, after: Entry | undefined): number {
  if (!before || !after) {
    return before ? -1 : 1;
  }
  if (before.path !== after.path) {
    return comparePaths(before.path, after.path);
  }
  return Number(before.type === 'dir') - Number(after.type === 'dir');
}

export async function visitPairs(older: Inventory, newer: Inventory, visit: Visit): Promise<void> {
  const [left, right] = [new Cursor(older), new Cursor(newer)];
  try {
    for (;;) {
      while (left.needsRefill) {
        await left.refill();
      }

      while (right.needsRefill) {
        await right.refill();
      }

      const order = orderOf(left.entry, right.entry);
      const before = order <= 0 ? left.entry : undefined;
      const after = order >= 0 ? right.entry : undefined;
      const path = (before ?? after)?.path;
      if (path === undefined) {
        return;
      }

      visit(path, before, after);
      if (before) {
        left.advance();
      }
      if (after) {
        right.advance();
      }
    }
  } finally {
    await Promise.all([left.close(), right.close()]);
  }
}
