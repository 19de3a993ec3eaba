/** From sources and options to a report. */
import { isFile, observed, weightOf, type Inventory, type Measure } from '../snapshot/entry.js';
import { timeFilter, type Narrowing } from '../snapshot/narrow.js';
import type { Summary } from '../snapshot/summary.js';
import { ChangeList } from './diff/change-list.js';
import { compareInventories } from './diff/compare.js';
import { buildDiffReport, type ComparedWith } from './diff/diff-report.js';
import { compareGroups } from './diff/groups.js';
import { movedBytesOf } from './diff/moved-bytes.js';
import { summarizeBothSides } from './diff/older-rules.js';
import { buildSingleView, lackingView, buildOverview } from './overview.js';
import type { DiffJson, ReportJson } from './report-json.js';
import type { Report } from './report.js';
import {
  entriesNeeded,
  narrowedInventory,
  requireCapable,
  requireFolder,
  summaryOf,
  type ReportOptions,
  type Sources,
} from './summary-of.js';
import { TreeBuilder } from './tree.js';
import { ageView } from './views/age.js';
import { VIEWS } from './views/index.js';
import { languageView } from './views/language.js';
import type { GroupComparison, TreeComparison, View } from './views/view.js';

export interface Older {
  readonly sources: Sources;
  /** Those that the user did not name by a path, which the report must therefore describe. */
  readonly comparedWith: readonly ComparedWith[];
}

/** A stored summary keeps only the largest folders and files. */
function lacksRows(summary: Summary, views: readonly View[]): boolean {
  return views.some(({ name }) => {
    const ranked = summary.views[name];
    return ranked && ranked.rows.length !== ranked.count;
  });
}

function hasLineCounts({ hasLines, views }: Summary, by: View | undefined): boolean {
  return hasLines || (by === languageView && views.language !== undefined);
}

/** An order that the source cannot give is refused, rather than made up. */
function requireSortable(
  summary: Summary,
  inventory: Inventory | undefined,
  { by, sort = 'size' }: ReportOptions,
): void {
  const isByLines = sort === 'lines' || sort === 'source';
  if (isByLines && !hasLineCounts(summary, by)) {
    throw lackingView(languageView);
  }

  const isByTime = sort === 'newest' || sort === 'oldest';
  if (isByTime && !inventory?.holds.times && !summary.views.age) {
    throw lackingView(ageView);
  }
  if (!inventory && sort !== 'size' && lacksRows(summary, by ? [by] : VIEWS)) {
    throw entriesNeeded(`--sort ${isByLines ? 'lines' : sort}`);
  }
}

/** The same inventory, whose entries are added to `tree` as they are read. */
function feedTree(inventory: Inventory, tree: TreeBuilder, measure: Measure): Inventory {
  return observed(inventory, (batch) => {
    for (const entry of batch) {
      tree.add(entry.path, entry.type === 'dir', Number(isFile(entry)), weightOf(entry, measure));
    }
  });
}

async function reportContents(
  sources: Sources,
  options: ReportOptions,
): Promise<Report<ReportJson>> {
  const { by, measure, check, under } = options;
  const inventory = narrowedInventory(sources, check ? { under } : options);
  const prefix = inventory?.prefix ?? '';
  const tree = options.withTree && inventory ? new TreeBuilder(false) : undefined;
  const watched = tree && inventory ? feedTree(inventory, tree, measure) : inventory;

  const unchecked = await summaryOf(sources, watched, options);
  const summary = check ? await check(unchecked, prefix) : unchecked;
  requireFolder(under, inventory);
  requireSortable(summary, inventory, options);

  const viewOptions = { ...options, prefix };
  const report = by
    ? buildSingleView(summary, by, viewOptions)
    : buildOverview(summary, viewOptions);
  return { ...report, tree: tree?.finish(report.title) };
}

function comparesLines(
  { wantsLines }: ReportOptions,
  ...sides: (Inventory | undefined)[]
): boolean {
  return wantsLines === true && sides.every((side) => side?.holds.lines);
}

/** Compares the sides by the rows of a view such as `ext`, for which a summary is enough. */
async function reportChangesByGroup(
  newer: Sources,
  { sources: older, comparedWith }: Older,
  options: ReportOptions & { readonly by: View },
  grouping: GroupComparison,
): Promise<Report<DiffJson>> {
  const { by } = options;
  const before = narrowedInventory(older, options);
  const after = narrowedInventory(newer, options);

  const [was, is] = await summarizeBothSides(before, after, (inventory, isOlder) =>
    summaryOf(isOlder ? older : newer, inventory, options),
  );
  const changes = new ChangeList(by, options);
  const comparison = compareGroups(was, is, by, grouping, changes.add.bind(changes));
  requireFolder(options.under, before, after);

  return buildDiffReport(comparison, changes.finish(), {
    ...options,
    prefix: after?.prefix ?? '',
    comparedWith,
    withLines: comparesLines(options, before, after),
  });
}

/** Compares the sides entry by entry. */
async function reportChangesByPath(
  newer: Sources,
  { sources: older, comparedWith }: Older,
  options: ReportOptions,
  { depth = Infinity, everyFile = false }: Partial<TreeComparison> = {},
): Promise<Report<DiffJson>> {
  const { by, measure, under } = options;
  // Not narrowed by time yet: that would leave out the older side of a file that has changed.
  const before = narrowedInventory(older, { under });
  const after = narrowedInventory(newer, { under });
  if (!before || !after) {
    throw entriesNeeded('--against without "--by ext"');
  }

  const changes = new ChangeList(by, options);
  const tree = options.withTree ? new TreeBuilder(true) : undefined;
  const comparison = await compareInventories(before, after, {
    measure,
    everyFile,
    counts: timeFilter(options),
    depth: options.depth === Infinity ? depth : options.depth,
    tree,
    onChange: changes.add.bind(changes),
  });
  requireFolder(under, before, after);

  const report = buildDiffReport(comparison, changes.finish(), {
    ...options,
    prefix: after.prefix,
    comparedWith,
    withLines: comparesLines(options, before, after),
  });
  return { ...report, tree: tree?.finish(report.title, movedBytesOf(comparison.moves)) };
}

/** With `older`, the report is of what changed since. */
export function buildReport(
  sources: Sources,
  older: Older | undefined,
  options: ReportOptions,
): Promise<Report<ReportJson>> {
  const { by, sort, isForPrograms } = options;
  requireCapable([...sources, ...(older?.sources ?? [])], options);

  if (!older) {
    // Tables for people show the lines of source code alone, so that is what they are sorted by.
    const isBySource = sort === 'lines' && !isForPrograms;
    return reportContents(sources, isBySource ? { ...options, sort: 'source' } : options);
  }
  if (by?.comparison?.of === 'groups') {
    return reportChangesByGroup(sources, older, { ...options, by }, by.comparison);
  }
  return reportChangesByPath(sources, older, options, by?.comparison);
}

/** Gives `write` the sources as one inventory, for a format that lists every entry. */
export async function exportSources(
  sources: Sources,
  options: Narrowing,
  write: (inventory: Inventory) => Promise<void>,
): Promise<void> {
  const inventory = narrowedInventory(sources, options);
  if (!inventory) {
    throw entriesNeeded('this format');
  }

  await write(inventory);
  requireFolder(options.under, inventory);
}
