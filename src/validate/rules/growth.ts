/** The rule about how much a tree may grow. */
import { StocktakeError } from '../../errors.js';
import { ChangeList } from '../../report/diff/change-list.js';
import { compareInventories } from '../../report/diff/compare.js';
import { deltaOf } from '../../report/diff/change.js';
import { lackingError } from '../../report/overview.js';
import { EVERY_ROW } from '../../snapshot/ranking.js';
import type { Inventory } from '../../snapshot/entry.js';
import { isInventory, type Source } from '../../snapshot/source.js';
import { summarize } from '../../report/summarize.js';
import { quote } from '../../text/escape.js';
import { counted, formatSize } from '../../text/quantities.js';
import { listOf } from '../../text/suggest.js';
import type { RuleFinding } from '../tree-check.js';
import { sizesApart } from './policy.js';

export type Allowance = { readonly bytes: number } | { readonly percent: number };

export type Excess = Pick<RuleFinding, 'message' | 'sizes'>;

const MAX_CAUSES = 3;

/** What is wrong, if anything. */
export async function excessGrowth(
  baseline: Source,
  tree: Inventory,
  allowance: Allowance,
): Promise<Excess | undefined> {
  const causes = new ChangeList(undefined, { ...EVERY_ROW, sort: 'size', top: MAX_CAUSES });
  const { before, after } = isInventory(baseline)
    ? await compareInventories(baseline, tree, {
        measure: 'size',
        everyFile: false,
        depth: Infinity,
        tree: undefined,
        onChange(change) {
          if (deltaOf(change) > 0) {
            causes.add(change);
          }
        },
      })
    : { before: baseline, after: await summarize(tree, { views: [] }) };
  // A summary's `bytes` may be room on disk.
  const was = isInventory(baseline) ? before.totals.bytes : baseline.totals.size;
  if (Number.isNaN(was) || before.truncated) {
    throw lackingError(
      'whole total: it has no sizes, or --max-files cut it short',
      '-o FILE',
      'the baseline',
    );
  }

  const growth = after.totals.bytes - was;
  const limit =
    'bytes' in allowance ? allowance.bytes : Math.floor((was * allowance.percent) / 100);
  if (growth <= limit && after.errorCount > 0) {
    throw new StocktakeError(
      `${counted(after.errorCount, 'entry', 'entries')} could not be read, and may have grown`,
      {
        code: 'not_comparable',
        hint: 'make them readable, or take the baseline without them',
      },
    );
  }
  if (growth <= limit) {
    return undefined;
  }

  const [actual, allowed] = sizesApart(growth, limit);
  const named = listOf(
    causes
      .finish()
      .shown.map((change) => `${quote(change.name)} (+${formatSize(deltaOf(change))})`),
    'and',
  );
  const cap = 'percent' in allowance ? `${String(allowance.percent)}% (${allowed})` : allowed;
  const message = `has grown by ${actual} since the baseline, over the limit of ${cap}${named && `; most of it is ${named}`}`;
  return { message, sizes: { bytes: growth } };
}
