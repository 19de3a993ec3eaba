/** The one interface through which a walk reads folders. */
import type { Stats } from 'node:fs';

export type FileStats = Readonly<
  Pick<Stats, 'dev' | 'mode' | 'nlink' | 'uid' | 'ino' | 'size' | 'blocks' | 'mtimeMs' | 'ctimeMs'>
>;

/** Its methods throw errors with a `code`, as `node:fs` does. */
export interface Directory {
  /** It ends in a separator. */
  readonly path: string;
  /** In walk order. Call it once at most, and before anything else. */
  list(): string[];
  /** Links are not followed. Undefined if nothing is there. The result is good until the next call. */
  stat(name: string): FileStats | undefined;
  /** `path` is the subfolder's own. */
  child(name: string, path: string): Directory;
  close(): void;
}

/** Nothing is opened until it is used. */
export type DirectoryReader = (path: string) => Directory;
