/** Compares a spare that has been set aside with a copy that is to stay, byte by byte. */
import { constants, readlinkSync, type BigIntStats } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { systemPath } from 'stocktake/sdk';
import { exactStats, identityOf, namesIn, pacer } from './disk.js';
import { isSeenAt } from './same-file.js';

const CHUNK_BYTES = 1024 * 1024;
/** Windows has neither of the last two. */
const PLAIN_FILE = constants.O_RDONLY | (constants.O_NOFOLLOW || 0) | (constants.O_NONBLOCK || 0);

/** Changes when the entry is written to, renamed or replaced. */
function stampOf(stats: BigIntStats): string {
  return [identityOf(stats), stats.size, stats.mtimeNs, stats.ctimeNs].join('/');
}

export function stampAt(location: string): string | undefined {
  try {
    return stampOf(exactStats(location));
  } catch {
    return undefined;
  }
}

async function haveSameBytes(
  paths: readonly [string, string],
  size: number,
  signal: AbortSignal,
): Promise<boolean> {
  const left = await open(systemPath(paths[0]), PLAIN_FILE);
  try {
    const right = await open(systemPath(paths[1]), PLAIN_FILE);
    try {
      const length = Math.min(CHUNK_BYTES, size + 1);
      const [one, other] = [Buffer.alloc(length), Buffer.alloc(length)];
      for (;;) {
        signal.throwIfAborted();
        const [a, b] = await Promise.all([left.read(one), right.read(other)]);
        if (!one.subarray(0, a.bytesRead).equals(other.subarray(0, b.bytesRead))) {
          return false;
        }
        if (a.bytesRead === 0) {
          return true;
        }
      }
    } finally {
      await right.close();
    }
  } finally {
    await left.close();
  }
}

export class Comparison {
  /** What was compared, on both sides, as it was just before it was read. */
  readonly #stamps: (readonly [location: string, stamp: string])[] = [];
  readonly #pace: () => Promise<void>;

  constructor(private readonly signal: AbortSignal) {
    this.#pace = pacer(signal);
  }

  /** Whether `kept` is another entry than `spare`, with the same content. What cannot be read is not. */
  async isCopy(kept: string, spare: string): Promise<boolean> {
    const before = this.#stamps.length;
    try {
      const stats = exactStats(spare);
      const isSameFile =
        identityOf(stats) === identityOf(exactStats(kept)) ||
        (!stats.isDirectory() && isSeenAt(kept, spare));
      if (!isSameFile && (await this.#areSame(kept, spare))) {
        return true;
      }
    } catch {
      this.signal.throwIfAborted();
    }

    this.#stamps.length = before;
    return false;
  }

  /** Reading takes time, in which what was read first may have changed. */
  async isStillTrue(): Promise<boolean> {
    for (const [location, stamp] of this.#stamps) {
      await this.#pace();
      if (stampAt(location) !== stamp) {
        return false;
      }
    }

    return true;
  }

  async #areSame(kept: string, spare: string): Promise<boolean> {
    await this.#pace();
    const [left, right] = [exactStats(kept), exactStats(spare)];
    if (left.mode >> 12n !== right.mode >> 12n) {
      return false;
    }
    // Two paths to one entry, as a bind mount gives, are no copy. Two hard links are.
    if (identityOf(left) === identityOf(right) && (left.isDirectory() || left.nlink < 2)) {
      return false;
    }

    this.#stamps.push([kept, stampOf(left)]);
    if (left.isDirectory()) {
      return this.#areSameFolders(kept, spare);
    }

    this.#stamps.push([spare, stampOf(right)]);
    if (left.isSymbolicLink()) {
      const target = (link: string): Buffer => readlinkSync(systemPath(link), 'buffer');
      return target(kept).equals(target(spare));
    }
    return (
      left.isFile() &&
      left.size === right.size &&
      haveSameBytes([kept, spare], Number(left.size), this.signal)
    );
  }

  async #areSameFolders(kept: string, spare: string): Promise<boolean> {
    const names = namesIn(spare);
    if (names.join('/') !== namesIn(kept).join('/')) {
      return false;
    }

    // A view shows a folder whole, so one of its files tells for all.
    const file = names.find((name) => !exactStats(join(spare, name)).isDirectory());
    if (file !== undefined && isSeenAt(join(kept, file), join(spare, file))) {
      return false;
    }

    for (const name of names) {
      if (!(await this.#areSame(join(kept, name), join(spare, name)))) {
        return false;
      }
    }

    return true;
  }
}
