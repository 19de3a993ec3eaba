/** Opens a source that a plugin provides, and checks what the plugin gives. */
import { StocktakeError, isStocktakeError, messageOf } from '../errors.js';
import type { SourceRequest } from '../sdk/context.js';
import { ENTRY_TYPES, type Entry, type Inventory } from '../snapshot/entry.js';
import { isCount } from '../snapshot/fields.js';
import { OrderCheck } from '../snapshot/order-check.js';
import { quote } from '../text/escape.js';
import type { Provided } from './source-type.js';

function flawIn({ path, type, size, disk, mtime }: Entry): string | undefined {
  if (typeof path !== 'string') {
    return 'an entry has no path';
  }

  const isSound =
    ENTRY_TYPES.includes(type) && isCount(size) && isCount(disk) && Number.isFinite(mtime);
  return isSound ? undefined : `${quote(path)} has a wrong type, size, disk or mtime`;
}

function isInventory(value: Partial<Inventory> | undefined): value is Inventory {
  return Boolean(value?.entries && value.holds && value.ending && value.origin?.root);
}

export async function openProvided(
  { provider, name }: Provided,
  method: 'open' | 'openFolder',
  request: SourceRequest,
): Promise<Inventory> {
  const blame = (error: unknown): never => {
    request.invocation.signal.throwIfAborted();
    if (isStocktakeError(error)) {
      throw error;
    }

    const source = quote(`${provider.prefix}:${name}`);
    throw new StocktakeError(`the source ${source} failed: ${messageOf(error)}`, {
      code: 'source_failed',
      hint: 'check its name; --verbose shows where its plugin failed',
      cause: error,
    });
  };

  const open = async (): Promise<Inventory> => {
    const opened = await provider[method]?.(name, request);
    if (isInventory(opened)) {
      return opened;
    }
    throw new Error('it must give an inventory, such as inventoryOf() makes');
  };

  const inventory = await open().catch(blame);

  async function* entries(): AsyncGenerator<readonly Entry[]> {
    const order = new OrderCheck(false);
    try {
      for await (const batch of inventory.entries) {
        for (const entry of batch) {
          const flaw = flawIn(entry) ?? order.check(entry);
          if (flaw !== undefined) {
            throw new Error(flaw);
          }
        }

        yield batch;
      }

      if (order.depth === 0) {
        throw new Error('it gave no entry, not even the root');
      }
    } catch (error) {
      blame(error);
    }
  }

  const { origin, holds } = inventory;
  return { origin, holds, entries: entries(), ending: () => inventory.ending() };
}
