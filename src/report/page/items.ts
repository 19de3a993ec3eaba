/** The tree as the page uses it: with parents, paths and areas worked out. */
import { counted, formatSize, signed } from '../../text/quantities.js';
import type { TreeNode } from '../report.js';

export interface Item {
  readonly node: TreeNode;
  readonly parent: Item | undefined;
  readonly label: string;
  /** Empty for the root. */
  readonly path: string;
  /** What it has gained, leaving aside what only moved in or out. */
  readonly delta: number;
  children: readonly Item[];
  /** Its area by size, which for what has shrunk is the size that it had, and by change. */
  size: number;
  change: number;
  /** The extension that takes the most room in it. */
  ext: string | undefined;
}

export function itemOf(node: TreeNode, parent?: Item): Item {
  const label = node.folded ? counted(node.folded, 'smaller item') : node.name;
  const path = parent ? (parent.path && `${parent.path}/`) + label : '';
  const { bytes, before = bytes, moved = 0, ext } = node;
  const delta = bytes - before - moved;
  const item: Item = {
    node,
    parent,
    label,
    path,
    delta,
    children: [],
    size: Math.max(bytes, before + moved),
    change: Math.abs(delta),
    ext,
  };
  item.children = (node.children ?? [])
    .map((child) => itemOf(child, item))
    .sort((a, b) => b.size - a.size);
  if (item.children.length > 0) {
    item.size = item.children.reduce((sum, { size }) => sum + size, 0);
    item.change = item.children.reduce((sum, { change }) => sum + change, 0);
    item.ext = item.children[0]?.ext;
  }
  return item;
}

/** One item that stands for several of a folder's own. */
export function foldedItem(items: readonly Item[], folder: Item): Item {
  const sum = (figure: (item: Item) => number): number =>
    items.reduce((total, item) => total + figure(item), 0);
  const node = {
    name: '',
    bytes: sum((item) => item.node.bytes),
    files: sum((item) => item.node.files),
    before: folder.node.before === undefined ? undefined : sum((item) => item.node.before ?? 0),
    moved: sum((item) => item.node.moved ?? 0),
    folded: sum((item) => item.node.folded ?? 1),
  };
  return {
    ...itemOf(node, folder),
    size: sum(({ size }) => size),
    change: sum(({ change }) => change),
  };
}

export function descendants(item: Item, all: Item[] = []): Item[] {
  for (const child of item.children) {
    all.push(child);
    descendants(child, all);
  }

  return all;
}

export function lineage(item: Item): Item[] {
  return item.parent ? [...lineage(item.parent), item] : [item];
}

export function figureOf({ node, delta }: Item): string {
  return delta === 0 ? formatSize(node.bytes) : signed(delta, formatSize);
}

export function movementOf({ moved = 0 }: TreeNode): string {
  return moved === 0 ? '' : `${formatSize(Math.abs(moved))} moved ${moved > 0 ? 'in' : 'out'}`;
}

export function descriptionOf({ node, path, label, delta }: Item): string {
  const facts = [
    formatSize(node.bytes),
    ...(node.before === undefined
      ? []
      : [
          delta === 0
            ? `no ${node.moved ? 'growth' : 'change in size'}`
            : signed(delta, formatSize),
        ]),
    ...(node.moved ? [movementOf(node)] : []),
    ...((node.children ?? node.folded) ? [counted(node.files, 'file')] : []),
  ];
  return `${path || label} · ${facts.join(' · ')}`;
}
