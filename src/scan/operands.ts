/** The paths that a scan was given: what each is, what its entries are called, and which are repeats. */
import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, normalize, relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { withSlashes } from '../files/paths.js';
import { ROOT } from '../snapshot/entry.js';
import { comparePaths, foldersAbove, nameFromBytes, systemPath } from '../text/names.js';
import { parentsOf } from './visited-paths.js';

export interface Operand {
  /** As it was typed, made plain: `./a//b/` is `a/b`. */
  readonly name: string;
  /** Absolute, with links followed. For a path that is missing, its name. */
  readonly real: string;
  readonly isFolder: boolean;
  readonly device: number | undefined;
  readonly error?: unknown;
}

export function realPathAt(path: string): string {
  return nameFromBytes(realpathSync.native(systemPath(path), 'buffer'));
}

export function plainName(path: string): string {
  return withSlashes(normalize(path)).replace(/(?<=[^:/])\/+$/, '');
}

function resolveOperand(
  path: string,
  followsLinks: boolean,
  realFolders: Map<string, string>,
): Operand {
  const name = plainName(path);
  try {
    const own = lstatSync(systemPath(path));
    const target =
      followsLinks && own.isSymbolicLink()
        ? statSync(systemPath(path), { throwIfNoEntry: false })
        : undefined;
    const stats = target ?? own;
    const isFolder = stats.isDirectory();
    const parent = dirname(path);
    if (!isFolder && !realFolders.has(parent)) {
      realFolders.set(parent, realPathAt(parent));
    }

    const real =
      isFolder || target ? realPathAt(path) : join(realFolders.get(parent) ?? '', basename(path));
    // After a link, ".." does not undo the name before it.
    const isSpeltRight = !/[^./][\\/]+\.\.([\\/]|$)/.test(path);
    return {
      name: isSpeltRight ? name : withSlashes(relative(realPathAt('.'), real)) || ROOT,
      real,
      isFolder,
      device: stats.dev,
    };
  } catch (error) {
    return { name, real: name, isFolder: false, device: undefined, error };
  }
}

/** Leaves out what the walk of another would come to. One on another file system stays, as that walk may not enter it. */
export function outermost<T extends Pick<Operand, 'real' | 'isFolder' | 'device'>>(
  operands: readonly T[],
): T[] {
  const first = new Map<string, T>();
  for (const operand of operands) {
    if (!first.has(operand.real)) {
      first.set(operand.real, operand);
    }
  }

  return [...first.values()].filter(({ real, device }) => {
    for (const parent of parentsOf(real)) {
      const outer = first.get(parent);
      if (outer?.isFolder) {
        return outer.device !== device;
      }
    }

    return true;
  });
}

/** The names that another operand would have if this one lay below it, the nearest first. */
function namesAbove(name: string): string[] {
  if (name === ROOT || name === '/') {
    return [];
  }
  if (name.startsWith('/')) {
    return [...foldersAbove(name), '/'];
  }

  const leavesHere = /^(\.\.(\/|$)|[a-z]:)/i.test(name);
  return leavesHere ? foldersAbove(name) : [...foldersAbove(name), ROOT];
}

/** A name that lies below another's must lead to the place that it seems to, or else the real path is used. */
function withSoundNames(operands: readonly Operand[]): Operand[] {
  const byName = new Map(operands.map((operand) => [operand.name, operand]));
  return operands.map((operand) => {
    const { name, real, error } = operand;
    const outer = namesAbove(name)
      .map((folder) => byName.get(folder))
      .find(Boolean);
    const leadsElsewhere =
      outer !== undefined &&
      (!outer.isFolder || join(outer.real, relative(outer.name, name)) !== real);
    // Only one of "/" and "." can be the root of the inventory.
    const isSecondRoot = name === ROOT && byName.has('/');
    const needsRealName = error === undefined && (leadsElsewhere || isSecondRoot);
    return needsRealName ? { ...operand, name: withSlashes(real) } : operand;
  });
}

/** In the order of their entries. As for du, a link is not followed unless its name ends in a slash. */
export async function resolveOperands(
  paths: readonly string[],
  followsLinks: boolean,
  signal: AbortSignal | undefined,
): Promise<Operand[]> {
  const realFolders = new Map<string, string>();
  const operands: Operand[] = [];
  for (const path of paths) {
    if (operands.push(resolveOperand(path, followsLinks, realFolders)) % 1000 > 0) {
      continue;
    }

    await nextTurn();
    signal?.throwIfAborted();
  }

  return withSoundNames(outermost(operands)).sort((a, b) => comparePaths(a.name, b.name));
}
