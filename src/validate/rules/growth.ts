/** The rule about how much a tree may grow. */
import { ChangeList } from '../../report/diff/change-list.js';
import { compareInventories } from '../../report/diff/compare.js';
import { deltaOf } from '../../report/diff/change.js';
import { lacking } from '../../report/overview.js';
import type { Inventory } from '../../snapshot/entry.js';
import { isInventory, type Source } from '../../snapshot/source.js';
import { summarize } from '../../report/summarize.js';
import { quote } from '../../text/escape.js';
import { formatSize } from '../../text/quantities.js';
import { listOf } from '../../text/suggest.js';
import { sizesApart } from './policy.js';

export type Allowance = { readonly bytes: number } | { readonly percent: number };

const MAX_CAUSES = 3;

/** What is wrong, if anything. */
export async function excessGrowth(
  baseline: Source,
  tree: Inventory,
  allowance: Allowance,
): Promise<string | undefined> {
  const causes = new ChangeList(undefined, { sort: 'size', top: MAX_CAUSES, minSize: 0 });
  const { before, after } = isInventory(baseline)
    ? await compareInventories(baseline, tree, {
        measure: 'size',
        everyFile: false,
        depth: Infinity,
        tree: undefined,
        onChange(change) {
          if (deltaOf(change) > 0) causes.add(change);
        },
      })
    : { before: baseline, after: await summarize(tree, { views: [] }) };
  if (Number.isNaN(before.totals.bytes) || before.truncated)
    throw lacking(
      'whole total: it has no sizes, or --max-files cut it short',
      '-o FILE',
      'the baseline',
    );

  const growth = after.totals.bytes - before.totals.bytes;
  const limit =
    'bytes' in allowance
      ? allowance.bytes
      : Math.floor((before.totals.bytes * allowance.percent) / 100);
  if (growth <= limit) return undefined;
  const [actual, allowed] = sizesApart(growth, limit);
  const named = listOf(
    causes
      .finish()
      .shown.map((change) => `${quote(change.name)} (+${formatSize(deltaOf(change))})`),
    'and',
  );
  const cap = 'percent' in allowance ? `${String(allowance.percent)}% (${allowed})` : allowed;
  return `has grown by ${actual} since the baseline, over the limit of ${cap}${named && `; most of it is ${named}`}`;
}
