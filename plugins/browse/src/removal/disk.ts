/** Ways to look at the disk that follow no link, and take any name. */
import { lstatSync, readdirSync, realpathSync, type BigIntStats, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { getSystemErrorMap } from 'node:util';
import { nameFromBytes, systemPath } from 'stocktake/sdk';

const TURN_MILLISECONDS = 15;

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

export function reasonOf(error: unknown): string {
  if (!(error instanceof Error)) {
    return String(error);
  }

  const errno = 'errno' in error ? Number(error.errno) : 0;
  return getSystemErrorMap().get(errno)?.[1] ?? error.message;
}

/** Undefined if nothing is there, or it cannot be looked at. */
export function statsAt(location: string): Stats | undefined {
  try {
    return lstatSync(systemPath(location));
  } catch {
    return undefined;
  }
}

/** Throws if the system cannot tell. */
export function isVacant(location: string): boolean {
  return lstatSync(systemPath(location), { throwIfNoEntry: false }) === undefined;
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

export function realPath(location: string): string {
  return nameFromBytes(realpathSync.native(systemPath(location), 'buffer'));
}

export function isBehindLink(location: string): boolean {
  return realPath(dirname(location)) !== dirname(location);
}

/** The location itself, and then each folder above it. */
export function upwardsFrom(location: string): string[] {
  const parent = dirname(location);
  return parent === location ? [location] : [location, ...upwardsFrom(parent)];
}

export function isAtOrBelow(location: string, folder: string): boolean {
  return upwardsFrom(location).includes(folder);
}

/** Gives a function that lets keys and signals in now and then, and throws once `signal` is aborted. */
export function pacer(signal: AbortSignal): () => Promise<void> {
  let last = Date.now();
  return async () => {
    if (Date.now() - last >= TURN_MILLISECONDS) {
      await nextTurn();
      last = Date.now();
    }

    signal.throwIfAborted();
  };
}

/** Leaves room after `name`, as a file's name may have 255 bytes at most. */
export function shortened(name: string, room: number): string {
  const characters = Array.from(name);
  while (Buffer.byteLength(characters.join('')) + room > 255) {
    characters.pop();
  }

  return characters.join('');
}
