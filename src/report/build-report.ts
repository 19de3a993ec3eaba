/** From sources and options to a report. */
import { UsageError } from '../errors.js';
import { isFile, observed, weightOf, type Inventory, type Measure } from '../snapshot/entry.js';
import { mergeInventories, mergeSummaries, type Named } from '../snapshot/merge.js';
import {
  folderWithin,
  narrow,
  timeFilter,
  type Narrowed,
  type Narrowing,
} from '../snapshot/narrow.js';
import { isInventory, type Source } from '../snapshot/source.js';
import type { Summary, ViewRows } from '../snapshot/summary.js';
import { quote } from '../text/escape.js';
import { didYouMean } from '../text/suggest.js';
import { ChangeList } from './diff/change-list.js';
import { compareInventories, type Comparison } from './diff/compare.js';
import { diffReportOf } from './diff/diff-report.js';
import { compareGroups } from './diff/groups.js';
import { movedBytesOf } from './diff/moved-bytes.js';
import { summariesToCompare } from './diff/older-rules.js';
import { lacking, lackingView, overviewOf, singleViewOf } from './overview.js';
import type { Report } from './report.js';
import { summarize } from './summarize.js';
import { TreeBuilder } from './tree.js';
import { ageView } from './views/age.js';
import { VIEWS } from './views/index.js';
import { languageView } from './views/language.js';
import type { View, ViewOptions } from './views/view.js';

export interface ReportOptions extends Narrowing, Omit<ViewOptions, 'prefix'> {
  readonly by: View | undefined;
  readonly measure: Measure;
  readonly withTree: boolean;
}

export type Sources = readonly Named<Source>[];

/** The sources as one narrowed inventory, unless one of them is only a summary. */
function inventoryOf(
  sources: Sources,
  options: Narrowing,
): (Narrowed & { prefix: string }) | undefined {
  const inventories = sources.flatMap(([name, source]) =>
    isInventory(source) ? [[name, source] as const] : [],
  );
  const [first] = inventories;
  if (!first || inventories.length < sources.length) return undefined;
  const whole = inventories.length === 1 ? first[1] : mergeInventories(inventories);
  if (!whole.holds.times && (options.modifiedAfter ?? options.modifiedBefore))
    throw lackingView(ageView);
  const under = folderWithin(options.under ?? '', whole.origin);
  return { ...narrow(whole, { ...options, under }), prefix: under && `${under}/` };
}

function requireFolder(under: string | undefined, ...sides: (Narrowed | undefined)[]): void {
  const searches = sides.flatMap((side) => side?.search() ?? []);
  if (under === undefined || searches.some(({ found }) => found)) return;
  throw new UsageError(`--under ${quote(under)} is not a folder in the source`, {
    code: 'folder_not_found',
    hint:
      didYouMean(
        under,
        searches.flatMap(({ neighbours }) => neighbours),
      ) ?? 'write it relative to the root of the scan; "--by dir" lists the folders',
  });
}

function entriesNeeded(flag: string): UsageError {
  return lacking(`entries, which ${flag} needs: it is a summary`, '-o FILE');
}

async function summaryOf(
  sources: Sources,
  inventory: Inventory | undefined,
  options: ReportOptions,
): Promise<Summary> {
  const { by, measure, modifiedAfter, modifiedBefore, under } = options;
  const filtered = Boolean(modifiedAfter ?? modifiedBefore);
  const wanted = { ...options, views: by && [by], filtered };
  if (inventory) return summarize(inventory, wanted);

  const needs = {
    '--under': under,
    '--modified-after': modifiedAfter,
    '--modified-before': modifiedBefore,
  };
  for (const [flag, value] of Object.entries(needs))
    if (value !== undefined) throw entriesNeeded(flag);
  const summaries: Named<Summary>[] = [];
  for (const [name, source] of sources) {
    if (!isInventory(source) && source.measure !== measure && measure === 'disk')
      throw entriesNeeded('--disk-usage');
    summaries.push([name, isInventory(source) ? await summarize(source, wanted) : source]);
  }
  if (summaries.length === 1 && summaries[0]) return summaries[0][1];
  const rows: ViewRows = {};
  for (const view of VIEWS) Object.assign(rows, view.merge(summaries));
  return mergeSummaries(summaries, rows);
}

/** An order that the source cannot give is refused, rather than made up. */
function requireSortable(
  summary: Summary,
  inventory: Inventory | undefined,
  { by, sort }: ReportOptions,
): void {
  if (
    (sort === 'lines' || sort === 'source') &&
    !summary.hasLines &&
    !(by === languageView && summary.views.language)
  )
    throw lackingView(languageView);
  if ((sort === 'newest' || sort === 'oldest') && !inventory?.holds.times && !summary.views.age)
    throw lackingView(ageView);
  if (inventory || sort === undefined || sort === 'size') return;
  // A summary keeps only the largest folders and files.
  const isPartial = (by ? [by] : VIEWS).some(({ name }) => {
    const ranked = summary.views[name];
    return ranked && ranked.rows.length !== ranked.count;
  });
  if (isPartial) throw entriesNeeded(`--sort ${sort === 'source' ? 'lines' : sort}`);
}

async function plainReport(sources: Sources, options: ReportOptions): Promise<Report> {
  const { by, measure } = options;
  const inventory = inventoryOf(sources, options);
  const tree = options.withTree && inventory ? new TreeBuilder(false) : undefined;
  const watched =
    tree && inventory
      ? observed(inventory, (batch) => {
          for (const entry of batch)
            tree.add(
              entry.path,
              entry.type === 'dir',
              Number(isFile(entry)),
              weightOf(entry, measure),
            );
        })
      : inventory;
  const summary = await summaryOf(sources, watched, options);
  requireFolder(options.under, inventory);
  requireSortable(summary, inventory, options);
  const viewOptions = { ...options, prefix: inventory?.prefix ?? '' };
  const report = by ? singleViewOf(summary, by, viewOptions) : overviewOf(summary, viewOptions);
  return { ...report, tree: tree?.finish(report.title) };
}

async function diffReport(newer: Sources, older: Sources, options: ReportOptions): Promise<Report> {
  const { by, measure } = options;
  // Filtered by its own time, the older side of a file that has changed would be left out.
  const narrowing = by?.comparison?.of === 'groups' ? options : { under: options.under };
  const [before, after] = [inventoryOf(older, narrowing), inventoryOf(newer, narrowing)];
  const changes = new ChangeList(by, options);
  const onChange = changes.add.bind(changes);
  let comparison: Comparison;
  let tree: TreeBuilder | undefined;
  if (by?.comparison?.of === 'groups') {
    const [was, is] = await summariesToCompare(before, after, (inventory, isOlder) =>
      summaryOf(isOlder ? older : newer, inventory, options),
    );
    comparison = compareGroups(was, is, by, by.comparison, onChange);
  } else {
    if (!before || !after) throw entriesNeeded('--against without "--by ext"');
    tree = options.withTree ? new TreeBuilder(true) : undefined;
    const depth = options.depth === Infinity ? (by?.comparison?.depth ?? Infinity) : options.depth;
    comparison = await compareInventories(before, after, {
      measure,
      everyFile: by?.comparison?.everyFile === true,
      counts: timeFilter(options),
      depth,
      tree,
      onChange,
    });
  }
  requireFolder(options.under, before, after);
  const report = diffReportOf(comparison, changes.finish(), by, {
    ...options,
    prefix: after?.prefix ?? '',
  });
  return { ...report, tree: tree?.finish(report.title, movedBytesOf(comparison.moves)) };
}

/** With `older`, the report is of what changed since. */
export function buildReport(
  sources: Sources,
  older: Sources | undefined,
  options: ReportOptions,
): Promise<Report> {
  const { by } = options;
  const capability = by?.needs.capability;
  if (by && capability) {
    const all = [...sources, ...(older ?? [])];
    for (const [name, source] of all) {
      if (isInventory(source) ? source.holds[capability] : source.views[by.name]) continue;
      throw lackingView(by, all.length > 1 ? `the source ${quote(name)}` : undefined);
    }
  }
  if (older) return diffReport(sources, older, options);
  const isBySource = options.sort === 'lines' && !options.isForPrograms;
  return plainReport(sources, isBySource ? { ...options, sort: 'source' } : options);
}

/** Gives `write` the sources as one inventory, for a format that lists every entry. */
export async function exportSources(
  sources: Sources,
  options: Narrowing,
  write: (inventory: Inventory) => Promise<void>,
): Promise<void> {
  const inventory = inventoryOf(sources, options);
  if (!inventory) throw entriesNeeded('this format');
  await write(inventory);
  requireFolder(options.under, inventory);
}
