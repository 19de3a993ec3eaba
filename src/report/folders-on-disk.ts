/** What kind of folder something is, by the disk as it is now. A source may be old, or filtered. */
import { lstatSync, readdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { foldersAbove, nameFromBytes, suffixOf, systemPath } from '../text/names.js';
import { managedKindOf, needsItsParts, type ManagedKind } from './managed-folders.js';
import {
  IN_ENVIRONMENT,
  kindAmong,
  possibleKinds,
  type HasMark,
} from './views/reclaimable-kinds.js';

export interface ManagedFolder {
  readonly location: string;
  readonly kind: ManagedKind;
  /** It breaks if one part of it is removed. */
  readonly needsItsParts: boolean;
}

/** Undefined if it cannot be listed. */
function namesIn(folder: string): string[] | undefined {
  try {
    return readdirSync(systemPath(folder), 'buffer').map(nameFromBytes);
  } catch {
    return undefined;
  }
}

function exists(location: string): boolean {
  try {
    return lstatSync(systemPath(location), { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function marksIn(folder: string): HasMark {
  return (mark) => {
    if (mark.startsWith('*')) {
      return namesIn(folder)?.some((name) => `*${suffixOf(name)}` === mark) ?? false;
    }
    return exists(join(folder, mark));
  };
}

export function reclaimableKindOnDisk(folder: string): string | undefined {
  const names = namesIn(folder);
  if (!names) {
    return undefined;
  }

  const fitsEnvironment = names.every((name) => IN_ENVIRONMENT.test(name));
  const kinds = possibleKinds(basename(folder), marksIn(folder), fitsEnvironment);
  return kindAmong(kinds, marksIn(dirname(folder)));
}

/** The folders above a bind mount's source may be out of sight, so only their names can tell. */
function kindOfSource(source: string | undefined): ManagedKind | undefined {
  const folders = source === undefined ? [] : [source, ...foldersAbove(source)];
  const hasNothing = (): boolean => false;
  return folders.flatMap((folder) => managedKindOf(folder, hasNothing, hasNothing) ?? []).at(0);
}

/** `bound` has, for each bind mount, the path in its file system of what it shows. */
export function findManagedFolders(
  bound: ReadonlyMap<string, string>,
): (location: string) => readonly ManagedFolder[] {
  const known = new Map<string, readonly ManagedFolder[]>();

  function lookUp(location: string): readonly ManagedFolder[] {
    const parent = dirname(location);
    if (parent === location) {
      return [];
    }

    const above = known.get(parent) ?? lookUp(parent);
    known.set(parent, above);
    const kind =
      managedKindOf(location.replaceAll(sep, '/'), marksIn(location), marksIn(parent)) ??
      kindOfSource(bound.get(location));
    if (kind === undefined) {
      return above;
    }
    return [...above, { location, kind, needsItsParts: needsItsParts(kind) }];
  }

  return lookUp;
}
