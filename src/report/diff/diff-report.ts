/** A comparison as a report. */
import { ROOT } from '../../snapshot/entry.js';
import { formatTime } from '../../text/dates.js';
import { pathFields } from '../../text/names.js';
import { counted, formatSize, signed } from '../../text/quantities.js';
import { column, known, moreOf } from '../columns.js';
import { mapped, withLazyRows } from '../lazy-rows.js';
import { caveatsOf, stateOf, titleOf } from '../overview.js';
import type { Report, ReportRow, ReportTable } from '../report.js';
import { ageView } from '../views/age.js';
import { fileView } from '../views/file.js';
import type { View, ViewOptions } from '../views/view.js';
import type { Listed } from './change-list.js';
import { combined, deltaOf, type Change } from './change.js';
import type { Comparison, Side } from './compare.js';
import { comparesCode } from './groups.js';
import { hasOlderRules } from './older-rules.js';

export interface ComparedWith {
  /** For a note, with text from outside in double quotes. */
  readonly phrase: string;
  readonly json: object;
}

function figuresOf(change: Change): ReportRow {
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

/** Nearly every row is fit as it is, and there may be too many to copy. */
function asJson(row: ReportRow & Pick<Change, 'name' | 'from'>): ReportRow {
  const { name, from = '' } = row;
  if (name.isWellFormed() && from.isWellFormed()) {
    return row;
  }
  return { ...row, ...pathFields('name', name), ...(from && pathFields('from', from)) };
}

/** A folder that is scanned now is not how things were at any earlier time. */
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

export function diffReportOf(
  { before, after }: Comparison,
  listed: Listed,
  view: View | undefined,
  options: ViewOptions & {
    readonly comparedWith: readonly ComparedWith[];
    readonly withLines: boolean;
  },
): Report {
  const place = (path: string): string =>
    view?.comparison?.of === 'groups'
      ? path
      : path === ROOT
        ? options.prefix.slice(0, -1) || ROOT
        : options.prefix + path;
  const { shown, omitted } = listed;
  const { sort: wanted = 'size', comparedWith } = options;
  const rest = omitted > 0 ? figuresOf(listed.rest) : undefined;
  const total: Change = {
    ...combined('', 'group', []),
    bytesBefore: before.totals.bytes,
    bytesAfter: after.totals.bytes,
    filesBefore: before.totals.files,
    filesAfter: after.totals.files,
    sourceDelta: options.withLines ? after.totals.source - before.totals.source : undefined,
  };

  const codeKey = options.isForPrograms ? 'code_delta' : 'source_lines_delta';
  const columns = [
    column('name', 'name'),
    column('status', 'status'),
    column('files_delta', 'count-change', 'files'),
    ...(comparesCode(view) ? [column(codeKey, 'count-change', 'code')] : []),
    column('bytes_before', 'size', 'before'),
    column('bytes_after', 'size', 'after'),
    column('bytes_delta', 'size-change', 'change'),
    ...(shown.some(({ from }) => from !== undefined)
      ? [column('from', 'paths', shown.some(isRebuilt) ? 'was' : 'moved from')]
      : []),
  ];
  const rowOf = (change: Change): ReportRow & Pick<Change, 'name' | 'from'> => {
    const { name, status, type, from } = change;
    return { name: place(name), status, type, ...figuresOf(change), from: from && place(from) };
  };

  const hasOtherRules = hasOlderRules(before, after) || hasOlderRules(after, before);
  // Git knows of changes that such rows cannot show.
  const isOfTotals =
    before.origin.commit !== undefined &&
    (options.depth < Infinity || (view !== undefined && view !== fileView));
  const either = {
    truncated: before.truncated || after.truncated,
    errorCount: before.errorCount + after.errorCount,
  };
  return {
    title: titleOf(after.origin),
    state: stateOf(either),
    facts: [
      ...growthFacts(before.totals, after.totals, options.withLines),
      ...sinceOf(before, after),
    ],
    notes: [
      ...new Set([
        ...comparedWith.map(({ phrase }) => `compared with ${phrase}`),
        ...(after.origin.notes ?? []),
        ...(before.origin.notes ?? []),
      ]),
      ...caveatsOf(before).map(
        (note) => `older side: ${note}, so some of what seems new may not be`,
      ),
      ...caveatsOf(after).map(
        (note) => `newer side: ${note}, so some of what seems gone may not be`,
      ),
      ...(leaveOutTheSame(before, after) ? [] : ['the two scans left out different things']),
      ...(hasOtherRules && comparesCode(view) && shown.length > 0
        ? [
            'an earlier version counted one side, which can add to the change in the lines of a changed file',
          ]
        : []),
      ...(listed.sort === wanted
        ? []
        : [
            `sorted by size, as these rows have no ${wanted === 'lines' ? 'line counts' : 'times'}`,
          ]),
      ...(view === ageView ? ["each side's ages are counted from its own time"] : []),
      ...(shown.length + omitted === 0
        ? [isOfTotals ? 'no total changed' : 'nothing changed']
        : []),
    ],
    tables: [
      withLazyRows<ReportRow, ReportTable>(
        {
          id: 'changes',
          title: 'Changes',
          columns,
          rows: [],
          rest: rest && { name: moreOf(omitted, 'change', 'changes'), ...rest },
        },
        () => mapped(shown, rowOf),
      ),
    ],
    json: withLazyRows(
      {
        ...(view && { by: view.name }),
        ...(comparedWith.length > 0 && { against: comparedWith.map(({ json }) => json) }),
        totals: figuresOf(total),
        rows: [] as ReportRow[],
        ...(rest && { omitted: { rows: omitted, ...rest } }),
        truncated: either.truncated,
        error_count: either.errorCount,
      },
      () => mapped(shown, (change) => asJson(rowOf(change))),
    ),
  };
}
