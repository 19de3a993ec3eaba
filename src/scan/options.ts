/** What a scan is told. One object of this type goes from the flags, or from the library's caller, to the walk. */
import type { Environment } from '../files/folders.js';
import type { IgnoreSetting } from '../git/ignore-rules.js';
import type { ScanFilters } from '../snapshot/entry.js';

export interface ScanProgress {
  readonly files: number;
  readonly bytes: number;
  /** The latest entry. */
  readonly path: string;
  /** Present once the walk is over and files are being compared. `bytes` then counts those read. */
  readonly compared?: {
    readonly done: number;
    readonly total: number;
    /** The same in bytes, once it is known which files must be read. Those that are ruled out count as done. */
    readonly bytes?: { readonly done: number; readonly total: number } | undefined;
  };
}

export interface CachePlace {
  readonly folder: string;
  /** The id of the user who reads the files. */
  readonly user: number;
}

export interface ScanOptions extends ScanFilters {
  /** Stop after this many files. */
  readonly maxFiles?: number;
  /** With `gitignore`: a folder that git ignores as a whole is scanned all the same. */
  readonly evenIfIgnored?: boolean;
  /** Only this path from the root is scanned, with the folders that lead to it. */
  readonly only?: string;
  /** Files to pass over, by their real, absolute paths: those that the run is writing. */
  readonly omit?: readonly string[];
  /** For a folder, plain patterns that come before those of the globs, such as a snapshot's own. */
  readonly patternsFor?: (path: string) => Pick<ScanFilters, 'exclude' | 'include'>;

  /** Count code, comment and blank lines. */
  readonly lines?: boolean;
  /** Give a digest to each file that has a duplicate. */
  readonly duplicates?: boolean;
  /** No digest will leave the process, so those of duplicates need only be equal, and need not be hashes. */
  readonly skipsHashes?: boolean;
  /** Line counts and digests are kept here, and taken from here. */
  readonly cachePlace?: CachePlace;

  /** Threads, counting the calling one. */
  readonly jobs?: number;
  /** For finding git and its settings. */
  readonly env: Environment;
  readonly signal?: AbortSignal;

  readonly onProgress?: (progress: ScanProgress) => void;
  readonly onDebug?: (message: string) => void;
  readonly onWarning?: (message: string) => void;
  readonly onGitRefusal?: IgnoreSetting['onGitRefusal'];
}
