/** What is never removed, whoever asks. */
import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { mountPoints, quote } from 'stocktake/sdk';
import { exactStats, identityAt, identityOf, isBehindLink, realPath, upwardsFrom } from './disk.js';
import { Refusal, type RemovalSetting } from './setting.js';

function homesOf(home: string): string[] {
  try {
    return [home, userInfo().homedir];
  } catch {
    return [home];
  }
}

/** By identity, since a bind mount or another letter case can give a folder a second path. */
function isAtOrAbove(identity: string, folder: string): boolean {
  const real = existsSync(folder) ? realPath(folder) : folder;
  return upwardsFrom(real).some((one) => identityAt(one) === identity);
}

/** A mount point that `location` is, or holds. */
export function mountWithin(location: string): string | undefined {
  return mountPoints().find((point) => `${point}/`.startsWith(`${location}/`));
}

export function requireAllowed(location: string, { root, folders }: RemovalSetting): void {
  if (isBehindLink(location)) {
    throw new Refusal('now lies behind a symbolic link');
  }

  const identity = identityOf(exactStats(location));
  if (isAtOrAbove(identity, root)) {
    throw new Refusal('is the folder that was scanned');
  }
  if (homesOf(folders.home).some((folder) => isAtOrAbove(identity, folder))) {
    throw new Refusal('is your home folder, or holds it');
  }

  const mount = mountWithin(location);
  if (mount === location) {
    throw new Refusal('is a mount point');
  }
  if (mount !== undefined) {
    throw new Refusal(`holds the mount point ${quote(mount)}`);
  }
}
