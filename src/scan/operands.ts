/** The paths that a scan was given: what each is, what its entries are called, and which are repeats. */
import { lstatSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, normalize, relative } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { withSlashes } from '../files/paths.js';
import { ROOT } from '../snapshot/entry.js';
import { comparePaths, foldersAbove, nameFromBytes, systemPath } from '../text/names.js';
import { parentsOf } from './claims.js';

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

function operandOf(path: string, followsLinks: boolean, realFolders: Map<string, string>): Operand {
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

/** A name that lies below another's must lead to the place that it seems to, or else the real path is used. */
function withSoundNames(operands: readonly Operand[]): Operand[] {
  const hasTop = operands.some(({ name }) => name === '/');
  const byName = new Map(operands.map((operand) => [operand.name, operand]));
  return operands.map((operand) => {
    const { name, real, error } = operand;
    const isBelowHere = !/^(\.\.(\/|$)|\/|[a-z]:)/i.test(name) && name !== ROOT;
    const above = [
      ...foldersAbove(name),
      ...(isBelowHere ? [ROOT] : name === '/' || !name.startsWith('/') ? [] : ['/']),
    ];
    const outer = above.map((folder) => byName.get(folder)).find(Boolean);
    const isSound =
      !outer || (outer.isFolder && join(outer.real, relative(outer.name, name)) === real);
    return error !== undefined || (isSound && !(hasTop && name === ROOT))
      ? operand
      : { ...operand, name: withSlashes(real) };
  });
}

/** In the order of their entries. As for du, a link is not followed unless its name ends in a slash. */
export async function operandsOf(
  paths: readonly string[],
  followsLinks: boolean,
  signal: AbortSignal | undefined,
): Promise<Operand[]> {
  const realFolders = new Map<string, string>();
  const operands: Operand[] = [];
  for (const path of paths) {
    if (operands.push(operandOf(path, followsLinks, realFolders)) % 1000 > 0) {
      continue;
    }

    await nextTurn();
    signal?.throwIfAborted();
  }

  return withSoundNames(outermost(operands)).sort((a, b) => comparePaths(a.name, b.name));
}
