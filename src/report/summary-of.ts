/** From sources to one narrowed inventory, and to its summary. */
import { UsageError } from '../errors.js';
import type { Inventory, Measure } from '../snapshot/entry.js';
import { mergeInventories, mergeSummaries, type Named } from '../snapshot/merge.js';
import { folderWithin, narrow, type Narrowed, type Narrowing } from '../snapshot/narrow.js';
import { isInventory, type Source } from '../snapshot/source.js';
import type { Summary, ViewRows } from '../snapshot/summary.js';
import { quote } from '../text/escape.js';
import { didYouMean } from '../text/suggest.js';
import { lackingError, lackingView, titleOf } from './overview.js';
import { summarize } from './summarize.js';
import { ageView } from './views/age.js';
import { VIEWS } from './views/index.js';
import type { View, ViewOptions } from './views/view.js';

export interface ReportOptions extends Narrowing, Omit<ViewOptions, 'prefix'> {
  readonly by: View | undefined;
  readonly measure: Measure;
  readonly withTree: boolean;
  /** Lines were asked for, and are not merely held by a source. */
  readonly wantsLines?: boolean;
  /** For a view whose rows must be checked against more than the source. It applies the flags for times itself. */
  readonly check?: ((summary: Summary, prefix: string) => Promise<Summary>) | undefined;
}

export type Sources = readonly Named<Source>[];

/** The sources as one narrowed inventory, unless one of them is only a summary. */
export function narrowedInventory(
  sources: Sources,
  options: Narrowing,
): (Narrowed & { prefix: string }) | undefined {
  const inventories = sources.flatMap(([name, source]) =>
    isInventory(source) ? [[name, source] as const] : [],
  );
  const [first] = inventories;
  if (!first || inventories.length < sources.length) {
    return undefined;
  }

  const whole = inventories.length === 1 ? first[1] : mergeInventories(inventories);
  if (!whole.holds.times && (options.modifiedAfter ?? options.modifiedBefore)) {
    throw lackingView(ageView);
  }

  const under = folderWithin(options.under ?? '', whole.origin);
  return { ...narrow(whole, { ...options, under }), prefix: under && `${under}/` };
}

export function requireFolder(
  under: string | undefined,
  ...sides: (Pick<Narrowed, 'search'> | undefined)[]
): void {
  const searches = sides.flatMap((side) => side?.search() ?? []);
  if (under === undefined || searches.some(({ found }) => found)) {
    return;
  }
  throw new UsageError(`--under ${quote(under)} is not a folder in the source`, {
    code: 'folder_not_found',
    hint:
      didYouMean(
        under,
        searches.flatMap(({ neighbours }) => neighbours),
      ) ?? 'write it relative to the root of the scan; "--by dir" lists the folders',
  });
}

export function entriesNeeded(flag: string): UsageError {
  return lackingError(`entries, which ${flag} needs: it is a summary`, '-o FILE');
}

export async function summaryOf(
  sources: Sources,
  inventory: Inventory | undefined,
  options: ReportOptions,
): Promise<Summary> {
  const { by, measure, modifiedAfter, modifiedBefore, under } = options;
  const filtered = Boolean(modifiedAfter ?? modifiedBefore);
  const wanted = { ...options, views: by && [by], filtered };
  if (inventory) {
    return summarize(inventory, wanted);
  }

  const needs = {
    '--under': under,
    '--modified-after': modifiedAfter,
    '--modified-before': modifiedBefore,
  };
  for (const [flag, value] of Object.entries(needs)) {
    if (value !== undefined) {
      throw entriesNeeded(flag);
    }
  }

  const summaries: Named<Summary>[] = [];
  for (const [name, source] of sources) {
    if (!isInventory(source) && source.measure !== measure && measure === 'disk') {
      throw entriesNeeded('--disk-usage');
    }

    summaries.push([name, isInventory(source) ? await summarize(source, wanted) : source]);
  }

  if (summaries.length === 1 && summaries[0]) {
    return summaries[0][1];
  }

  const rows: ViewRows = {};
  for (const view of VIEWS) {
    Object.assign(rows, view.merge(summaries));
  }

  return mergeSummaries(summaries, rows);
}

/** Throws if a source does not hold what the view or the measure needs. */
export function requireCapable(all: Sources, { by, measure }: ReportOptions): void {
  const capability = by?.needs.capability;
  for (const [name, source] of all) {
    if (measure === 'disk' && isInventory(source) && source.holds.disk === false) {
      throw new UsageError(
        `${quote(titleOf(source.origin))} does not say what room it takes on disk`,
        {
          code: 'view_unavailable',
          hint: 'leave out --disk-usage',
        },
      );
    }
    if (!capability || (isInventory(source) ? source.holds[capability] : source.views[by.name])) {
      continue;
    }
    throw lackingView(by, all.length > 1 ? `the source ${quote(name)}` : undefined);
  }
}
