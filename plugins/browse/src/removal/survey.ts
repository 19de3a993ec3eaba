/** Looks at all that a removal would take, with no filter, and without following a link or entering a mount. */
import { createHash } from 'node:crypto';
import {
  closeSync,
  constants,
  existsSync,
  fstatSync,
  lstatSync,
  openSync,
  readdirSync,
  realpathSync,
  type BigIntStats,
  type Stats,
} from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, sep } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getSystemErrorMap } from 'node:util';
import { mountPoints, nameFromBytes, quote, systemPath } from 'stocktake/sdk';

/** Why something is not removed, as a phrase that follows its name. */
export class Refusal extends Error {}

export interface Surveyed {
  readonly name: string;
  readonly identity: string;
  /** Present for a folder. */
  readonly children: readonly Surveyed[] | undefined;
}

export interface Survey {
  readonly location: string;
  readonly top: Surveyed;
  readonly items: number;
  readonly bytes: number;
  /** Room on disk, leaving out files that have several names. */
  readonly disk: number;
  /** Those files, by identity. */
  readonly linked: ReadonlyMap<
    string,
    { readonly disk: number; readonly names: number; seen: number }
  >;
  /** Changes when an entry comes, goes or is replaced. */
  readonly shape: string;
  /** Changes when a file is written to. */
  readonly writes: string;
}

const HAS_DESCRIPTOR_PATHS = process.platform === 'linux' && existsSync('/proc/self/fd');

export function reasonOf(error: unknown): string {
  const errno = error instanceof Error && 'errno' in error ? Number(error.errno) : 0;
  return (
    getSystemErrorMap().get(errno)?.[1] ?? (error instanceof Error ? error.message : String(error))
  );
}

/** Undefined if nothing is there, or it cannot be looked at. */
export function statsAt(location: string): Stats | undefined {
  try {
    return lstatSync(systemPath(location));
  } catch {
    return undefined;
  }
}

export function exactStats(location: string): BigIntStats {
  return lstatSync(systemPath(location), { bigint: true });
}

/** An inode's number is soon used again, so its birth is part of it, where the file system keeps that. */
export function identityOf({ dev, ino, mode, birthtimeNs }: BigIntStats): string {
  return [dev, ino, mode >> 12n, birthtimeNs].join(':');
}

export function identityAt(location: string): string | undefined {
  try {
    return identityOf(exactStats(location));
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  return readdirSync(systemPath(folder), 'buffer').map(nameFromBytes).sort();
}

/**
 * Gives `work` a path to the folder. On Linux it is that of an open descriptor, so that it goes on
 * leading there even if a link is put in the place of the folder, or of one above it.
 */
export async function inFolder<T>(
  location: string,
  identity: string | undefined,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const { O_RDONLY, O_DIRECTORY, O_NOFOLLOW } = constants;
  const descriptor = HAS_DESCRIPTOR_PATHS
    ? openSync(systemPath(location), O_RDONLY | O_DIRECTORY | O_NOFOLLOW)
    : undefined;
  try {
    const stats =
      descriptor === undefined ? exactStats(location) : fstatSync(descriptor, { bigint: true });
    if (identityOf(stats) !== identity) throw new Refusal('has been replaced');
    return await work(descriptor === undefined ? location : `/proc/self/fd/${String(descriptor)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Lets keys and signals in, now and then. */
export function pacer(signal: AbortSignal): () => Promise<void> | undefined {
  let last = Date.now();
  return () => {
    signal.throwIfAborted();
    if (Date.now() - last < 15) return undefined;
    last = Date.now();
    return nextTurn();
  };
}

function realPath(location: string): string {
  return nameFromBytes(realpathSync.native(systemPath(location), 'buffer'));
}

function homesOf(home: string): string[] {
  try {
    return [home, userInfo().homedir];
  } catch {
    return [home];
  }
}

/** By identity, since a bind mount or another letter case can give a folder a second path. */
function isAtOrAbove(identity: string, folder: string): boolean {
  for (let at = existsSync(folder) ? realPath(folder) : folder; ; at = dirname(at)) {
    if (identityAt(at) === identity) return true;
    if (dirname(at) === at) return false;
  }
}

export interface Bounds {
  /** The real path of the folder that is browsed. */
  readonly root: string;
  readonly home: string;
}

export function requireAllowed(location: string, { root, home }: Bounds): void {
  if (realPath(dirname(location)) !== dirname(location))
    throw new Refusal('now lies behind a symbolic link');
  const identity = identityOf(exactStats(location));
  if (isAtOrAbove(identity, root)) throw new Refusal('is the folder being browsed');
  if (homesOf(home).some((folder) => isAtOrAbove(identity, folder)))
    throw new Refusal('is your home folder, or holds it');
  const mount = mountPoints().find((point) => `${point}/`.startsWith(`${location}/`));
  if (mount !== undefined)
    throw new Refusal(
      mount === location ? 'is a mount point' : `holds the mount point ${quote(mount)}`,
    );
}

export async function survey(
  location: string,
  bounds: Bounds,
  signal: AbortSignal,
): Promise<Survey> {
  requireAllowed(location, bounds);
  const device = exactStats(dirname(location)).dev;
  const [shape, writes, pace] = [createHash('sha256'), createHash('sha256'), pacer(signal)];
  const linked = new Map<string, { disk: number; names: number; seen: number }>();
  const totals = { items: -1, bytes: 0, disk: 0 };

  async function visit(at: string, name: string): Promise<Surveyed> {
    await pace();
    const stats = exactStats(at);
    const [identity, isFolder] = [identityOf(stats), stats.isDirectory()];
    const disk = Number(stats.blocks) * 512;
    shape.update(`${JSON.stringify(name)}${identity}/`);
    totals.items++;
    const known = linked.get(identity);
    if (known) known.seen++;
    else if (!isFolder && stats.nlink > 1)
      linked.set(identity, { disk, names: Number(stats.nlink), seen: 1 });
    else totals.disk += disk;
    if (!isFolder) {
      writes.update([stats.size, stats.mtimeNs, ''].join('/'));
      if (!known) totals.bytes += Number(stats.size);
      return { name, identity, children: undefined };
    }
    if (stats.dev !== device) throw new Refusal('is, or holds, another file system');
    const children = await inFolder(at, identity, async (folder) => {
      const found: Surveyed[] = [];
      for (const inner of namesIn(folder)) found.push(await visit(folder + sep + inner, inner));
      return found;
    });
    shape.update('/');
    return { name, identity, children };
  }
  const top = await visit(location, '');
  return {
    location,
    top,
    ...totals,
    linked,
    shape: shape.digest('hex'),
    writes: writes.digest('hex'),
  };
}

/** The room that would be freed, and the room that other names of the same files would go on taking. */
export function roomOf(surveys: readonly Survey[]): { freed: number; kept: number } {
  const linked = new Map<string, { disk: number; left: number }>();
  for (const [identity, { disk, names, seen }] of surveys.flatMap((one) => [...one.linked]))
    linked.set(identity, { disk, left: (linked.get(identity)?.left ?? names) - seen });
  const room = { freed: surveys.reduce((sum, { disk }) => sum + disk, 0), kept: 0 };
  for (const { disk, left } of linked.values()) room[left > 0 ? 'kept' : 'freed'] += disk;
  return room;
}
