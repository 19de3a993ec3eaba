/** One point of a trend: a source, added up in groups that do not overlap. */
import { EVERY_ROW } from '../../snapshot/ranking.js';
import { ROOT } from '../../snapshot/entry.js';
import type { Amounts, Summary } from '../../snapshot/summary.js';
import { foldersAbove } from '../../text/names.js';
import { groupsOf } from '../diff/groups.js';
import type { TrendSeries } from '../report.js';
import {
  entriesNeeded,
  narrowedInventory,
  requireCapable,
  summaryOf,
  type ReportOptions,
  type Sources,
} from '../summary-of.js';
import type { Narrowed } from '../../snapshot/narrow.js';
import type { View } from '../views/view.js';

const FIGURES = ['files', 'bytes', 'code', 'source'] as const;
export type Figures = Record<(typeof FIGURES)[number], number>;

export interface Group extends Figures, Pick<TrendSeries, 'name' | 'type'> {}

export interface Measured {
  readonly summary: Omit<Summary, 'views'>;
  readonly groups: readonly Group[];
  /** What `--under` found, unless the source is a summary. */
  readonly narrowed: Pick<Narrowed, 'search'> | undefined;
}

export type TrendOptions = ReportOptions & { readonly by: View };

function groupOf(name: string, type: Group['type'], amounts: Amounts): Group {
  const { files, bytes, code, source } = amounts;
  return { name, type, files, bytes, code, source };
}

/** The folders at `depth`, and for each folder above them the files that lie directly in it. */
function folderGroups({ totals, views }: Summary, depth: number, prefix: string): Group[] {
  const rows = views.dir?.rows ?? [];
  const groups = new Map([[ROOT, groupOf(prefix.slice(0, -1) || ROOT, 'files', totals)]]);
  for (const row of rows) {
    const isDeepest = foldersAbove(row.name).length + 1 === depth;
    groups.set(row.name, groupOf(prefix + row.name, isDeepest ? 'dir' : 'files', row));
  }

  for (const row of rows) {
    const parent = groups.get(foldersAbove(row.name)[0] ?? ROOT);
    if (parent) {
      for (const figure of FIGURES) {
        parent[figure] -= row[figure];
      }
    }
  }

  return [...groups.values()].filter(({ files, bytes }) => files > 0 || bytes > 0);
}

export async function measurePoint(sources: Sources, options: TrendOptions): Promise<Measured> {
  const { by } = options;
  requireCapable(sources, options);
  const inventory = narrowedInventory(sources, options);
  const depth = options.depth === Infinity ? 1 : options.depth;
  const everyRow = { ...options, ...EVERY_ROW, depth, sort: 'name' } as const;
  const { comparison } = by;
  if (comparison?.of !== 'groups' && !inventory) {
    throw entriesNeeded('--trend without "--by ext"');
  }

  const { views, ...summary } = await summaryOf(sources, inventory, everyRow);
  const whole = { ...summary, views };
  const groups =
    comparison?.of === 'groups'
      ? [...groupsOf(whole, by, comparison.ungrouped)].map(([name, row]) =>
          groupOf(name, 'group', row),
        )
      : folderGroups(whole, depth, inventory?.prefix ?? '');
  const search = inventory?.search();
  return { summary, groups, narrowed: search && { search: () => search } };
}
