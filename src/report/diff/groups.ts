/** Compares two summaries by a view whose rows are groups of files. */
import { emptySum, sumOf, type Row, type Summary } from '../../snapshot/summary.js';
import { lackingView } from '../overview.js';
import type { OnChange } from './change.js';
import type { Comparison } from './compare.js';

/** For each view, what is in none of its rows. A folder counts only by its room on disk. */
const UNGROUPED = { ext: '(folders)', age: '(folders)', language: '(not text)' } as const;
export type GroupedView = keyof typeof UNGROUPED;

export function isGrouped(view: string | undefined): view is GroupedView {
  return view !== undefined && Object.hasOwn(UNGROUPED, view);
}

/** With a row for whatever the others leave out, so that they add up. */
function rowsOf(summary: Summary, view: GroupedView): Map<string, Row> {
  const rows = summary[view];
  if (!rows) throw lackingView(view);
  const grouped = sumOf('', rows);
  const [files, bytes] = [
    summary.totals.files - grouped.files,
    summary.totals.bytes - grouped.bytes,
  ];
  const rest = files > 0 || bytes > 0 ? [{ ...emptySum(UNGROUPED[view]), files, bytes }] : [];
  return new Map([...rows, ...rest].map((row) => [row.name, row]));
}

export function compareGroups(
  before: Summary,
  after: Summary,
  view: GroupedView,
  onChange: OnChange,
): Comparison {
  const [older, newer] = [rowsOf(before, view), rowsOf(after, view)];
  for (const name of new Set([...older.keys(), ...newer.keys()])) {
    const [was, is] = [older.get(name), newer.get(name)];
    const [a, b] = [was ?? emptySum(name), is ?? emptySum(name)];
    const codeDelta = view === 'language' ? b.code - a.code : undefined;
    const isSameSize = a.bytes === b.bytes || Number.isNaN(a.bytes + b.bytes);
    if (isSameSize && a.files === b.files && !codeDelta) continue;
    onChange({
      name,
      status: was && is ? 'changed' : is ? 'added' : 'removed',
      type: 'group',
      bytesBefore: a.bytes,
      bytesAfter: b.bytes,
      filesBefore: a.files,
      filesAfter: b.files,
      codeDelta,
    });
  }
  return { before, after, moves: [] };
}
