/** The four system calls of a walk on Linux, through the optional package koffi. */
import { createRequire } from 'node:module';
import { getSystemErrorName } from 'node:util';
import type * as Koffi from 'koffi';
import { deviceOf } from '../mounts.js';
import type { FileStats } from './directory.js';

export const AT_FDCWD = -100;
/** AT_SYMLINK_NOFOLLOW and AT_NO_AUTOMOUNT, which make it an `lstat`. */
const AS_LSTAT = 0x100 | 0x800;
const STATX_BASIC_STATS = 0x7ff;
const HIGH = 2 ** 32;

/** Reads a `struct statx` in place, which is laid out alike on every processor. */
class Statx implements FileStats {
  readonly words = new Uint32Array(new ArrayBuffer(256));

  get nlink(): number {
    return this.#at(4);
  }
  get uid(): number {
    return this.#at(5);
  }
  get mode(): number {
    return this.#at(7) & 0xffff;
  }
  get ino(): number {
    return this.#wide(8);
  }
  get size(): number {
    return this.#wide(10);
  }
  get blocks(): number {
    return this.#wide(12);
  }
  get ctimeMs(): number {
    return this.#milliseconds(24);
  }
  get mtimeMs(): number {
    return this.#milliseconds(28);
  }
  get dev(): number {
    return deviceOf(this.#at(34), this.#at(35));
  }

  #at(index: number): number {
    return this.words[index] ?? 0;
  }
  #wide(index: number): number {
    return this.#at(index) + this.#at(index + 1) * HIGH;
  }
  #milliseconds(index: number): number {
    const seconds = this.#at(index) + (this.#at(index + 1) | 0) * HIGH;
    return seconds * 1e3 + this.#at(index + 2) / 1e6;
  }
}

/** A call returns -1 if it fails, and `lastError` then says why. A name that is not UTF-8 is bytes that end in a zero. */
export interface Libc {
  openat(folder: number, name: string | Buffer, flags: number): number;
  getdents(folder: number, into: Buffer, length: number): number;
  /** Fills `stats`. */
  statx(folder: number, name: string | Buffer): number;
  close(descriptor: number): void;
  readonly stats: FileStats;
  lastError(): Error & { readonly code: string };
}

/** Throws if the package, the C library or the kernel lacks something. */
export function loadLibc(): Libc {
  const koffi = createRequire(import.meta.url)('koffi') as typeof Koffi;
  const library = koffi.load('libc.so.6');
  const declare = (prototype: string): ((...values: unknown[]) => number) =>
    library.func(prototype);
  const statx = declare('int statx(int, const char *, int, unsigned int, uintptr_t)');
  const stats = new Statx();
  // A number is passed sooner than an array, and the memory of an ArrayBuffer does not move.
  const address = Number(koffi.address(stats.words));
  const libc: Libc = {
    openat: declare('int openat(int, const char *, int)'),
    getdents: declare('long getdents64(int, void *, size_t)'),
    statx: (folder, name) => statx(folder, name, AS_LSTAT, STATX_BASIC_STATS, address),
    close: declare('int close(int)'),
    stats,
    lastError() {
      const code = getSystemErrorName(-koffi.errno());
      return Object.assign(new Error(code), { code, syscall: 'scandir' });
    },
  };
  if (libc.statx(AT_FDCWD, '/') !== 0) throw libc.lastError();
  return libc;
}
