/** The inventory model: what a scan produces, a snapshot stores and a report reads. */

/** `other` is a FIFO, socket or device. `unknown` is an entry that could not be examined. */
export const ENTRY_TYPES = ['file', 'dir', 'symlink', 'other', 'unknown'] as const;
export type EntryType = (typeof ENTRY_TYPES)[number];

export const ROOT = '.';

export interface HardLink {
  /** `DEVICE:INODE`, as text because either number may need all 64 bits. */
  readonly inode: string;
  /** How many names the file has, inside the tree or outside it. */
  readonly names: number;
  /** An earlier entry is the same file, and the bytes are credited to that one. */
  readonly repeat: boolean;
}

export interface LineCounts {
  readonly code: number;
  readonly comment: number;
  readonly blank: number;
}

export interface Lines extends LineCounts {
  /** GitHub Linguist's name for it. */
  readonly language: string;
  /** Generated, minified, a lock file, or a copy of somebody else's code. */
  readonly generated?: true | undefined;
}

/**
 * Why a folder was not entered: it is a virtual file system, a tagged cache, a git submodule, or one that
 * has been counted under another path. A `sparse` file has too many holes to be compared with others,
 * and a `placeholder` stands for content that reading it would download.
 */
export const SKIP_REASONS = [
  'virtual',
  'cache',
  'repeat',
  'sparse',
  'submodule',
  'placeholder',
] as const;
export type SkipReason = (typeof SKIP_REASONS)[number];

/** Goes up when the same tree would be counted differently, so that a comparison can allow for it. */
export const COUNTING_RULES = 2;

export interface Entry {
  /** Relative to the root, with `/`. The root itself is `.`. With `Origin.paths`, as it was typed. */
  readonly path: string;
  readonly type: EntryType;
  /** Apparent size in bytes. For a folder, that of the folder itself, not of its contents. */
  readonly size: number;
  /** Bytes allocated on disk. */
  readonly disk: number;
  /** Last modified, in whole seconds since 1970. */
  readonly mtime: number;
  /** The user's name, or else the number. */
  readonly owner?: string | undefined;
  readonly link?: HardLink | undefined;
  /** Why the entry, or a folder's contents, could not be read: `EACCES`, say. */
  readonly error?: string | undefined;
  /** A folder on another file system, which was not entered. */
  readonly mount?: boolean | undefined;
  readonly skipped?: SkipReason | undefined;
  /** A folder that only leads to the paths that were named. It was not scanned, and is not counted. */
  readonly implied?: boolean | undefined;
  /** After a search for duplicates: a folder out of which a filter left something. */
  readonly partial?: boolean | undefined;
  /** For a text file, if lines were counted. */
  readonly lines?: Lines | undefined;
  /** After a search for duplicates: SHA-256 of a file that has a duplicate, or of a link's target. */
  readonly digest?: string | undefined;
  /** The same for files with the same content, and only for them: the id of a git blob, say. */
  readonly contentId?: string | undefined;
}

/** What an inventory's entries say, beyond their names and sizes. */
export interface Capabilities {
  readonly times: boolean;
  readonly lines: boolean;
  readonly digests: boolean;
  readonly owners?: boolean | undefined;
  readonly contentIds?: boolean | undefined;
  /** `false` if room on disk is not known, so that `disk` only repeats `size`. */
  readonly disk?: boolean | undefined;
}

/** What a scan leaves out. */
export interface ScanFilters {
  /** Gitignore-style globs. In an `Origin`, they are plain gitignore patterns from the root. */
  readonly exclude?: readonly string[] | undefined;
  /** What git ignores, and `.git`. */
  readonly gitignore?: boolean | undefined;
  /** The contents of folders on other file systems. */
  readonly oneFileSystem?: boolean | undefined;
  /** If there are any, only files that match one of these globs count. */
  readonly include?: readonly string[] | undefined;
  /** The contents of folders with a valid `CACHEDIR.TAG`. */
  readonly excludeCaches?: boolean | undefined;
  /** Takes in what symbolic links lead to outside the tree. */
  readonly followLinks?: boolean | undefined;
}

/** In one form, so that equal filters are equal as JSON. */
export function plainFilters(filters: ScanFilters): ScanFilters {
  const { exclude = [], include = [], gitignore = false, oneFileSystem = false } = filters;
  return {
    exclude,
    gitignore,
    oneFileSystem,
    ...(include.length > 0 && { include }),
    ...(filters.excludeCaches && { excludeCaches: true }),
    ...(filters.followLinks && { followLinks: true }),
  };
}

/** Where, when and how an inventory was taken. */
export interface Origin {
  /** The path as it was given. */
  readonly root: string;
  readonly absolute?: string | undefined;
  readonly host?: string | undefined;
  /** An ISO timestamp. */
  readonly created?: string | undefined;
  /** So that a later scan can be made comparable. */
  readonly filters?: ScanFilters | undefined;
  /** If the scan was not of one folder: the first of the paths that were named, and how many there were. */
  readonly paths?: readonly string[] | undefined;
  readonly pathCount?: number | undefined;
  /** Absent before the second `COUNTING_RULES`, and in what other programs wrote. */
  readonly countingRules?: number | undefined;
  /** It is being scanned now, so its inodes are those of any other that is. */
  readonly isLive?: boolean | undefined;
  /** Which state of the folder it is, if not the present one: a revision, say. */
  readonly label?: string | undefined;
  /** The full id of a git commit. */
  readonly commit?: string | undefined;
  /** What a reader should know before trusting its figures. Put text from outside in double quotes. */
  readonly notes?: readonly string[] | undefined;
}

/** What is known only once the last entry has been read. */
export interface Ending {
  readonly truncated: boolean;
}

/** A tree as a stream that can be read once, so that memory need not grow with the tree. */
export interface Inventory {
  readonly origin: Origin;
  readonly holds: Capabilities;
  /** Batches of entries: the root first, then in the order of `comparePaths`. */
  readonly entries: AsyncIterable<readonly Entry[]>;
  /** Call after `entries` has ended. */
  ending(): Ending;
}

/** Whether the entry counts towards `total_files`. */
export function isFile(entry: Entry): boolean {
  return entry.type !== 'dir' && entry.type !== 'unknown';
}

/** Whether it has one of the fields that few entries have. */
export function isUnusual({ error, mount, skipped, implied, partial }: Entry): boolean {
  return (error ?? mount ?? skipped ?? implied ?? partial) !== undefined;
}

/** Apparent size, which folders have none of, or room on disk. */
export type Measure = 'size' | 'disk';

/** The bytes that are credited to the entry. */
export function weightOf(entry: Entry, measure: Measure): number {
  if (entry.link?.repeat) {
    return 0;
  }
  if (measure === 'disk') {
    return entry.disk;
  }
  return entry.type === 'dir' ? 0 : entry.size;
}

/** The dates of JavaScript end in the year 275,760, and some file systems' do not. */
const MAX_SECONDS = 8e12;

export function clampedTime(seconds: number): number {
  return Math.max(-MAX_SECONDS, Math.min(MAX_SECONDS, seconds));
}

/** Whether `size` would mislead about the room taken, because of holes or compression. */
export function isSparse(size: number, disk: number): boolean {
  return disk < size / 2 && size - disk >= 100_000;
}

export function emptyFolder(path: string): Entry {
  return { path, type: 'dir', size: 0, disk: 0, mtime: 0 };
}

export function asPartial(entry: Entry): Entry {
  return entry.type === 'dir' ? { ...entry, partial: true } : entry;
}

/** A folder that was not entered, which takes no room. */
export function notEntered(entry: Entry, why: Pick<Entry, 'mount' | 'skipped'>): Entry {
  return { ...entry, size: 0, disk: 0, link: undefined, ...why };
}

/** The same inventory, with each batch shown to `observe` as it passes. */
export function observed(
  inventory: Inventory,
  observe: (batch: readonly Entry[]) => void | Promise<void>,
): Inventory {
  async function* entries(): AsyncGenerator<readonly Entry[]> {
    for await (const batch of inventory.entries) {
      await observe(batch);
      yield batch;
    }
  }

  return { ...inventory, entries: entries() };
}
