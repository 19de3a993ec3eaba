import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Context } from '../../sdk/context.js';
import type { Inventory, ScanFilters } from '../../snapshot/entry.js';
import { filterFlags } from '../../snapshot/filter-flags.js';
import { excessGrowth, type Allowance } from '../../validate/rules/growth.js';
import { hiddenPaths } from '../output.js';
import { liveInventory } from '../scan/live-inventory.js';
import { openProvided } from '../sources/provided.js';
import { providedAs } from '../sources/source-type.js';
import { openStored } from '../sources/stored.js';

const SIZES_ONLY = { times: false, lines: false, digests: false };

/**
 * The tree is scanned as the baseline was, so that like meets like. A baseline that is kept in the tree was
 * not there when it was taken, and is no growth.
 */
export async function checkGrowth(
  root: string,
  baseline: string,
  allowance: Allowance,
  context: Context,
): Promise<string | undefined> {
  const itself = statSync(baseline, { throwIfNoEntry: false })?.isFile()
    ? [
        realpathSync.native(baseline),
        join(realpathSync.native(dirname(baseline)), basename(baseline)),
      ]
    : [];
  const omit = [...(await hiddenPaths(context)), ...itself];
  const scan = ({ exclude, include, ...filters }: ScanFilters): Inventory =>
    liveInventory(
      [root],
      { ...filters, followLinks: false, patternsFor: () => ({ exclude, include }), omit },
      context,
    );
  const provided = await providedAs(baseline, context.host);
  const request = { folder: root, isBesideFolder: true, wants: SIZES_ONLY, invocation: context };
  const before = provided
    ? await openProvided(provided, 'open', request)
    : await openStored(baseline, context);
  const tree = provided?.provider.openFolder
    ? await openProvided(provided, 'openFolder', request)
    : scan(before.origin.filters ?? {});
  const flags = provided ? '' : filterFlags(before.origin.filters);
  const notes = [
    ...(flags ? [`scanned as the baseline was, with ${flags}`] : []),
    ...(tree.origin.notes ?? []),
  ];
  for (const note of notes) context.terminal.info(`max-growth: ${note}`);
  return excessGrowth(before, tree, allowance);
}
