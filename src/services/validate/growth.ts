import { relative, sep } from 'node:path';
import type { Context } from '../../sdk/context.js';
import type { Inventory, ScanFilters } from '../../snapshot/entry.js';
import { excessGrowth, type Allowance } from '../../validate/rules/growth.js';
import { liveInventory } from '../scan/live-inventory.js';
import { openStored } from '../report/sources.js';

/** A baseline that is kept in the tree was not there when it was taken, and is no growth. */
export async function checkGrowth(
  root: string,
  baseline: string,
  allowance: Allowance,
  context: Context,
): Promise<string | undefined> {
  const itself = `/${relative(root, baseline)
    .replaceAll(sep, '/')
    .replace(/[*?[\\]/g, '\\$&')}`;
  const scan = (filters: ScanFilters): Inventory =>
    liveInventory(root, { ...filters, exclude: [...(filters.exclude ?? []), itself] }, context);
  return excessGrowth(await openStored(baseline, context), scan, allowance);
}
