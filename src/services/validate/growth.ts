/** Opens the tree and its baseline for `--max-growth`. */
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { StocktakeError } from '../../errors.js';
import type { Context } from '../../sdk/context.js';
import { isInventory } from '../../snapshot/source.js';
import { quote } from '../../text/escape.js';
import { shellWord } from '../../text/shell.js';
import { excessGrowth, type Allowance, type Excess } from '../../validate/rules/growth.js';
import { hiddenPaths } from '../output.js';
import { openComparison } from '../sources/comparison.js';
import { beside, refsOf } from '../sources/source-ref.js';

const SIZES_ONLY = { times: false, lines: false, digests: false };

/** A baseline that is kept in the tree was not there when it was taken, and is no growth. */
function pathsOfBaseline(baseline: string): string[] {
  if (!statSync(baseline, { throwIfNoEntry: false })?.isFile()) {
    return [];
  }
  const asLink = join(realpathSync.native(dirname(baseline)), basename(baseline));
  return [realpathSync.native(baseline), asLink];
}

/** Throws if the two cannot be compared. */
export async function checkGrowth(
  root: string,
  baseline: string,
  allowance: Allowance,
  context: Context,
): Promise<Excess | undefined> {
  const refs = await refsOf([root], context.host);
  const past = beside(await refsOf([baseline], context.host), refs);
  const omit = [...(await hiddenPaths(context)), ...pathsOfBaseline(baseline)];
  const opening = { scan: { omit }, wants: SIZES_ONLY, context, hasWarned: true };
  const { newer, older, mismatches } = await openComparison(refs, past, opening);

  const [mismatch] = mismatches;
  if (mismatch) {
    throw new StocktakeError(`${quote(root)} cannot be held to its baseline: ${mismatch.message}`, {
      code: 'not_comparable',
      hint: `take the baseline again, with: stocktake scan ${shellWord(root)} -o FILE`,
    });
  }

  const [tree, before] = [newer[0]?.[1], older[0]?.[1]];
  if (!tree || !before || !isInventory(tree)) {
    throw new TypeError('a folder and its baseline were not opened');
  }
  for (const note of tree.origin.notes ?? []) {
    context.terminal.info(`max-growth: ${note}`);
  }
  return excessGrowth(before, tree, allowance);
}
