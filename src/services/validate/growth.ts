/** Opens the tree and its baseline for `--max-growth`. */
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { StocktakeError } from '../../errors.js';
import { isFolder, realPathOf } from '../../files/paths.js';
import type { Context } from '../../sdk/context.js';
import type { Origin } from '../../snapshot/entry.js';
import { isInventory } from '../../snapshot/source.js';
import { quote } from '../../text/escape.js';
import { shellWord } from '../../text/shell.js';
import { excessGrowth, type Allowance, type Excess } from '../../validate/rules/growth.js';
import { hiddenPaths } from '../../sources/hidden-paths.js';
import { openComparison } from '../../sources/comparison.js';
import { defaultScanOptions } from '../../sources/scan-flags.js';
import { beside, resolveSources } from '../../sources/source-ref.js';

const SIZES_ONLY = { times: false, lines: false, digests: false };

/** A baseline that is kept in the tree was not there when it was taken, and is no growth. */
function pathsOfBaseline(baseline: string): string[] {
  if (!statSync(baseline, { throwIfNoEntry: false })?.isFile()) {
    return [];
  }

  const asLink = join(realpathSync.native(dirname(baseline)), basename(baseline));
  return [realpathSync.native(baseline), asLink];
}

/** Each folder is held to the limit by itself, and a snapshot of one can be the past of only one of them. */
function isOfAnother({ root, absolute, paths, commit }: Origin, folder: string): boolean {
  const isOfOneFolder = paths === undefined && commit === undefined;
  return isOfOneFolder && absolute !== realPathOf(folder) && resolve(root) !== resolve(folder);
}

/** Throws if `root` cannot be compared with the baseline. */
export async function checkGrowth(
  root: string,
  baseline: string,
  allowance: Allowance,
  context: Context,
): Promise<Excess | undefined> {
  const folders = [context.values.path].flat().map(String).filter(isFolder);
  const refs = await resolveSources([root], context.host);
  const past = beside(await resolveSources([baseline], context.host), refs);
  const omit = [...(await hiddenPaths(context)), ...pathsOfBaseline(baseline)];
  const scan = { ...defaultScanOptions(context), omit };
  const opening = { scan, wants: SIZES_ONLY, context, hasWarned: true };
  const { newer, older, mismatches } = await openComparison(refs, past, opening);
  const [tree, before] = [newer[0]?.[1], older[0]?.[1]];
  if (!tree || !before || !isInventory(tree)) {
    throw new TypeError('a folder and its baseline were not opened');
  }

  const notComparable = (reason: string): StocktakeError =>
    new StocktakeError(`${quote(root)} cannot be held to its baseline: ${reason}`, {
      code: 'not_comparable',
      hint: `take the baseline again, with: stocktake scan ${folders.map(shellWord).join(' ')} -o FILE`,
    });
  if (folders.length > 1 && past[0]?.kind === 'file' && isOfAnother(before.origin, root)) {
    throw notComparable(`that is of ${quote(before.origin.root)} alone`);
  }

  for (const note of tree.origin.notes ?? []) {
    context.terminal.info(`max-growth: ${note}`);
  }

  const excess = await excessGrowth(before, tree, allowance);
  if (mismatches[0]) {
    throw notComparable(mismatches[0].message);
  }
  return excess;
}
