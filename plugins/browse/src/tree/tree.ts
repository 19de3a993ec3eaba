/** A whole tree in memory, at about 70 bytes an entry. A node is a number, and a folder's figures are totals. */
import { sourceLinesOf, type Entry } from 'stocktake/sdk';
import { Column, Names } from './columns.js';

export const ROOT = 0;
/** The root is nobody's child or sibling, so its number can stand for none. */
const NONE = 0;
const TYPES = ['dir', 'file', 'symlink', 'other', 'unknown', 'gone'] as const;
const AMOUNTS = ['size', 'disk', 'code'] as const;

export type Amount = (typeof AMOUNTS)[number];
type Amounts = Record<Amount, number>;

/** The names that a file with several has in the tree. The first is credited with its bytes. */
interface Linked extends Amounts {
  readonly inode: string;
  readonly nodes: number[];
}

function problemOf({ error, mount, skipped }: Entry): string | undefined {
  if (error !== undefined) {
    return `unreadable (${error})`;
  }
  return mount ? 'other file system' : skipped && `skipped (${skipped})`;
}

export class Tree {
  readonly size = new Column(Float64Array);
  readonly disk = new Column(Float64Array);
  readonly code = new Column(Float64Array);
  /** For a folder, that of the newest file in it. */
  readonly mtime = new Column(Float64Array);
  /** How many entries lie below it. */
  readonly items = new Column(Uint32Array);
  /** Why an entry's figures are not all that it holds. */
  readonly problems = new Map<number, string>();
  /** Goes up at every change. */
  version = 0;
  length = 1;

  readonly #parent = new Column(Uint32Array);
  readonly #firstChild = new Column(Uint32Array);
  readonly #next = new Column(Uint32Array);
  readonly #type = new Column(Uint32Array);
  readonly #names = new Names();
  readonly #byInode = new Map<string, Linked>();
  readonly #linked = new Map<number, Linked>();

  typeOf(node: number): (typeof TYPES)[number] {
    return TYPES[this.#type.get(node)] ?? 'gone';
  }

  nameOf(node: number): string {
    return this.#names.get(node);
  }

  /** A test of whether a node's name, in lower case, holds `query`. */
  nameSearch(query: string): (node: number) => boolean {
    return this.#names.search(query);
  }

  parentOf(node: number): number {
    return this.#parent.get(node);
  }

  /** From the root, whose own is empty. */
  pathOf(node: number): string {
    const names: string[] = [];
    for (let at = node; at !== ROOT; at = this.parentOf(at)) {
      names.push(this.nameOf(at));
    }

    return names.reverse().join('/');
  }

  /** In order of name. */
  childrenOf(node: number): number[] {
    const children: number[] = [];
    for (let child = this.#firstChild.get(node); child !== NONE; child = this.#next.get(child)) {
      children.push(child);
    }

    return children;
  }

  find(path: string): number | undefined {
    let node = ROOT;
    // In a snapshot of absolute paths, the first name starts with a slash.
    for (const name of path.match(/^\/[^/]*|[^/]+/g) ?? []) {
      const matches = this.#names.matcher(name);
      node = this.#firstChild.get(node);
      while (node !== NONE && !matches(node)) {
        node = this.#next.get(node);
      }

      if (node === NONE) {
        return undefined;
      }
    }

    return node;
  }

  /** Undefined for a file with one name. */
  linkOf(node: number): { readonly isCredited: boolean; readonly size: number } | undefined {
    const linked = this.#linked.get(node);
    return linked && { isCredited: linked.nodes[0] === node, size: linked.size };
  }

  /** Empties a folder, and returns a function that takes the entries of its inventory in order. */
  refill(folder: number): (entry: Entry) => void {
    this.#clear(folder);
    const open = [{ node: folder, length: -1, last: NONE }];
    return (entry) => {
      const { path, type } = entry;
      if (path === '.') {
        this.#describe(folder, entry);
        return;
      }

      const slash = path.lastIndexOf('/');
      while ((open.at(-1)?.length ?? -1) > slash) {
        open.pop();
      }

      const parent = open.at(-1) ?? { node: folder, length: -1, last: NONE };
      const node = this.length++;
      this.#names.set(node, path.slice(parent.length + 1));
      this.#parent.set(node, parent.node);
      if (parent.last === NONE) {
        this.#firstChild.set(parent.node, node);
      } else {
        this.#next.set(parent.last, node);
      }

      parent.last = node;
      this.#count(parent.node, 1);
      this.#describe(node, entry);
      if (type === 'dir') {
        open.push({ node, length: path.length, last: NONE });
      }
    };
  }

  /** An empty one, in its place among the others by name. */
  addFolder(parent: number, name: string): number {
    const siblings = this.childrenOf(parent);
    const previous = siblings.findLast((sibling) => this.nameOf(sibling) < name);
    const node = this.length++;
    this.#names.set(node, name);
    this.#parent.set(node, parent);
    if (previous === undefined) {
      this.#next.set(node, this.#firstChild.get(parent));
      this.#firstChild.set(parent, node);
    } else {
      this.#next.set(node, this.#next.get(previous));
      this.#next.set(previous, node);
    }

    this.#count(parent, 1);
    this.version++;
    return node;
  }

  /** For something other than a folder, whose figures have changed. */
  update(node: number, entry: Entry): void {
    this.#clear(node);
    this.#describe(node, entry);
  }

  remove(node: number): void {
    const parent = this.parentOf(node);
    this.#clear(node);
    this.#count(parent, -1);
    this.#type.set(node, TYPES.indexOf('gone'));
    const siblings = this.childrenOf(parent);
    const previous = siblings[siblings.indexOf(node) - 1];
    if (previous === undefined) {
      this.#firstChild.set(parent, this.#next.get(node));
    } else {
      this.#next.set(previous, this.#next.get(node));
    }
  }

  /** Itself, and all that is below it. */
  *walk(top: number): Generator<number> {
    for (let node, pending = [top]; (node = pending.pop()) !== undefined;) {
      yield node;
      for (const child of this.childrenOf(node)) {
        pending.push(child);
      }
    }
  }

  #count(folder: number, amount: number): void {
    for (let at = folder; ; at = this.parentOf(at)) {
      this.items.add(at, amount);
      if (at === ROOT) {
        return;
      }
    }
  }

  #credit(node: number, { size, disk, code }: Amounts, mtime = -Infinity): void {
    this.version++;
    for (let at = node; ; at = this.parentOf(at)) {
      this.size.add(at, size);
      this.disk.add(at, disk);
      this.code.add(at, code);
      if (mtime > this.mtime.get(at)) {
        this.mtime.set(at, mtime);
      }
      if (at === ROOT) {
        return;
      }
    }
  }

  #describe(node: number, entry: Entry): void {
    const { type, link, mtime } = entry;
    const problem = problemOf(entry);
    if (problem) {
      this.problems.set(node, problem);
    }

    this.#type.set(node, TYPES.indexOf(type));
    const code = entry.lines ? sourceLinesOf({ ...entry, link: undefined }) : 0;
    const amounts = { size: type === 'dir' ? 0 : entry.size, disk: entry.disk, code };
    const linked =
      link && (this.#byInode.get(link.inode) ?? { ...amounts, inode: link.inode, nodes: [] });
    if (linked) {
      this.#byInode.set(linked.inode, linked);
      this.#linked.set(node, linked);
    }

    const isCredited = !linked || linked.nodes.push(node) === 1;
    if (type !== 'dir') {
      this.mtime.set(node, mtime);
    }

    this.#credit(
      node,
      isCredited ? amounts : { size: 0, disk: 0, code: 0 },
      type === 'dir' ? 0 : mtime,
    );
  }

  /** Takes away its figures and its contents. The bytes of a hard link pass to the next name that is left. */
  #clear(top: number): void {
    const orphaned = new Set<Linked>();
    for (const node of this.walk(top)) {
      this.problems.delete(node);
      if (node !== top) {
        this.#type.set(node, TYPES.indexOf('gone'));
      }

      const linked = this.#linked.get(node);
      if (!linked) {
        continue;
      }

      this.#linked.delete(node);
      if (linked.nodes[0] === node) {
        orphaned.add(linked);
      }

      linked.nodes.splice(linked.nodes.indexOf(node), 1);
    }

    const [size = 0, disk = 0, code = 0] = AMOUNTS.map((amount) => -this[amount].get(top));
    this.#credit(top, { size, disk, code });
    this.#count(top, -this.items.get(top));
    this.#firstChild.set(top, NONE);
    this.mtime.set(top, 0);
    for (const linked of orphaned) {
      const [heir] = linked.nodes;
      if (heir === undefined) {
        this.#byInode.delete(linked.inode);
      } else {
        this.#credit(heir, linked);
      }
    }
  }
}
