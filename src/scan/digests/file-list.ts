/**
 * The files that may have a duplicate, each known by its number. As objects and strings, a million of them
 * would keep the garbage collector busy and be copied to every thread. So their locations are bytes
 * in shared memory, and the rest is columns.
 */
import { nameFromBytes, nameToBytes, systemPath } from '../../text/names.js';
import type { Stamp } from '../create-entry.js';
import type { TOO_SPARSE } from './sparse.js';

const SLAB_BYTES = 1024 * 1024;
/** More than any slab holds. */
const PLACES_PER_SLAB = 2 ** 32;

/** What is known of a file's content: a checksum, a SHA-256 in hex, or the number of its set of copies. Undefined if it has no duplicate. */
export type Mark = number | string | undefined;

export class FileList {
  /** The locations, each ended by a zero byte. */
  readonly slabs: Buffer[] = [];
  /** In which slab each location starts, and where. */
  readonly places: number[] = [];
  readonly sizes: number[] = [];
  /** Of those that the walk itself came to. */
  readonly stamps: (Stamp | undefined)[] = [];
  /** From the latest round that the file was in, or what prevented that. */
  readonly marks: (Mark | Error | typeof TOO_SPARSE)[] = [];
  /** The sizes that a file of mostly holes has. */
  readonly sparseSizes = new Set<number>();
  #used = 0;

  /** Numbers the files in order. Encoding many paths at once takes a fraction of the time. */
  add(base: string, paths: readonly string[], sizes: readonly number[]): void {
    if (paths.length === 0) {
      return;
    }

    const bytes = nameToBytes(`${base}${paths.join(`\0${base}`)}\0`);
    let slab = this.slabs.at(-1);
    if (!slab || this.#used + bytes.length > slab.length) {
      slab = Buffer.from(new SharedArrayBuffer(Math.max(SLAB_BYTES, bytes.length)));
      this.slabs.push(slab);
      this.#used = 0;
    }

    const first = (this.slabs.length - 1) * PLACES_PER_SLAB + this.#used;
    this.#used += bytes.copy(slab, this.#used);
    let start = 0;
    for (const size of sizes) {
      this.places.push(first + start);
      this.sizes.push(size);
      this.marks.push(undefined);
      start = bytes.indexOf(0, start) + 1;
    }
  }
}

/** On another thread, the slabs arrive as plain arrays of bytes. */
export function locationAt(slabs: readonly Uint8Array[], place: number): string | Buffer {
  const slab = slabs[Math.floor(place / PLACES_PER_SLAB)] ?? new Uint8Array();
  const start = place % PLACES_PER_SLAB;
  return systemPath(nameFromBytes(Buffer.from(slab.buffer, start, slab.indexOf(0, start) - start)));
}
