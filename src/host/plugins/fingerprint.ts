/** Text that changes whenever the program or one of its plugins does. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { HOST_ROOT, type DiscoveredPlugins } from './discover.js';

/** npm gives every file it unpacks the same mtime, so it is the ctime that tells them apart. */
function stampOf(path: string): number {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return 0;
  }
}

/** A linked plugin changes under us whenever it is built, so all of its code counts. */
function newestIn(folder: string): number {
  let newest = stampOf(folder);
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.name === 'node_modules' || entry.name.startsWith('.')) {
        continue;
      }

      const path = join(folder, entry.name);
      if (entry.isDirectory()) {
        newest = Math.max(newest, newestIn(path));
      } else if (/\.([cm]?js|json)$/.test(entry.name)) {
        newest = Math.max(newest, stampOf(path));
      }
    }
  } catch {
    // What cannot be listed cannot be loaded either.
  }

  return newest;
}

export function fingerprintOf({ host, plugins }: DiscoveredPlugins): string {
  const parts = plugins.map(({ name, root, origin, disabled }) => {
    if (disabled || origin === 'core') {
      return [name, disabled];
    }
    return [root, origin === 'linked' ? newestIn(root) : stampOf(join(root, 'package.json'))];
  });
  return JSON.stringify([
    HOST_ROOT,
    host.version,
    stampOf(join(HOST_ROOT, 'dist', 'start.cjs')),
    parts,
  ]);
}
