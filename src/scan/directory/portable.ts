/** Reads folders with `node:fs`, by their whole paths. */
import { lstatAt } from '../../files/long-path.js';
import type { Directory, DirectoryReader, FileStats } from './directory.js';
import { listFolder } from './listing.js';

class PortableDirectory implements Directory {
  constructor(readonly path: string) {}

  list(): string[] {
    return listFolder(this.path);
  }

  stat(name: string): FileStats | undefined {
    return lstatAt(this.path + name);
  }

  child(_name: string, path: string): Directory {
    return new PortableDirectory(path);
  }

  close(): void {
    // It holds nothing open.
  }
}

export const portableReader: DirectoryReader = (path) => new PortableDirectory(path);
