/**
 * Runs the core bundle with V8's compiled code from an earlier run, which halves the start-up time.
 * Node.js has no such cache before version 22, so the build turns the bundle into one function (see
 * scripts/cacheable.js). Losing the cache costs only time.
 */
import {
  closeSync,
  constants,
  fstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import type { Folders } from '../files/folders.js';

type Core = (...moduleScope: unknown[]) => void;

interface Cache {
  readonly path: string;
  readonly home: string;
}

/** The bundle starts with this. What follows is an expression. */
const EXPORT = 'module.exports = ';
const CHECKSUM_BYTES = 4;
/** V8 copies code that does not start at a multiple of this. */
const ALIGNMENT = 8;
const COMMANDS = ['scan', 'report', 'validate'];

let cache: Cache | undefined;

/** Only the functions that a run has called are stored, so a scan and a help page each have their own. */
function kindOf(words: readonly string[]): string {
  const [first = ''] = words;
  const isHelp = words.includes('--help') || words.includes('-h');
  return isHelp ? '-help' : COMMANDS.includes(first) ? `-${first}` : '';
}

/** For the program's start to call. A program that imports the package gets no cache. */
export function enableCompileCache(
  { cache: folder, home }: Folders,
  words: readonly string[],
): void {
  const { NODE_COMPILE_CACHE, NODE_DISABLE_COMPILE_CACHE } = process.env;
  if (NODE_DISABLE_COMPILE_CACHE) return;
  const name = `compiled-code-node${String(parseInt(process.versions.node))}-${process.arch}${kindOf(words)}`;
  cache = { path: join(NODE_COMPILE_CACHE || folder, name), home };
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
      const { uid, mode } = fstatSync(descriptor);
      const isOwn = user === undefined || (uid === user && (mode & 0o077) === 0);
      return isOwn ? readFileSync(descriptor) : undefined;
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

/** V8 does not check what it is given, and dies on code that is damaged. */
function load(path: string, build: Buffer): Buffer | undefined {
  const stored = readOwn(path);
  const start = build.length + CHECKSUM_BYTES;
  if (!stored || stored.length <= start || !stored.subarray(0, build.length).equals(build))
    return undefined;
  const code = stored.subarray(start);
  return stored.readUInt32BE(build.length) === crc32(code) ? code : undefined;
}

/** Under sudo, HOME may still be the caller's, who could not use a folder that root made in it. */
function isInAnothersHome({ path, home }: Cache): boolean {
  const user = process.getuid?.();
  return user !== undefined && path.startsWith(home + sep) && statSync(home).uid !== user;
}

function save(place: Cache, build: Buffer, script: Script): void {
  const temporary = `${place.path}.${Math.random().toString(36).slice(2)}`;
  try {
    if (isInAnothersHome(place)) return;
    mkdirSync(dirname(place.path), { recursive: true, mode: 0o700 });
    const descriptor = openSync(temporary, 'wx', 0o600);
    try {
      const code = script.createCachedData();
      const checksum = Buffer.alloc(CHECKSUM_BYTES);
      checksum.writeUInt32BE(crc32(code));
      writeFileSync(descriptor, Buffer.concat([build, checksum, code]));
      renameSync(temporary, place.path);
    } finally {
      closeSync(descriptor);
      rmSync(temporary, { force: true });
    }
  } catch {
    // There is no cache folder that can be written to.
  }
}

/** `digest` is a hash of the script, of which V8 compares only the length. */
export function loadCore(filename: string, digest: string): Core {
  const place = cache;
  // Node.js applies source maps only to what it loads itself.
  if (!place || process.sourceMapsEnabled) return createRequire(filename)(filename) as Core;
  // The compiled code holds the file's name, for stack traces.
  const name = Buffer.from(`${digest} ${filename}\n`);
  const length = Math.ceil((name.length + CHECKSUM_BYTES) / ALIGNMENT) * ALIGNMENT - CHECKSUM_BYTES;
  const build = Buffer.concat([name], length);
  const source = readFileSync(filename, 'latin1').slice(EXPORT.length);
  const script = new Script(source, { filename, cachedData: load(place.path, build) });
  if (script.cachedDataRejected !== false) {
    // By the end of the run, the functions that were called have been compiled too.
    process.once('exit', () => {
      save(place, build, script);
    });
  }
  return script.runInThisContext() as Core;
}
