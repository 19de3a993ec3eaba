/** Gathers files, and whole folders, whose digests are the same, and works out what removing them would free. */
import type * as crypto from 'node:crypto';
import { createRequire } from 'node:module';
import { ROOT, isSparse, weightOf, type Entry, type HardLink } from '../snapshot/entry.js';
import { FolderStack } from '../snapshot/folder-stack.js';
import { rank } from '../snapshot/ranking.js';
import { emptySum, type Caveat, type DuplicateGroup, type ViewRows } from '../snapshot/summary.js';
import { nameOf, nameToBytes } from '../text/names.js';
import { addMarks, managedKindOf, needsItsParts, type ManagedKind } from './managed-folders.js';
import type { CollectOptions, Collector } from './views/view.js';

interface Copy {
  readonly path: string;
  readonly type: 'file' | 'dir';
  readonly parent: Copy | undefined;
  mtime: number;
  files: number;
  bytes: number;
  /** Of `bytes`, those that are not on the disk, and those that another name would keep there. */
  holes: number;
  linked: number;
  /** A filter left out something in it. */
  isPartial: boolean;
  digest: string | undefined;
  /** It, or a folder above it, is the second or a later copy of something. */
  redundant: boolean;
  /** For a folder: the marks in it that tell what kind of folder it, or one of its own, is. */
  marks: Set<string> | undefined;
  /** It is, or lies in, a folder that a tool manages, so it cannot be relied on to stay. */
  isManaged: boolean;
  /** That tool needs it. */
  isNeeded: boolean;
}

/** Of a file with several names. */
interface Names {
  readonly names: number;
  /** Those that are in the tree. */
  readonly paths: string[];
  /** The one that has its bytes. */
  copy: Copy | undefined;
}

interface OpenFolder {
  readonly copy: Copy;
  /** It is not wholly known, or holds something that has no duplicate. */
  isUnique: boolean;
  /** Over the names and digests of its contents. Most folders prove unique before they need one. */
  hash: crypto.Hash | undefined;
}

function digestOf(entry: Entry): string | undefined {
  if (entry.error !== undefined) {
    return undefined;
  }
  return entry.type === 'file' && entry.size === 0 ? '' : entry.digest;
}

function caveatsOf(first: Copy, others: readonly Copy[]): Caveat[] {
  const caveats: Caveat[] = [];
  if (first.isPartial || others.some(({ isPartial }) => isPartial)) {
    caveats.push('partial');
  }
  if (first.linked > 0 || others.some(({ linked }) => linked > 0)) {
    caveats.push('linked');
  }
  if (others.some(({ holes }) => holes > 0)) {
    caveats.push('sparse');
  }
  if (others.some(({ isNeeded }) => isNeeded)) {
    caveats.push('managed');
  }
  return caveats;
}

function ownKindOf({ path, type, marks, parent }: Copy): ManagedKind | undefined {
  // A submodule has a file in place of its repository's folder.
  if (type === 'file' && !path.endsWith('.git')) {
    return undefined;
  }
  return managedKindOf(
    path,
    (mark) => marks?.has(mark) ?? false,
    (mark) => parent?.marks?.has(mark) ?? false,
  );
}

/** Each folder must come before what is in it. */
function markManaged(copies: readonly Copy[]): void {
  for (const copy of copies) {
    const { parent } = copy;
    const kind = ownKindOf(copy);
    copy.isManaged = kind !== undefined || parent?.isManaged === true;
    copy.isNeeded = (kind !== undefined && needsItsParts(kind)) || parent?.isNeeded === true;
  }
}

/** The copy to keep is one that will last, and of those, the one whose removal would free least. */
function keptFirst(a: Copy, b: Copy): number {
  return Number(a.isManaged) - Number(b.isManaged) || Number(b.linked > 0) - Number(a.linked > 0);
}

/** Removing a file frees nothing while it has another name. A folder frees it only if it holds all its names. */
function markLinked(copy: Copy, { names, paths }: Names): void {
  const { bytes, holes } = copy;
  const holdsAll = ({ path }: Copy): boolean =>
    paths.length >= names && paths.every((one) => one.startsWith(`${path}/`));
  for (let holder: Copy | undefined = copy; holder && !holdsAll(holder); holder = holder.parent) {
    holder.linked += bytes - holes;
  }
}

/**
 * What is inside a redundant folder is accounted for by that folder's row. So every wasted byte is
 * in exactly one row.
 */
function groupsOf(copies: readonly Copy[]): DuplicateGroup[] {
  const duplicates = new Map<string, Copy[]>();
  // Otherwise a folder in the trash could account for all that is in its lasting twin.
  const lastingFirst = copies.toSorted((a, b) => Number(a.isManaged) - Number(b.isManaged));
  for (const copy of lastingFirst) {
    copy.redundant = copy.parent?.redundant ?? false;
    if (copy.redundant || copy.digest === undefined || copy.bytes === 0) {
      continue;
    }

    const key = copy.type + copy.digest;
    const earlier = duplicates.get(key);
    copy.redundant = earlier !== undefined;
    if (earlier) {
      earlier.push(copy);
    } else {
      duplicates.set(key, [copy]);
    }
  }

  return [...duplicates.values()].flatMap((all) => {
    const [first, ...others] = all.sort(keptFirst);
    if (!first || others.length === 0) {
      return [];
    }

    const { path, type, files, bytes, mtime } = first;
    const paths = [path, ...others.map((other) => other.path)];
    const wasted = others.reduce((sum, other) => sum + other.bytes - other.holes - other.linked, 0);
    // A spread here takes longer than all the rest of the grouping.
    return [
      Object.assign(emptySum(path), {
        type,
        files,
        bytes,
        mtime,
        paths,
        copies: paths.length,
        wasted,
        caveats: caveatsOf(first, others),
      }),
    ];
  });
}

function createCopy(
  { path, mtime }: Pick<Entry, 'path' | 'mtime'>,
  type: Copy['type'],
  parent?: Copy,
): Copy {
  return {
    path,
    type,
    parent,
    mtime,
    files: 0,
    bytes: 0,
    holes: 0,
    linked: 0,
    isPartial: false,
    digest: undefined,
    redundant: false,
    marks: undefined,
    isManaged: false,
    isNeeded: false,
  };
}

let nodeCrypto: typeof crypto | undefined;

/** Every scan loads this file, and `node:crypto` is slow to load. */
function createHash(): crypto.Hash {
  nodeCrypto ??= createRequire(import.meta.url)('node:crypto') as typeof crypto;
  return nodeCrypto.createHash('sha256');
}

function addToFolder(folder: OpenFolder, child: Copy, type: string): void {
  folder.copy.files += child.files;
  folder.copy.bytes += child.bytes;
  folder.copy.holes += child.holes;
  folder.copy.isPartial ||= child.isPartial;
  if (child.digest === undefined) {
    folder.isUnique = true;
  }
  if (folder.isUnique) {
    return;
  }

  folder.hash ??= createHash();
  folder.hash.update(nameToBytes(`${nameOf(child.path)}/${type}/${child.digest ?? ''}/`));
}

export class DuplicatesCollector implements Collector {
  readonly #copies: Copy[] = [];
  readonly #namesByInode = new Map<string, Names>();
  readonly #stack = new FolderStack<OpenFolder>(
    { copy: createCopy({ path: ROOT, mtime: 0 }, 'dir'), isUnique: true, hash: undefined },
    (folder, parent) => {
      this.#closeFolder(folder, parent);
    },
  );

  constructor(private readonly options: CollectOptions) {}

  add(batch: readonly Entry[]): void {
    for (const entry of batch) {
      if (entry.path === ROOT) {
        continue;
      }

      const parent = this.#stack.parentOf(entry.path);
      parent.copy.marks = addMarks(parent.copy.marks, entry.path);
      if (entry.type === 'dir') {
        this.#openFolder(entry, parent);
      } else {
        this.#addFile(entry, parent);
      }
    }
  }

  finish({ truncated }: { readonly truncated: boolean }): ViewRows {
    const copies = this.#copies;
    this.#stack.closeAll();
    for (const known of this.#namesByInode.values()) {
      if (known.copy && known.names > 1) {
        markLinked(known.copy, known);
      }
    }

    markManaged(copies);
    // Folders can be compared only if all that they hold was seen.
    const isWhole = !this.options.filtered && !truncated;
    const groups = groupsOf(isWhole ? copies : copies.filter(({ type }) => type === 'file'));
    const wasted = groups.reduce((sum, group) => sum + group.wasted, 0);
    return { duplicates: { ...rank(groups, this.options), wasted } };
  }

  #openFolder(entry: Entry, parent: OpenFolder): void {
    const copy = createCopy(entry, 'dir', parent.copy);
    const isUnique = (entry.error ?? entry.mount ?? entry.skipped ?? entry.implied) !== undefined;
    copy.isPartial = entry.partial === true;
    this.#stack.open(entry.path, { copy, isUnique, hash: undefined });
    this.#copies.push(copy);
  }

  #closeFolder(folder: OpenFolder, parent: OpenFolder): void {
    if (!folder.isUnique) {
      folder.copy.digest = folder.hash?.digest('base64') ?? '';
    }

    addToFolder(parent, folder.copy, 'dir');
    // A folder with nothing of interest in it need not be remembered.
    if (folder.copy.digest === undefined && this.#copies.at(-1) === folder.copy) {
      this.#copies.pop();
    }
  }

  #addFile(entry: Entry, parent: OpenFolder): void {
    const copy = createCopy(entry, 'file', parent.copy);
    copy.files = 1;
    copy.digest = digestOf(entry);
    copy.bytes = entry.type === 'file' ? weightOf(entry, this.options.measure) : 0;
    if (isSparse(copy.bytes, entry.disk)) {
      copy.holes = copy.bytes - entry.disk;
    }

    addToFolder(parent, copy, entry.type);
    if (copy.digest && entry.link) {
      this.#addName(entry.link, copy);
    }
    if (copy.digest && copy.bytes > 0) {
      this.#copies.push(copy);
    }
  }

  #addName({ inode, names }: HardLink, copy: Copy): void {
    const known = this.#namesByInode.get(inode) ?? { names, paths: [], copy: undefined };
    this.#namesByInode.set(inode, known);
    known.paths.push(copy.path);
    if (copy.bytes > 0) {
      known.copy = copy;
    }
  }
}
