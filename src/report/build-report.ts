/** From sources and options to a report. */
import { isFile, observed, weightOf, type Inventory } from '../snapshot/entry.js';
import { timeFilter, type Narrowing } from '../snapshot/narrow.js';
import type { Summary } from '../snapshot/summary.js';
import { ChangeList } from './diff/change-list.js';
import { compareInventories, type Comparison } from './diff/compare.js';
import { diffReportOf, type ComparedWith } from './diff/diff-report.js';
import { compareGroups } from './diff/groups.js';
import { movedBytesOf } from './diff/moved-bytes.js';
import { summariesToCompare } from './diff/older-rules.js';
import { lackingView, overviewOf, singleViewOf } from './overview.js';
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

export interface Older {
  readonly sources: Sources;
  /** Those of them that the user did not name as files. */
  readonly comparedWith: readonly ComparedWith[];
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
  ) {
    throw lackingView(languageView);
  }
  if ((sort === 'newest' || sort === 'oldest') && !inventory?.holds.times && !summary.views.age) {
    throw lackingView(ageView);
  }
  if (inventory || sort === undefined || sort === 'size') {
    return;
  }

  // A summary keeps only the largest folders and files.
  const isPartial = (by ? [by] : VIEWS).some(({ name }) => {
    const ranked = summary.views[name];
    return ranked && ranked.rows.length !== ranked.count;
  });
  if (isPartial) {
    throw entriesNeeded(`--sort ${sort === 'source' ? 'lines' : sort}`);
  }
}

async function plainReport(sources: Sources, options: ReportOptions): Promise<Report> {
  const { by, measure, check, under } = options;
  const inventory = narrowedInventory(sources, check ? { under } : options);
  const tree = options.withTree && inventory ? new TreeBuilder(false) : undefined;
  const watched =
    tree && inventory
      ? observed(inventory, (batch) => {
          for (const entry of batch) {
            tree.add(
              entry.path,
              entry.type === 'dir',
              Number(isFile(entry)),
              weightOf(entry, measure),
            );
          }
        })
      : inventory;
  const whole = await summaryOf(sources, watched, options);
  const summary = check ? await check(whole, inventory?.prefix ?? '') : whole;
  requireFolder(under, inventory);
  requireSortable(summary, inventory, options);
  const viewOptions = { ...options, prefix: inventory?.prefix ?? '' };
  const report = by ? singleViewOf(summary, by, viewOptions) : overviewOf(summary, viewOptions);
  return { ...report, tree: tree?.finish(report.title) };
}

async function diffReport(
  newer: Sources,
  { sources: older, comparedWith }: Older,
  options: ReportOptions,
): Promise<Report> {
  const { by, measure } = options;
  // Filtered by its own time, the older side of a file that has changed would be left out.
  const narrowing = by?.comparison?.of === 'groups' ? options : { under: options.under };
  const [before, after] = [
    narrowedInventory(older, narrowing),
    narrowedInventory(newer, narrowing),
  ];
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
    if (!before || !after) {
      throw entriesNeeded('--against without "--by ext"');
    }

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
    comparedWith,
    withLines: Boolean(options.wantsLines && before?.holds.lines && after?.holds.lines),
  });
  return { ...report, tree: tree?.finish(report.title, movedBytesOf(comparison.moves)) };
}

/** With `older`, the report is of what changed since. */
export function buildReport(
  sources: Sources,
  older: Older | undefined,
  options: ReportOptions,
): Promise<Report> {
  requireCapable([...sources, ...(older?.sources ?? [])], options);
  if (older) {
    return diffReport(sources, older, options);
  }

  const isBySource = options.sort === 'lines' && !options.isForPrograms;
  return plainReport(sources, isBySource ? { ...options, sort: 'source' } : options);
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
