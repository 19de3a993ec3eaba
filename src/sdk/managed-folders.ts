import { findManagedFolders, type ManagedFolder } from '../report/folders-on-disk.js';
import { boundFolders } from '../scan/mounts.js';

/**
 * Gives a function that lists the repositories' own folders, environments, builds, caches and trashes that a real,
 * absolute path is or lies in, the outermost first. It looks at each folder once, so make a new one to look again.
 */
export function managedFolderFinder(): (location: string) => readonly ManagedFolder[] {
  return findManagedFolders(boundFolders());
}
