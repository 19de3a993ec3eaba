/** The views that come from the tree itself: one folder, and the largest files. */
import { counted, formatCount, formatSize } from 'stocktake/sdk';
import type { Tree } from '../tree/tree.js';
import { descending, sorted, typeOfNode, type Listing, type Row, type Rows } from './row.js';

const MAX_FILES = 1000;

/** Remembers the names of the last list that was searched, as making them is most of the work. */
export class Search {
  #names: { readonly key: string; readonly texts: readonly string[] } | undefined;

  filter(
    nodes: readonly number[],
    key: string,
    labelOf: (node: number) => string,
    query: string,
  ): readonly number[] {
    if (query === '') return nodes;
    if (this.#names?.key !== key)
      this.#names = { key, texts: nodes.map((node) => labelOf(node).toLowerCase()) };
    const { texts } = this.#names;
    return nodes.filter((_, at) => texts[at]?.includes(query));
  }
}

function noteOf(tree: Tree, node: number, isOnDisk: boolean): string | undefined {
  const [size, disk, link] = [tree.size.get(node), tree.disk.get(node), tree.linkOf(node)];
  if (link) return link.isCredited ? 'hard link' : 'hard link, counted elsewhere';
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
      if (node === undefined) return undefined;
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
  search: Search,
): Rows {
  const nameOf = (node: number): string => tree.nameOf(node);
  const children = folder === undefined ? [] : tree.childrenOf(folder);
  const key = [folder, children[0], tree.version].join();
  const weight = (listing.isOnDisk ? tree.disk : tree.size).get(folder ?? -1);
  const summary = `${formatSize(weight)} in ${counted(tree.items.get(folder ?? -1), 'item')}`;
  return rowsOf(
    tree,
    search.filter(children, key, nameOf, listing.query),
    nameOf,
    listing,
    summary,
  );
}

export function largestFileRows(tree: Tree, listing: Listing, search: Search): Rows {
  const weight = listing.isOnDisk ? tree.disk : tree.size;
  const largest = (nodes: number[]): number[] =>
    descending(nodes, (node) => weight.get(node)).slice(0, MAX_FILES);
  let [kept, bar] = [[] as number[], -1];
  for (let node = 1; node < tree.length; node++) {
    if (weight.get(node) <= bar || tree.typeOf(node) !== 'file') continue;
    if (kept.push(node) < 4 * MAX_FILES) continue;
    kept = largest(kept);
    bar = weight.get(kept.at(-1) ?? 0);
  }
  const pathOf = (node: number): string => tree.pathOf(node);
  const nodes = largest(kept)
    .map((node) => ({ node, path: pathOf(node) }))
    .sort((a, b) => (a.path < b.path ? -1 : 1))
    .map(({ node }) => node);
  const total = formatSize(nodes.reduce((sum, node) => sum + weight.get(node), 0));
  const files =
    nodes.length < MAX_FILES
      ? counted(nodes.length, 'file')
      : `the ${formatCount(MAX_FILES)} largest files`;
  const key = ['files', tree.version, listing.isOnDisk].join();
  return rowsOf(
    tree,
    search.filter(nodes, key, pathOf, listing.query),
    pathOf,
    listing,
    `${total} in ${files}`,
  );
}
