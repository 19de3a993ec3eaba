/** The folders that are open at a point in an inventory, for whatever adds things up by folder. */
import { lastSlash } from '../text/names.js';
import { ROOT } from './entry.js';

export class FolderStack<T> {
  readonly #folders: T[];
  /** Entries come in order, so a path's length is enough to tell which open folder it is in. */
  readonly #lengths = [-1];

  /** `close` is called for each folder but the root, after all that is in it. */
  constructor(
    readonly root: T,
    private readonly close: (folder: T, parent: T) => void,
  ) {
    this.#folders = [root];
  }

  /** How many folders are open below the root. */
  get depth(): number {
    return this.#folders.length - 1;
  }

  /** Closes the folders that `path` is not in, and returns the one that holds it. */
  parentOf(path: string): T {
    const length = lastSlash(path);
    while ((this.#lengths[this.depth] ?? -1) > length) {
      this.#lengths.pop();
      const folder = this.#folders.pop() as T;
      this.close(folder, this.#folders[this.depth] as T);
    }

    return this.#folders[this.depth] as T;
  }

  /** Call after `parentOf`. */
  open(path: string, folder: T): void {
    this.#folders.push(folder);
    this.#lengths.push(path.length);
  }

  closeAll(): T {
    return this.parentOf(ROOT);
  }
}
