/** The views that come from the tree itself: one folder, and the largest files. */
import { counted, formatCount, formatSize } from 'stocktake/sdk';
import type { Column } from '../tree/columns.js';
import type { Tree } from '../tree/tree.js';
import { descending, sorted, typeOfNode, type Listing, type Row, type Rows } from './row.js';

const MAX_FILES = 1000;

/** The nodes of the last list, so that sorting or searching it does not begin by finding them again. */
export class NodeCache {
  #last: { tree: Tree; key: string; nodes: readonly number[] } | undefined;

  get(tree: Tree, list: string, find: () => readonly number[]): readonly number[] {
    const key = `${list} ${String(tree.version)}`;
    if (this.#last?.tree !== tree || this.#last.key !== key) {
      this.#last = { tree, key, nodes: find() };
    }
    return this.#last.nodes;
  }
}

function noteOf(tree: Tree, node: number, isOnDisk: boolean): string | undefined {
  const [size, disk, link] = [tree.size.get(node), tree.disk.get(node), tree.linkOf(node)];
  if (link) {
    return link.isCredited ? 'hard link' : 'hard link, counted elsewhere';
  }

  const isSparse = !isOnDisk && disk < size / 2 && size - disk >= 100_000;
  return tree.problems.get(node) ?? (isSparse ? `${formatSize(disk)} on disk` : undefined);
}

function rowsOf(
  tree: Tree,
  nodes: readonly number[],
  labelOf: (node: number) => string,
  listing: Listing,
  summary: string,
): Rows {
  const weight = listing.isOnDisk ? tree.disk : tree.size;
  const keys = {
    size: (node: number) => weight.get(node),
    count: (node: number) => tree.items.get(node),
    time: (node: number) => tree.mtime.get(node),
  };
  const ordered = sorted(nodes, keys, listing);
  const largest = nodes.reduce((most, node) => Math.max(most, weight.get(node)), 1);
  return {
    length: ordered.length,
    summary,
    indexOf: (path) => ordered.indexOf(tree.find(path) ?? -1),
    at(index): Row | undefined {
      const node = ordered[index];
      if (node === undefined) {
        return undefined;
      }

      const type = typeOfNode(tree, node);
      return {
        path: tree.pathOf(node),
        label: labelOf(node),
        type,
        bytes: weight.get(node),
        share: weight.get(node) / largest,
        items: type === 'dir' ? tree.items.get(node) : undefined,
        code: tree.code.get(node),
        mtime: tree.mtime.get(node),
        note: noteOf(tree, node, listing.isOnDisk),
      };
    },
  };
}

export function folderRows(
  tree: Tree,
  folder: number | undefined,
  listing: Listing,
  cache: NodeCache,
): Rows {
  const children =
    folder === undefined ? [] : cache.get(tree, String(folder), () => tree.childrenOf(folder));
  const weight = (listing.isOnDisk ? tree.disk : tree.size).get(folder ?? -1);
  const summary = `${formatSize(weight)} in ${counted(tree.items.get(folder ?? -1), 'item')}`;
  const found = listing.query ? children.filter(tree.nameSearch(listing.query)) : children;
  return rowsOf(tree, found, (node) => tree.nameOf(node), listing, summary);
}

/** In order of path. */
function largestFiles(tree: Tree, weight: Column): number[] {
  const largest = (nodes: number[]): number[] =>
    descending(nodes, (node) => weight.get(node)).slice(0, MAX_FILES);
  let [kept, bar] = [[] as number[], -1];
  for (
    let node = weight.nextAbove(bar, 1);
    node < tree.length;
    node = weight.nextAbove(bar, node + 1)
  ) {
    if (tree.typeOf(node) !== 'file' || kept.push(node) < 4 * MAX_FILES) {
      continue;
    }

    kept = largest(kept);
    bar = weight.get(kept.at(-1) ?? 0);
  }

  return largest(kept)
    .map((node) => ({ node, path: tree.pathOf(node) }))
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ node }) => node);
}

export function largestFileRows(tree: Tree, listing: Listing, cache: NodeCache): Rows {
  const { isOnDisk, query } = listing;
  const weight = isOnDisk ? tree.disk : tree.size;
  const nodes = cache.get(tree, isOnDisk ? 'disk' : 'size', () => largestFiles(tree, weight));
  const pathOf = (node: number): string => tree.pathOf(node);
  const total = formatSize(nodes.reduce((sum, node) => sum + weight.get(node), 0));
  const files =
    nodes.length < MAX_FILES
      ? counted(nodes.length, 'file')
      : `the ${formatCount(MAX_FILES)} largest files`;
  const found = query ? nodes.filter((node) => pathOf(node).toLowerCase().includes(query)) : nodes;
  return rowsOf(tree, found, pathOf, listing, `${total} in ${files}`);
}
