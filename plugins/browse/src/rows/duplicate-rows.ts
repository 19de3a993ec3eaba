/** The view of duplicates, with a row for each copy. */
import { join } from 'node:path';
import {
  counted,
  formatSize,
  managedFolderFinder,
  type ManagedFolder,
  type Report,
  type ReportRow,
} from 'stocktake/sdk';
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
  /** The outermost folder around it that a tool manages. */
  readonly managed: ManagedFolder | undefined;
}

interface Shown {
  readonly groups: readonly (Group & { readonly copies: readonly Copy[] })[];
  /** How many are not shown: for the limit on rows, and for being parts of repositories or environments. */
  readonly cut: number;
  readonly leftOut: number;
}

const NOTES: Readonly<Partial<Record<ManagedFolder['kind'], string>>> = {
  trash: 'in the trash',
  cache: 'in a cache',
  build: 'in a build',
};

export function groupsIn(report: Report): Group[] {
  const { rows: json } = report.json as { rows: readonly { caveats?: readonly string[] }[] };
  return (report.tables[0]?.rows ?? []).map((row, at) => ({
    row,
    paths: typeof row.paths === 'object' ? (row.paths ?? []) : [],
    isPartial: json[at]?.caveats?.includes('partial') ?? false,
  }));
}

/** `root` is undefined for a source that is not on the disk, in which nothing can be removed. */
function chooseShown(report: Report, root: string | undefined): Shown {
  const managedAround = managedFolderFinder();
  const copyAt = (path: string): Copy | [] => {
    const around = root === undefined ? [] : managedAround(join(root, path));
    const isNeverOffered = around.some(({ kind }) => NOTES[kind] === undefined);
    return isNeverOffered ? [] : { path, managed: around[0] };
  };

  const all = groupsIn(report);
  const groups: Shown['groups'][number][] = [];
  let leftOut = 0;
  for (const group of all) {
    if (groups.length === MAX_ROWS) {
      break;
    }
    const copies = group.paths.flatMap(copyAt);
    if (copies.length > 1) {
      groups.push({ ...group, copies });
    } else {
      leftOut++;
    }
  }
  return { groups, leftOut, cut: all.length - groups.length - leftOut };
}

const shownByReport = new WeakMap<Report, Shown>();

export function duplicateRows(
  report: Report,
  tree: Tree,
  listing: Listing,
  root: string | undefined,
): Rows {
  const shown = shownByReport.get(report) ?? chooseShown(report, root);
  shownByReport.set(report, shown);
  const find = finder(report, tree);

  function rowOf({ path, managed }: Copy, isPartial: boolean): Row | [] {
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
      note: managed && NOTES[managed.kind],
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
