/** Reads a bundle's source, and reads and writes the file that holds its compiled code. */
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { crc32 } from 'node:zlib';

export interface Source {
  /** A script whose value is the module's function. */
  readonly text: string;
  readonly checksum: number;
}

export interface StoredCode {
  readonly code: Buffer;
  /** Of the run that compiled it: see `rankOfRun`. */
  readonly rank: number;
}

/** Where each part of the file starts. V8 would copy code that does not start at a multiple of 8. */
const OFFSET = { sourceChecksum: 0, codeChecksum: 4, rank: 8, code: 16 };
const WRAPPER = ['(function (exports, require, module, __filename, __dirname) { ', '\n})'] as const;

/** Every file is read into this, as fresh memory costs more than the reading. */
let buffer = Buffer.alloc(0);

/** The result holds until the next call. `before` and `after` are ASCII. */
function read(descriptor: number, size: number, before = '', after = ''): Buffer {
  const length = before.length + size + after.length;
  if (buffer.length < length) buffer = Buffer.allocUnsafeSlow(length);
  let end = buffer.write(before);
  for (let count = 1; count > 0 && end < length - after.length; end += count)
    count = readSync(descriptor, buffer, end, length - after.length - end, null);
  return buffer.subarray(0, end + buffer.write(after, end));
}

export function readSource(filename: string): Source {
  const descriptor = openSync(filename, 'r');
  try {
    const bytes = read(descriptor, fstatSync(descriptor).size, ...WRAPPER);
    // The compiled code holds the file's name, for stack traces.
    return { text: bytes.toString(), checksum: crc32(bytes, crc32(filename)) };
  } finally {
    closeSync(descriptor);
  }
}

/** It is code, so only a file that nobody else could have written is trusted. */
function readOwn(path: string): Buffer | undefined {
  const user = process.getuid?.();
  try {
    const descriptor = openSync(
      path,
      constants.O_RDONLY | (constants.O_NOFOLLOW || 0) | (constants.O_NONBLOCK || 0),
    );
    try {
      const { uid, mode, size } = fstatSync(descriptor);
      const isOwn = user === undefined || (uid === user && (mode & 0o077) === 0);
      return isOwn ? read(descriptor, size) : undefined;
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

/**
 * V8 compares only the length of the source, and dies on code that is damaged, so both are checked here.
 * The code must be used before another file is read.
 */
export function readCode(path: string, sourceChecksum: number): StoredCode | undefined {
  const stored = readOwn(path);
  if (!stored || stored.length <= OFFSET.code) return undefined;
  const code = stored.subarray(OFFSET.code);
  const fits =
    stored.readUInt32BE(OFFSET.sourceChecksum) === sourceChecksum &&
    stored.readUInt32BE(OFFSET.codeChecksum) === crc32(code);
  return fits ? { code, rank: stored.readUInt32BE(OFFSET.rank) } : undefined;
}

export function writeCode(path: string, sourceChecksum: number, { code, rank }: StoredCode): void {
  const header = Buffer.alloc(OFFSET.code);
  header.writeUInt32BE(sourceChecksum, OFFSET.sourceChecksum);
  header.writeUInt32BE(crc32(code), OFFSET.codeChecksum);
  header.writeUInt32BE(rank, OFFSET.rank);
  const temporary = `${path}.${Math.random().toString(36).slice(2)}`;
  const descriptor = openSync(temporary, 'wx', 0o600);
  try {
    writeFileSync(descriptor, Buffer.concat([header, code]));
    renameSync(temporary, path);
  } finally {
    closeSync(descriptor);
    rmSync(temporary, { force: true });
  }
}
