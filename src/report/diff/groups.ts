/** Compares two summaries by a view whose rows are groups of files. */
import { emptySum, sumOf, type Row, type Summary } from '../../snapshot/summary.js';
import { lackingView } from '../overview.js';
import type { GroupComparison, View } from '../views/view.js';
import { statusOf, type OnChange } from './change.js';
import type { Comparison } from './compare.js';

/** With a row for whatever the others leave out, so that they add up. */
export function groupsOf(summary: Summary, view: View, ungrouped: string): Map<string, Row> {
  const rows = summary.views[view.name]?.rows;
  if (!rows) {
    throw lackingView(view);
  }

  const grouped = sumOf('', rows);
  const [files, bytes] = [
    summary.totals.files - grouped.files,
    summary.totals.bytes - grouped.bytes,
  ];
  const rest = files > 0 || bytes > 0 ? [{ ...emptySum(ungrouped), files, bytes }] : [];
  return new Map([...rows, ...rest].map((row) => [row.name, row]));
}

export function compareGroups(
  before: Summary,
  after: Summary,
  view: View,
  { ungrouped, hasCode }: GroupComparison,
  onChange: OnChange,
): Comparison {
  const [older, newer] = [groupsOf(before, view, ungrouped), groupsOf(after, view, ungrouped)];
  for (const name of new Set([...older.keys(), ...newer.keys()])) {
    const [was, is] = [older.get(name), newer.get(name)];
    const [a, b] = [was ?? emptySum(name), is ?? emptySum(name)];
    const codeDelta = hasCode ? b.code - a.code : undefined;
    const isSameSize = a.bytes === b.bytes || Number.isNaN(a.bytes + b.bytes);
    if (isSameSize && a.files === b.files && !codeDelta) {
      continue;
    }

    onChange({
      name,
      status: statusOf(was !== undefined, is !== undefined),
      type: 'group',
      bytesBefore: a.bytes,
      bytesAfter: b.bytes,
      filesBefore: a.files,
      filesAfter: b.files,
      codeDelta,
      sourceDelta: hasCode ? b.source - a.source : undefined,
    });
  }

  return { before, after, moves: [] };
}

/** Whether a comparison by this view has the change in lines of code. */
export function comparesCode(view: View | undefined): boolean {
  return view?.comparison?.of === 'groups' && view.comparison.hasCode === true;
}
