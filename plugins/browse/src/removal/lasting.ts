/** Where a copy cannot be relied on to stay: in what a tool manages, and in what the user's system empties. */
import { join } from 'node:path';
import { managedFolderFinder, type ManagedFolder } from 'stocktake/sdk';
import { isSetAside } from './aside.js';
import { identityAt, isAtOrBelow, upwardsFrom } from './disk.js';
import type { RemovalSetting } from './setting.js';
import { homeTrash } from './trash.js';

export interface Fleeting extends Omit<ManagedFolder, 'kind'> {
  readonly kind: ManagedFolder['kind'] | 'temporary' | 'aside';
}

/** Lists the places of that kind that a location is or lies in. Empty if it will last. */
export type FleetingFinder = (location: string) => readonly Fleeting[];

export const PLACE_NAMES: Readonly<Record<Fleeting['kind'], string>> = {
  repository: "a repository's own folder",
  environment: 'an installed environment',
  build: 'a folder that a tool makes',
  cache: 'a cache',
  trash: 'a trash',
  temporary: 'a temporary folder',
  aside: 'an unfinished removal',
};

const TEMPORARY = ['/tmp', '/var/tmp', '/dev/shm', '/private/tmp'];

/** By identity, as a link or a variable can lead to these under any name. */
function emptiedFolders(setting: RemovalSetting): Map<string | undefined, Fleeting['kind']> {
  const { root, env, folders } = setting;
  const kinds: (readonly [string, Fleeting['kind']])[] = [
    // Within a temporary folder, one copy is as good as another.
    ...TEMPORARY.filter((one) => !isAtOrBelow(root, one)).map((one) => [one, 'temporary'] as const),
    [env.XDG_CACHE_HOME || join(folders.home, '.cache'), 'cache'],
    [homeTrash(setting), 'trash'],
  ];
  const byIdentity = new Map(kinds.map(([folder, kind]) => [identityAt(`${folder}/.`), kind]));
  byIdentity.delete(undefined);
  return byIdentity;
}

/** It looks at each folder once, so make a new one to look again. */
export function fleetingFinder(setting: RemovalSetting): FleetingFinder {
  const managedAround = managedFolderFinder();
  const emptied = emptiedFolders(setting);
  const kinds = new Map<string, Fleeting['kind'] | undefined>();

  function kindOf(location: string): Fleeting['kind'] | undefined {
    if (!kinds.has(location)) {
      kinds.set(location, isSetAside(location) ? 'aside' : emptied.get(identityAt(location)));
    }
    return kinds.get(location);
  }

  return (location) => [
    ...managedAround(location),
    ...upwardsFrom(location).flatMap((folder) => {
      const kind = kindOf(folder);
      return kind === undefined ? [] : { location: folder, kind, needsItsParts: false };
    }),
  ];
}
