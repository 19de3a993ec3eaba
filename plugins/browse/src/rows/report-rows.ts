/** The views that come from a report: growth and what is reclaimable, and what they share with the duplicates. */
import { counted, formatSize, type Report, type ReportRow } from 'stocktake/sdk';
import type { Tree } from '../tree/tree.js';
import { listed, sorted, type Listing, type Row, type Rows } from './row.js';

/** More than a person will look through, and few enough to look each up in the tree at once. */
export const MAX_ROWS = 2000;
const KEYS = {
  size: ({ bytes = 0 }: Row) => Math.abs(bytes),
  count: ({ items = 0 }: Row) => Math.abs(items),
  time: ({ mtime = 0 }: Row) => mtime,
};

function rowsIn({ tables }: Report): readonly ReportRow[] {
  return tables[0]?.rows.slice(0, MAX_ROWS) ?? [];
}

export function cutNote(count: number): string {
  return count > MAX_ROWS ? `, of which the largest ${String(MAX_ROWS)} are listed` : '';
}

function countOf({ tables }: Report): number {
  return tables[0]?.rows.length ?? 0;
}

export function arranged(rows: readonly Row[], listing: Listing): Row[] {
  const largest = rows.reduce((most, row) => Math.max(most, KEYS.size(row)), 1);
  const found = rows
    .filter(({ label }) => label.toLowerCase().includes(listing.query))
    .map((row) => ({ ...row, share: KEYS.size(row) / largest }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
  return [...sorted(found, KEYS, listing)];
}

function growthRefusal(isLoose: boolean, isRemoved: boolean): string | undefined {
  if (isLoose) {
    return 'This row stands for many files; Enter shows their folder';
  }
  return isRemoved ? 'It is gone already' : undefined;
}

export function growthRows(report: Report, listing: Listing): Rows {
  const rows = rowsIn(report).map(({ name, type, status, from, ...figures }): Row => {
    const isLoose = type === 'files';
    return {
      path: isLoose ? `${String(name)}/` : String(name),
      label: isLoose ? `${String(name)}/*` : String(name),
      type: type === 'dir' ? 'dir' : 'file',
      bytes: Number(figures.bytes_delta),
      share: 0,
      items: Number(figures.files_delta) || undefined,
      note: from ? `${String(status)} from ${String(from)}` : String(status),
      refusal: growthRefusal(isLoose, status === 'removed'),
    };
  });
  return listed(arranged(rows, listing), report.facts.join(', ') + cutNote(countOf(report)));
}

const nodesOf = new WeakMap<Report, { tree: Tree; nodes: Map<string, number> }>();

/** Looking a path up walks its folders, so a node is remembered while it lasts. */
export function finder(report: Report, tree: Tree): (path: string) => number | undefined {
  const known = nodesOf.get(report);
  const nodes = known?.tree === tree ? known.nodes : new Map<string, number>();
  nodesOf.set(report, { tree, nodes });
  return (path) => {
    const last = nodes.get(path);
    const node = last === undefined || tree.typeOf(last) === 'gone' ? tree.find(path) : last;
    if (node !== undefined) {
      nodes.set(path, node);
    }
    return node;
  };
}

export function reclaimableRows(report: Report, tree: Tree, listing: Listing): Rows {
  const find = finder(report, tree);
  const rows = rowsIn(report).flatMap(({ name, kind, last_touched: touched }): Row[] => {
    const [path, node] = [String(name), find(String(name))];
    if (node === undefined) {
      return [];
    }

    const bytes = (listing.isOnDisk ? tree.disk : tree.size).get(node);
    const [items, mtime] = [tree.items.get(node), Date.parse(String(touched)) / 1000 || 0];
    return [{ path, label: path, type: 'dir', bytes, share: 0, items, mtime, note: String(kind) }];
  });
  const total = formatSize(rows.reduce((sum, { bytes = 0 }) => sum + bytes, 0));
  return listed(
    arranged(rows, listing),
    `${total} in ${counted(rows.length, 'folder')}${cutNote(countOf(report))}`,
  );
}
