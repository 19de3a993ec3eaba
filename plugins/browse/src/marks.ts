/** What the user has marked. A mark holds the identity of its file, and never passes to another of that name. */
import type { Model } from './model.js';
import type { CopySet } from './removal/copies.js';
import { identityAt } from './removal/disk.js';
import { parentOf } from './tree/paths.js';
import type { Tree } from './tree/tree.js';

export interface Choice {
  readonly path: string;
  /** Of the file that was marked. */
  readonly identity?: string | undefined;
  /** Set if it was chosen as a duplicate: all that were known then. */
  readonly duplicates?: readonly CopySet[] | undefined;
}

interface Mark extends Choice {
  /** Where it was last found, as looking it up at every frame would be slow. */
  found?: { readonly tree: Tree; readonly node: number | undefined };
}

export class Marks {
  readonly #byPath = new Map<string, Mark>();

  constructor(private readonly model: Model) {}

  get all(): Choice[] {
    return [...this.#byPath.values()];
  }

  has(path: string): boolean {
    return this.#byPath.has(path);
  }

  add(choice: Choice): void {
    const identity = identityAt(this.model.locationOf(choice.path));
    this.#byPath.set(choice.path, { ...choice, identity });
  }

  delete(path: string): boolean {
    return this.#byPath.delete(path);
  }

  clear(): void {
    this.#byPath.clear();
  }

  /** Drops those whose file is gone or replaced, and returns the paths of the replaced. */
  dropStale(): string[] {
    const replaced: string[] = [];
    for (const mark of this.#byPath.values()) {
      const identity = identityAt(this.model.locationOf(mark.path));
      if (identity !== mark.identity || this.#nodeOf(mark) === undefined) {
        this.#byPath.delete(mark.path);
      }
      if (identity !== mark.identity && identity !== undefined) {
        replaced.push(mark.path);
      }
    }

    return replaced;
  }

  /** What lies in a marked folder counts once. */
  bytes(isOnDisk: boolean): number {
    const { disk, size } = this.model.tree;
    const isCovered = (path: string): boolean =>
      path !== '' && (this.has(path) || isCovered(parentOf(path)));
    return [...this.#byPath.values()]
      .filter(({ path }) => !isCovered(parentOf(path)))
      .reduce((sum, mark) => sum + (isOnDisk ? disk : size).get(this.#nodeOf(mark) ?? -1), 0);
  }

  #nodeOf(mark: Mark): number | undefined {
    const { tree } = this.model;
    const node = mark.found?.tree === tree ? mark.found.node : undefined;
    if (node === undefined || tree.typeOf(node) === 'gone') {
      mark.found = { tree, node: tree.find(mark.path) };
    }
    return mark.found?.node;
  }
}
