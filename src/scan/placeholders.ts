/** Files that OneDrive, iCloud and their kin show with a size, and download when they are read. */
import { statfsSync } from 'node:fs';
import { sep } from 'node:path';
import { atAnyLength } from '../files/long-path.js';
import type { Entry } from '../snapshot/entry.js';
import { systemPath } from '../text/names.js';
import { KEEPS_CONTENT_HERE, NINE_P } from './file-systems.js';

/** NTFS keeps a file of up to about this size in its table of files, where it takes no block. */
const NTFS_RECORD_BYTES = 1024;

/** Node.js gives neither system's flag for a placeholder. What shows is that it takes no room. */
function isPlaceholder({ type, size, disk }: Entry, location: string): boolean {
  if (type !== 'file' || size === 0 || disk > 0) {
    return false;
  }

  const fileSystem = atAnyLength(systemPath(location), (short) => statfsSync(short)).type;
  if (sep === '\\' || fileSystem === NINE_P) {
    return size > NTFS_RECORD_BYTES;
  }
  // On a local disk, a file without blocks is one large hole.
  return !KEEPS_CONTENT_HERE.includes(fileSystem);
}

/** For an entry whose content is about to be read. */
export function markPlaceholder(entry: Entry, location: string): Entry {
  return isPlaceholder(entry, location) ? { ...entry, skipped: 'placeholder' } : entry;
}
