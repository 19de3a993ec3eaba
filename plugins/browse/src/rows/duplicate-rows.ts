/** The view of duplicates, with a row for each copy. */
import { join } from 'node:path';
import { counted, formatSize, type Report, type ReportRow } from 'stocktake/sdk';
import { workTreeAround } from '../removal/copies.js';
import { PLACE_NAMES, fleetingFinder, type Fleeting } from '../removal/lasting.js';
import type { RemovalSetting } from '../removal/setting.js';
import type { Tree } from '../tree/tree.js';
import { MAX_ROWS, arranged, cutNote, finder } from './report-rows.js';
import { listed, typeOfNode, type Listing, type Row, type Rows } from './row.js';

/** Copies of one file or folder. */
interface Group {
  readonly row: ReportRow;
  readonly paths: readonly string[];
  readonly isPartial: boolean;
}

interface Copy {
  readonly path: string;
  /** Why it may not last. */
  readonly place: Fleeting | undefined;
}

interface Shown {
  readonly groups: readonly (Group & { readonly copies: readonly Copy[] })[];
  /** How many are not shown: for the limit on rows, and for being parts of repositories or environments. */
  readonly cut: number;
  readonly leftOut: number;
}

const NEVER_OFFERED: readonly Fleeting['kind'][] = ['repository', 'environment'];

export function groupsIn(report: Report): Group[] {
  const { rows: json } = report.json as { rows: readonly { caveats?: readonly string[] }[] };
  return (report.tables[0]?.rows ?? []).map((row, at) => ({
    row,
    paths: typeof row.paths === 'object' ? (row.paths ?? []) : [],
    isPartial: json[at]?.caveats?.includes('partial') ?? false,
  }));
}

/** Each is the only one that its repository has, so none can go. */
function areAllNeeded(locations: readonly string[]): boolean {
  const tops = new Set<string>();
  for (const location of locations) {
    const top = workTreeAround(location);
    if (top === undefined || tops.has(top)) {
      return false;
    }

    tops.add(top);
  }

  return true;
}

function chooseShown(report: Report, disk: RemovalSetting | undefined): Shown {
  const fleetingAround = disk && fleetingFinder(disk);
  const locate = ({ path }: Pick<Copy, 'path'>): string => join(disk?.root ?? '', path);
  const copyAt = (path: string): Copy | [] => {
    const places = fleetingAround?.(locate({ path })) ?? [];
    return places.some(({ kind }) => NEVER_OFFERED.includes(kind))
      ? []
      : { path, place: places[0] };
  };

  const lastingFirst = (a: Copy, b: Copy): number =>
    Number(Boolean(a.place)) - Number(Boolean(b.place));

  const all = groupsIn(report);
  const groups: Shown['groups'][number][] = [];
  let leftOut = 0;
  for (const group of all) {
    if (groups.length === MAX_ROWS) {
      break;
    }

    const copies = group.paths.flatMap(copyAt).sort(lastingFirst);
    if (copies.length > 1 && !(disk && areAllNeeded(copies.map(locate)))) {
      groups.push({ ...group, copies });
    } else {
      leftOut++;
    }
  }

  return { groups, leftOut, cut: all.length - groups.length - leftOut };
}

const shownByReport = new WeakMap<Report, Shown>();

/** `disk` is undefined for a source that is not on the disk, where there is no telling what will last. */
export function duplicateRows(
  report: Report,
  tree: Tree,
  listing: Listing,
  disk: RemovalSetting | undefined,
): Rows {
  const shown = shownByReport.get(report) ?? chooseShown(report, disk);
  shownByReport.set(report, shown);
  const find = finder(report, tree);

  function rowOf({ path, place }: Copy, isPartial: boolean): Row | [] {
    const node = find(path);
    if (node === undefined) {
      return [];
    }
    return {
      path,
      label: path,
      type: typeOfNode(tree, node),
      bytes: undefined,
      share: 0,
      mtime: tree.mtime.get(node),
      note: place && `in ${PLACE_NAMES[place.kind]}`,
      refusal: isPartial ? 'It was compared only in part, so it may be no copy' : undefined,
    };
  }

  let wasted = 0;
  const groups = shown.groups.flatMap(({ row, copies, isPartial }) => {
    const rows = copies.flatMap((copy) => rowOf(copy, isPartial));
    const [first, ...others] = rows;
    if (!first || others.length === 0) {
      return [];
    }

    const bytes = Math.min(Number(row.wasted_bytes), others.length * Number(row.bytes));
    const size = `${String(rows.length)} copies of ${formatSize(Number(row.bytes))}`;
    const note = [size, first.note, row.note].filter(Boolean).join(', ');
    wasted += bytes;
    const isFound = rows.some(({ label }) => label.toLowerCase().includes(listing.query));
    return isFound ? [{ first: { ...first, bytes, note }, others }] : [];
  });

  const byPath = new Map(groups.map(({ first, others }) => [first.path, others]));
  const firsts = groups.map(({ first, others }) => ({ ...first, items: others.length + 1 }));
  const rows = arranged(firsts, { ...listing, query: '' }).flatMap((first) => [
    { ...first, items: undefined },
    ...(byPath.get(first.path) ?? []),
  ]);
  const total = `${formatSize(wasted)} wasted in ${counted(groups.length, 'group')}`;
  const leftOut =
    shown.leftOut > 0
      ? `; ${String(shown.leftOut)} in repositories or environments not listed`
      : '';
  return listed(rows, total + cutNote(shown.groups.length + shown.cut) + leftOut);
}
