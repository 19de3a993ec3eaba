/** Takes a removed and an added file for one that changed, where their names differ only in a hash. */
import { ROOT, type Entry } from '../../snapshot/entry.js';
import { FolderStack } from '../../snapshot/folder-stack.js';
import { nameOf } from '../../text/names.js';
import { hashedName } from './hashed-names.js';
import type { Visit } from './pairs.js';

interface Builds {
  readonly removed: Entry[];
  readonly added: Entry[];
  looksRandom: boolean;
}

interface Folder {
  readonly isOnBothSides: boolean;
  /** By the key of their name. Made when the first is met. */
  held?: Map<string, Builds>;
  count: number;
}

/** Keeps memory in bounds. The builds of one file are near each other, so few pairs are lost. */
const MAX_HELD = 20_000;

/** Where several files share a name but for the hash, nothing says which became which. */
function rebuiltPair({
  removed,
  added,
  looksRandom,
}: Builds): { was: Entry; is: Entry } | undefined {
  const [was] = removed;
  const [is] = added;
  if (!was || !is || removed.length > 1 || added.length > 1 || !looksRandom) {
    return undefined;
  }

  const isOnlyRenamed = was.contentId !== undefined && was.contentId === is.contentId;
  return isOnlyRenamed ? undefined : { was, is };
}

/** Passes on every pair of entries. Files with hashed names are held until the end of their folder. */
export class RebuiltFiles {
  readonly #stack = new FolderStack<Folder>({ isOnBothSides: true, count: 0 }, (folder) => {
    this.#release(folder);
  });

  constructor(private readonly visit: Visit) {}

  add(path: string, before: Entry | undefined, after: Entry | undefined): void {
    const entry = before ?? after;
    if (!entry) {
      return;
    }

    const parent = this.#stack.parentOf(path);
    const isOnBothSides = before !== undefined && after !== undefined;
    if (entry.type === 'dir' && path !== ROOT) {
      this.#stack.open(path, { isOnBothSides, count: 0 });
    }

    const mayBeRebuilt = !isOnBothSides && parent.isOnBothSides && entry.type === 'file';
    const name = mayBeRebuilt ? hashedName(nameOf(path)) : undefined;
    if (!name) {
      this.visit(path, before, after);
      return;
    }

    parent.held ??= new Map();
    const builds = parent.held.get(name.key) ?? { removed: [], added: [], looksRandom: false };
    parent.held.set(name.key, builds);
    (before ? builds.removed : builds.added).push(entry);
    builds.looksRandom ||= name.looksRandom;
    if (++parent.count === MAX_HELD) {
      this.#release(parent);
    }
  }

  finish(): void {
    this.#release(this.#stack.closeAll());
  }

  #release(folder: Folder): void {
    for (const builds of folder.held?.values() ?? []) {
      const pair = rebuiltPair(builds);
      if (pair) {
        this.visit(pair.is.path, pair.was, pair.is);
        continue;
      }

      for (const entry of builds.removed) {
        this.visit(entry.path, entry, undefined);
      }

      for (const entry of builds.added) {
        this.visit(entry.path, undefined, entry);
      }
    }

    folder.held?.clear();
    folder.count = 0;
  }
}
