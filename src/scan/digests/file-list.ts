/**
 * The files that may have a twin, each known by its number. As objects and strings, a million of them
 * would keep the garbage collector busy and be copied to every thread. So their locations are bytes
 * in shared memory, and the rest is columns.
 */
import { nameFromBytes, systemPath } from '../../text/names.js';

/** More than any location that the system accepts. */
const SLAB_BYTES = 1024 * 1024;
const MOST_BYTES_PER_UNIT = 3;

/**
 * What is known of a file's content: a checksum, a SHA-256 in hex, or a number that only its twins
 * share. Undefined if it has no twin.
 */
export type Mark = number | string | undefined;

export class FileList {
  /** The locations, each ended by a zero byte. */
  readonly slabs: Buffer[] = [];
  /** Where each location starts, as if the slabs were one. */
  readonly places: number[] = [];
  readonly sizes: number[] = [];
  /** From the latest round that the file was in, or what prevented that. */
  readonly marks: (Mark | Error)[] = [];
  #used = 0;

  /** Returns the file's number. */
  add(location: string, size: number): number {
    let slab = this.slabs.at(-1);
    if (!slab || this.#used + location.length * MOST_BYTES_PER_UNIT >= SLAB_BYTES) {
      this.slabs.push((slab = Buffer.from(new SharedArrayBuffer(SLAB_BYTES))));
      this.#used = 0;
    }
    this.places.push((this.slabs.length - 1) * SLAB_BYTES + this.#used);
    const path = systemPath(location);
    this.#used +=
      (typeof path === 'string' ? slab.write(path, this.#used) : path.copy(slab, this.#used)) + 1;
    this.marks.push(undefined);
    return this.sizes.push(size) - 1;
  }
}

/** On another thread, the slabs arrive as plain arrays of bytes. */
export function locationAt(slabs: readonly Uint8Array[], place: number): string | Buffer {
  const slab = slabs[Math.floor(place / SLAB_BYTES)] ?? new Uint8Array();
  const start = place % SLAB_BYTES;
  return systemPath(nameFromBytes(Buffer.from(slab.buffer, start, slab.indexOf(0, start) - start)));
}
