/**
 * Builds the tree for a treemap in bounded memory. Whenever it has too many nodes, the bar for
 * having a node of one's own is raised, and what falls below it is folded into its folder.
 */
import { ROOT } from '../snapshot/entry.js';
import { FolderStack } from '../snapshot/folder-stack.js';
import { extensionOf, nameOf, readableName } from '../text/names.js';
import type { MovedBytes } from './diff/moved-bytes.js';
import type { TreeNode } from './report.js';

const MAX_NODES = 20_000;
const MAX_DEPTH = 200;
/** In a comparison, a small change matters more than a large thing that stayed as it was. */
const CHANGE_COUNTS = 16;

interface Node {
  readonly name: string;
  bytes: number;
  before: number;
  files: number;
  /** Never less than that of anything inside it. */
  importance: number;
  /** The largest of the files that have been folded into it, or the file itself. */
  largest: { readonly name: string; readonly bytes: number };
  children: Node[] | undefined;
  /** How many of its children have been folded away. */
  folded: number;
}

const NO_FILE = { name: '', bytes: -1 };

export class TreeBuilder {
  #count = 0;
  #bar = 0;
  readonly #open: Node[];
  readonly #stack: FolderStack<Node>;

  constructor(private readonly compares: boolean) {
    const root = this.#node(ROOT, true, 0, 0, 0);
    this.#open = [root];
    this.#stack = new FolderStack(root, (folder, parent) => {
      this.#open.pop();
      this.#attach(folder, parent);
    });
  }

  /** Entries come in the order of an inventory. `files` is 1 for a file that is there now. */
  add(path: string, isFolder: boolean, files: number, bytes: number, before = bytes): void {
    if (path === ROOT) {
      Object.assign(this.#stack.root, { bytes, before });
      return;
    }

    const parent = this.#stack.parentOf(path);
    const node = this.#node(path, isFolder, files, bytes, before);
    if (!isFolder) {
      this.#attach(node, parent);
      return;
    }

    this.#stack.open(path, node);
    this.#open.push(node);
  }

  finish(name: string, movedBytes?: MovedBytes): TreeNode {
    const root = this.#stack.closeAll();
    if (this.#count > MAX_NODES) {
      this.#thin();
    }
    return { ...this.#published(root, movedBytes), name: readableName(name) };
  }

  #node(name: string, isFolder: boolean, files: number, bytes: number, before: number): Node {
    const importance = Math.max(bytes, before) + CHANGE_COUNTS * Math.abs(bytes - before);
    const largest = isFolder ? NO_FILE : { name, bytes: Math.max(bytes, before) };
    return {
      name,
      bytes,
      before,
      files,
      importance,
      largest,
      children: isFolder ? [] : undefined,
      folded: 0,
    };
  }

  #attach(node: Node, parent: Node): void {
    parent.bytes += node.bytes;
    parent.before += node.before;
    parent.files += node.files;
    parent.importance += node.importance;
    if (node.importance > this.#bar && this.#open.length <= MAX_DEPTH) {
      // A copy, or V8 would expect every node to last, and seldom collect the many that do not.
      parent.children?.push({ ...node, largest: { ...node.largest } });
      if (++this.#count > 3 * MAX_NODES) {
        this.#thin();
      }
    } else {
      this.#fold(node, parent);
    }
  }

  #fold(node: Node, parent: Node): void {
    parent.folded++;
    for (const child of node.children ?? []) {
      this.#fold(child, node);
    }

    if (node.largest.bytes > parent.largest.bytes) {
      parent.largest = node.largest;
    }
  }

  #thin(): void {
    const below = (node: Node): Node[] =>
      (node.children ?? []).flatMap((child) => [child, ...below(child)]);
    const importances = Float64Array.from(
      this.#open.flatMap(below),
      ({ importance }) => importance,
    ).sort();
    this.#bar = importances[importances.length - MAX_NODES] ?? this.#bar;
    this.#count = 0;
    const prune = (node: Node): void => {
      node.children &&= node.children.filter((child) => {
        const stays = child.importance > this.#bar;
        if (stays) {
          prune(child);
        } else {
          this.#fold(child, node);
        }
        return stays;
      });
      this.#count += node.children?.length ?? 0;
    };

    for (const folder of this.#open) {
      prune(folder);
    }
  }

  #published(node: Node, movedBytes: MovedBytes | undefined): TreeNode {
    const { bytes, files, largest, folded } = node;
    const before = this.compares ? node.before : undefined;
    const moved = movedBytes?.(node.name, node.children !== undefined, bytes - node.before) ?? 0;
    const ext =
      largest.bytes === NO_FILE.bytes
        ? undefined
        : readableName(extensionOf(largest.name)).slice(0, 24);
    const children = node.children?.map((child) => this.#published(child, movedBytes));
    if (children?.length && folded > 0) {
      const left = (key: 'bytes' | 'files' | 'before' | 'moved'): number =>
        children.reduce(
          (rest, child) => rest - (child[key] ?? 0),
          key === 'moved' ? moved : node[key],
        );
      children.push({
        name: '',
        bytes: left('bytes'),
        files: left('files'),
        before: this.compares ? left('before') : undefined,
        moved: left('moved') || undefined,
        ext,
        folded,
      });
    }
    return {
      name: readableName(nameOf(node.name)),
      bytes,
      files,
      before,
      moved: moved || undefined,
      ext: children?.length ? undefined : ext,
      children,
    };
  }
}
