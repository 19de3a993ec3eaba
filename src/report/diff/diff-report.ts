/** A comparison as a report. */
import { ROOT } from '../../snapshot/entry.js';
import { formatTime } from '../../text/dates.js';
import { pathFields } from '../../text/names.js';
import { counted, formatSize, signed } from '../../text/quantities.js';
import { column, known, moreOf } from '../columns.js';
import { mapped, withLazyRows } from '../lazy-rows.js';
import { caveatsOf, stateOf, titleOf } from '../overview.js';
import type { AgainstJson, ChangeFigures, ChangeJson, DiffJson } from '../report-json.js';
import type { Report, ReportColumn, ReportRow, ReportTable } from '../report.js';
import { ageView } from '../views/age.js';
import { fileView } from '../views/file.js';
import type { View, ViewOptions } from '../views/view.js';
import type { ListedChanges } from './change-list.js';
import { combined, deltaOf, type Change } from './change.js';
import type { Comparison, Side } from './compare.js';
import { comparesCode } from './groups.js';
import { hasOlderRules } from './older-rules.js';

export interface ComparedWith {
  /** For a note, with text from outside in double quotes. */
  readonly phrase: string;
  readonly json: AgainstJson;
}

interface DiffReportOptions extends ViewOptions {
  readonly by: View | undefined;
  readonly comparedWith: readonly ComparedWith[];
  readonly withLines: boolean;
}

function figuresOf(change: Change): ChangeFigures {
  return {
    bytes_delta: known(deltaOf(change)),
    bytes_before: known(change.bytesBefore),
    bytes_after: known(change.bytesAfter),
    files_delta: change.filesAfter - change.filesBefore,
    files_before: change.filesBefore,
    files_after: change.filesAfter,
    code_delta: change.codeDelta,
    source_lines_delta: change.sourceDelta,
  };
}

function isRebuilt({ status, from }: Change): boolean {
  return status === 'changed' && from !== undefined;
}

/** Copies only a row with a path that is not UTF-8, as there may be very many rows. */
function withExactPaths(row: ChangeJson): ChangeJson {
  const { name, from = '' } = row;
  if (name.isWellFormed() && from.isWellFormed()) {
    return row;
  }
  return { ...row, ...pathFields('name', name), ...(from && pathFields('from', from)) };
}

/** When the older side was taken. A folder that is scanned now has no such time. */
function sinceOf({ origin }: Side, after: Side): string[] {
  const [from, to] = [Date.parse(origin.created ?? ''), Date.parse(after.origin.created ?? '')];
  return Number.isNaN(from + to) || origin.isLive ? [] : [`since ${formatTime(from)}`];
}

export function leaveOutTheSame(...sides: Pick<Side, 'origin'>[]): boolean {
  const known = sides.flatMap(({ origin }) => origin.filters ?? []);
  return new Set(known.map((filters) => JSON.stringify(filters))).size < 2;
}

/** The change in size, in files and perhaps in lines. */
export function growthFacts(
  before: Side['totals'],
  after: Side['totals'],
  withLines: boolean,
): string[] {
  const delta = after.bytes - before.bytes;
  // Against next to nothing, a percentage says nothing.
  const percent =
    before.bytes > Math.max(0, delta / 100)
      ? ` (${signed((delta / before.bytes) * 100, (value) => value.toFixed(1))}%)`
      : '';
  return [
    ...(Number.isNaN(delta)
      ? []
      : [
          signed(delta, formatSize) + percent,
          `${formatSize(before.bytes)} to ${formatSize(after.bytes)}`,
        ]),
    signed(after.files - before.files, (count) => counted(count, 'file')),
    ...(withLines
      ? [`${signed(after.source - before.source, (count) => counted(count, 'line'))} of code`]
      : []),
  ];
}

function totalChange({ before, after }: Comparison, withLines: boolean): Change {
  return {
    ...combined('', 'group', []),
    bytesBefore: before.totals.bytes,
    bytesAfter: after.totals.bytes,
    filesBefore: before.totals.files,
    filesAfter: after.totals.files,
    sourceDelta: withLines ? after.totals.source - before.totals.source : undefined,
  };
}

/** A path is shown from the root of the source, even with `--under`. The name of a group is no path. */
function shownName(name: string, { by, prefix }: DiffReportOptions): string {
  if (by?.comparison?.of === 'groups') {
    return name;
  }
  return name === ROOT ? prefix.slice(0, -1) || ROOT : prefix + name;
}

function createRow(change: Change, options: DiffReportOptions): ChangeJson {
  const { name, status, type, from } = change;
  return {
    name: shownName(name, options),
    status,
    type,
    ...figuresOf(change),
    from: from && shownName(from, options),
  };
}

function chooseColumns(
  shown: readonly Change[],
  { by, isForPrograms }: DiffReportOptions,
): ReportColumn[] {
  const codeKey = isForPrograms ? 'code_delta' : 'source_lines_delta';
  const fromHeader = shown.some(isRebuilt) ? 'was' : 'moved from';
  return [
    column('name', 'name'),
    column('status', 'status'),
    column('files_delta', 'count-change', 'files'),
    ...(comparesCode(by) ? [column(codeKey, 'count-change', 'code')] : []),
    column('bytes_before', 'size', 'before'),
    column('bytes_after', 'size', 'after'),
    column('bytes_delta', 'size-change', 'change'),
    ...(shown.some(({ from }) => from !== undefined) ? [column('from', 'paths', fromHeader)] : []),
  ];
}

function notesOnSides(
  { before, after }: Comparison,
  { comparedWith }: DiffReportOptions,
): string[] {
  return [
    ...new Set([
      ...comparedWith.map(({ phrase }) => `compared with ${phrase}`),
      ...(after.origin.notes ?? []),
      ...(before.origin.notes ?? []),
    ]),
    ...caveatsOf(before).map((note) => `older side: ${note}, so some of what seems new may not be`),
    ...caveatsOf(after).map((note) => `newer side: ${note}, so some of what seems gone may not be`),
    ...(leaveOutTheSame(before, after) ? [] : ['the two scans left out different things']),
  ];
}

/** Git knows of changes that leave every total as it was, and rows of totals cannot show those. */
function noteOnNoChanges({ origin }: Side, { by, depth }: DiffReportOptions): string {
  const rowsAreTotals = depth < Infinity || (by !== undefined && by !== fileView);
  return origin.commit !== undefined && rowsAreTotals ? 'no total changed' : 'nothing changed';
}

function notesOnRows(
  { before, after }: Comparison,
  listed: ListedChanges,
  options: DiffReportOptions,
): string[] {
  const { by, sort = 'size' } = options;
  const notes: string[] = [];
  const rulesDiffer = hasOlderRules(before, after) || hasOlderRules(after, before);
  if (rulesDiffer && comparesCode(by) && listed.shown.length > 0) {
    notes.push(
      'an earlier version counted one side, which can add to the change in the lines of a changed file',
    );
  }
  if (listed.sort !== sort) {
    notes.push(
      `sorted by size, as these rows have no ${sort === 'lines' ? 'line counts' : 'times'}`,
    );
  }
  if (by === ageView) {
    notes.push("each side's ages are counted from its own time");
  }
  if (listed.shown.length + listed.omitted === 0) {
    notes.push(noteOnNoChanges(before, options));
  }
  return notes;
}

export function buildDiffReport(
  comparison: Comparison,
  listed: ListedChanges,
  options: DiffReportOptions,
): Report<DiffJson> {
  const { before, after } = comparison;
  const { shown, omitted } = listed;
  const { by, comparedWith, withLines } = options;
  const rest = omitted > 0 ? figuresOf(listed.rest) : undefined;
  const truncated = before.truncated || after.truncated;
  const errorCount = before.errorCount + after.errorCount;

  const table: ReportTable = {
    id: 'changes',
    title: 'Changes',
    columns: chooseColumns(shown, options),
    rows: [],
    rest: rest && { name: moreOf(omitted, 'change', 'changes'), ...rest },
  };
  const json: DiffJson = {
    ...(by && { by: by.name }),
    ...(comparedWith.length > 0 && { against: comparedWith.map((source) => source.json) }),
    totals: figuresOf(totalChange(comparison, withLines)),
    rows: [],
    ...(rest && { omitted: { rows: omitted, ...rest } }),
    truncated,
    error_count: errorCount,
  };
  const rows = (): Iterable<ChangeJson> => mapped(shown, (change) => createRow(change, options));

  return {
    title: titleOf(after.origin),
    state: stateOf({ truncated, errorCount }),
    facts: [...growthFacts(before.totals, after.totals, withLines), ...sinceOf(before, after)],
    notes: [...notesOnSides(comparison, options), ...notesOnRows(comparison, listed, options)],
    tables: [withLazyRows<ReportRow, ReportTable>(table, rows)],
    json: withLazyRows(json, () => mapped(rows(), withExactPaths)),
  };
}
