/**
 * Keeps V8's compiled code from one run to the next, which halves the start-up time. Node.js has no
 * such cache before version 22. Losing it costs only time.
 */
import {
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join, sep } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import type { Folders } from '../files/folders.js';

interface Compiled {
  readonly path: string;
  readonly sourceChecksum: number;
  readonly script: Script;
}

/** Two checksums: of the source, and of the code that follows. V8 copies code that is not aligned to 8. */
const HEADER_BYTES = 8;
const COMMANDS = ['scan', 'report', 'validate'];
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

/** A CommonJS file as a script, whose value is the module's function. */
function readWrapped(filename: string): Buffer {
  const descriptor = openSync(filename, 'r');
  try {
    return read(descriptor, fstatSync(descriptor).size, ...WRAPPER);
  } finally {
    closeSync(descriptor);
  }
}

/** Only the functions that a run has called are stored, so a scan and a help page each have their own. */
function kindOf(words: readonly string[]): string {
  const [first = ''] = words;
  const isHelp = words.includes('--help') || words.includes('-h');
  return isHelp ? 'help' : COMMANDS.includes(first) ? first : 'other';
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

/** V8 compares only the length of the source, and dies on code that is damaged. */
function readCode(path: string, sourceChecksum: number): Buffer | undefined {
  const stored = readOwn(path);
  if (!stored || stored.length <= HEADER_BYTES) return undefined;
  const code = stored.subarray(HEADER_BYTES);
  const fits = stored.readUInt32BE(0) === sourceChecksum && stored.readUInt32BE(4) === crc32(code);
  return fits ? code : undefined;
}

function writeCode({ path, sourceChecksum, script }: Compiled): void {
  const temporary = `${path}.${Math.random().toString(36).slice(2)}`;
  const descriptor = openSync(temporary, 'wx', 0o600);
  try {
    const code = script.createCachedData();
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32BE(sourceChecksum, 0);
    header.writeUInt32BE(crc32(code), 4);
    writeFileSync(descriptor, Buffer.concat([header, code]));
    renameSync(temporary, path);
  } finally {
    closeSync(descriptor);
    rmSync(temporary, { force: true });
  }
}

export class CompileCache {
  readonly #folder: string;
  readonly #home: string;
  readonly #unsaved: Compiled[] = [];

  constructor({ cache, home }: Folders, words: readonly string[]) {
    const runtime = `node${String(parseInt(process.versions.node))}-${process.arch}`;
    const base = process.env.NODE_COMPILE_CACHE || cache;
    this.#folder = join(base, 'compiled-code', `${runtime}-${kindOf(words)}`);
    this.#home = home;
  }

  /** `name` is the file's entry in the cache. */
  compile(filename: string, name: string): Script {
    const bytes = readWrapped(filename);
    // The compiled code holds the file's name, for stack traces.
    const sourceChecksum = crc32(bytes, crc32(filename));
    const source = bytes.toString();
    const path = this.#folder + sep + name;
    const script = new Script(source, { filename, cachedData: readCode(path, sourceChecksum) });
    if (script.cachedDataRejected !== false) this.#unsaved.push({ path, sourceChecksum, script });
    return script;
  }

  /** For the end of the run, when the functions that were called have been compiled too. */
  save(): void {
    try {
      if (this.#unsaved.length === 0 || this.#isInAnothersHome()) return;
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      for (const compiled of this.#unsaved) writeCode(compiled);
    } catch {
      // There is no cache folder that can be written to.
    }
  }

  /** Under sudo, HOME may still be the caller's, who could not use a folder that root made in it. */
  #isInAnothersHome(): boolean {
    const user = process.getuid?.();
    const home = this.#home;
    return user !== undefined && this.#folder.startsWith(home + sep) && statSync(home).uid !== user;
  }
}
