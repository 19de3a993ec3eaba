/**
 * Reads folders through the C library. Each name is looked up from its open folder, where `node:fs` has the system
 * follow the whole path again, and no object is made for its figures.
 */
import { constants } from 'node:fs';
import { O_PATH, piecesOf } from '../../files/long-path.js';
import { nameFromBytes, nameToBytes } from '../../text/names.js';
import type { Directory, DirectoryReader, FileStats } from './directory.js';
import { AT_FDCWD, loadLibc, type Libc } from './libc.js';

const O_CLOEXEC = 0o2000000;
const AS_FOLDER = constants.O_DIRECTORY | O_CLOEXEC;
/** However deep the tree, a thread keeps no more open. One that is closed is found again by its path. */
const MAX_OPEN = 4;
const CLOSED = -1;
/** In a `struct linux_dirent64`. */
const [LENGTH_AT, NAME_AT] = [16, 19];

const records = Buffer.allocUnsafeSlow(64 * 1024);
const open: NativeDirectory[] = [];

function terminated(bytes: Buffer): Buffer {
  return Buffer.concat([bytes, Buffer.of(0)]);
}

function argumentOf(name: string): string | Buffer {
  return name.isWellFormed() ? name : terminated(nameToBytes(name));
}

/** Adds the names in `records`, a character for each byte. Returns whether all are ASCII. */
function addNames(length: number, names: string[]): boolean {
  let bits = 0;
  for (let at = 0; at < length; at += records.readUInt16LE(at + LENGTH_AT)) {
    let end = at + NAME_AT;
    for (let byte; (byte = records[end] ?? 0) !== 0; end++) bits |= byte;
    const name = records.toString('latin1', at + NAME_AT, end);
    if (name !== '.' && name !== '..') names.push(name);
  }
  return bits < 0x80;
}

class NativeDirectory implements Directory {
  #descriptor = CLOSED;

  constructor(
    private readonly libc: Libc,
    readonly path: string,
    private readonly parent?: NativeDirectory,
    private readonly name = '',
  ) {}

  list(): string[] {
    const descriptor = this.#open(constants.O_RDONLY);
    const names: string[] = [];
    let areAscii = true;
    for (let length; (length = this.libc.getdents(descriptor, records, records.length)) !== 0;) {
      if (length < 0) throw this.libc.lastError();
      areAscii = addNames(length, names) && areAscii;
    }
    names.sort();
    return areAscii ? names : names.map((name) => nameFromBytes(Buffer.from(name, 'latin1')));
  }

  stat(name: string): FileStats | undefined {
    const descriptor = this.#descriptor === CLOSED ? this.#open(O_PATH) : this.#descriptor;
    if (this.libc.statx(descriptor, argumentOf(name)) === 0) return this.libc.stats;
    const error = this.libc.lastError();
    if (error.code === 'ENOENT') return undefined;
    throw error;
  }

  child(name: string, path: string): Directory {
    return new NativeDirectory(this.libc, path, this, name);
  }

  close(): void {
    if (this.#descriptor === CLOSED) return;
    this.libc.close(this.#descriptor);
    this.#descriptor = CLOSED;
    if (open.at(-1) === this) open.pop();
    else open.splice(open.indexOf(this), 1);
  }

  #open(access: number): number {
    if (open.length === MAX_OPEN) open[0]?.close();
    const from = this.parent ? this.parent.#descriptor : CLOSED;
    this.#descriptor =
      from === CLOSED
        ? this.#openByPath(access)
        : this.#openAt(from, argumentOf(this.name), access | constants.O_NOFOLLOW);
    open.push(this);
    return this.#descriptor;
  }

  #openByPath(access: number): number {
    if (this.path.length < 1000) return this.#openAt(AT_FDCWD, argumentOf(this.path), access);
    const pieces = piecesOf(nameToBytes(this.path));
    return pieces.reduce((from, piece, index) => {
      try {
        return this.#openAt(from, terminated(piece), index < pieces.length - 1 ? O_PATH : access);
      } finally {
        if (from !== AT_FDCWD) this.libc.close(from);
      }
    }, AT_FDCWD);
  }

  #openAt(from: number, name: string | Buffer, flags: number): number {
    const descriptor = this.libc.openat(from, name, flags | AS_FOLDER);
    if (descriptor < 0) throw this.libc.lastError();
    return descriptor;
  }
}

/** Throws if it cannot be had here. */
export function nativeReader(): DirectoryReader {
  const libc = loadLibc();
  return (path) => new NativeDirectory(libc, path);
}
