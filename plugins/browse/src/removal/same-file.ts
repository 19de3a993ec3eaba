/**
 * Finds out whether two paths are views of one file. An overlay, FUSE or a share that is mounted twice gives each
 * view a device and an inode of its own, and may go on showing a name after it is gone, from a cache. But no cache
 * knows a name that has only just been made up. So the spare is given one, and it is looked for beside the other.
 */
import { renameSync, statfsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { systemPath } from 'stocktake/sdk';
import { asideLocationFor, isSetAside } from './aside.js';
import { exactStats, isVacant } from './disk.js';

/** By the `type` of `statfs` on Linux: ext2 to ext4, XFS, Btrfs, tmpfs, ZFS and F2FS. */
const STORES_ITS_OWN_FILES = [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x2fc12fc1, 0xf2f52010];
const OVERLAY = 0x794c7630;

/** Whether, between these two folders, another inode is proof of another file. */
function doInodesTell(one: string, other: string): boolean {
  const types = [one, other].map((folder) => statfsSync(systemPath(folder)).type);
  if (types.every((type) => type === OVERLAY)) {
    return exactStats(one).dev === exactStats(other).dev;
  }
  return types.every((type) => STORES_ITS_OWN_FILES.includes(type));
}

/** `spare` is a file that is set aside, or lies in a folder that is. Throws if there is no telling. */
export function isSeenAt(kept: string, spare: string): boolean {
  const showsBesideKept = (location: string): boolean =>
    !isVacant(join(dirname(kept), basename(location)));
  if (doInodesTell(dirname(kept), dirname(spare))) {
    return false;
  }
  if (isSetAside(basename(spare))) {
    return showsBesideKept(spare);
  }

  const renamed = asideLocationFor(spare);
  renameSync(systemPath(spare), systemPath(renamed));
  try {
    return showsBesideKept(renamed);
  } finally {
    renameSync(systemPath(renamed), systemPath(spare));
  }
}
