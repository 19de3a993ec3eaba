/**
 * Runs the core bundle with V8's compiled code from an earlier run, which halves the start-up time.
 * Node.js has no such cache for ES modules before version 22, so the build turns the bundle into
 * the body of a function (see scripts/cacheable.js). Losing the cache costs only time.
 */
import {
  closeSync,
  constants,
  fstatSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

/** It is code, in a folder that others can write to, so only the user's own file is trusted. */
function readOwn(path: string, user: number | undefined): Buffer | undefined {
  try {
    const descriptor = openSync(
      path,
      constants.O_RDONLY | (constants.O_NOFOLLOW || 0) | (constants.O_NONBLOCK || 0),
    );
    try {
      const { uid, mode, nlink } = fstatSync(descriptor);
      return user === undefined || (uid === user && nlink === 1 && (mode & 0o077) === 0)
        ? readFileSync(descriptor)
        : undefined;
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return undefined;
  }
}

function save(path: string, data: Buffer): void {
  const temporary = `${path}.${Math.random().toString(36).slice(2)}`;
  try {
    writeFileSync(temporary, data, { flag: 'wx', mode: 0o600, flush: true });
    renameSync(temporary, path);
  } catch {
    try {
      rmSync(temporary, { force: true });
    } catch {
      // There is no temporary folder to speak of.
    }
  }
}

/** `content` is a hash of the script, of which V8 compares only the length. */
export function runCached(url: URL, content: string, ...values: unknown[]): unknown {
  const filename = fileURLToPath(url);
  // The compiled code holds the file's name, for stack traces.
  const build = `${content} ${url.href}\n`;
  const user = process.getuid?.();
  const path = join(
    tmpdir(),
    `stocktake-compiled-${String(user ?? 'user')}-${process.version}-${process.arch}`,
  );
  const isWanted = !process.env.NODE_DISABLE_COMPILE_CACHE;
  const stored = isWanted ? readOwn(path, user) : undefined;
  const cachedData =
    stored?.toString('latin1', 0, build.length) === build
      ? stored.subarray(build.length)
      : undefined;
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  if (isWanted && script.cachedDataRejected !== false) {
    // By the end of the run, the functions that were called have been compiled too.
    process.once('exit', () => {
      save(path, Buffer.concat([Buffer.from(build), script.createCachedData()]));
    });
  }
  return (script.runInThisContext() as (...parameters: unknown[]) => unknown)(...values);
}
