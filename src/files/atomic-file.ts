/** Writes a file so that readers see the old content or the new, and never a part. */
import { constants, rmSync, type Stats } from 'node:fs';
import { access, open, readlink, realpath, rename, stat, type FileHandle } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { codeOf, ioError, type StocktakeError } from '../errors.js';
import { quote } from '../text/escape.js';

export interface AtomicFile {
  /** The name of the temporary file that stands beside the target until `commit`. */
  readonly temporaryName: string | undefined;
  /** The real, absolute paths of the target and of that file. None for a device or a pipe. */
  readonly paths: readonly string[];
  write(data: string | Uint8Array): Promise<void>;
  commit(): Promise<void>;
  /** Leaves the old file as it was. Does nothing after `commit`. */
  discard(): Promise<void>;
}

/** These may lead to a regular file, but renaming over it would cut off whoever holds it open. */
const DESCRIPTOR = /^\/(dev\/(stdout|stderr|fd\/\d+)|proc\/(self|\d+)\/fd\/\d+)$/;

export function writeError(path: string, cause: unknown): StocktakeError {
  const missingFolder = codeOf(cause) === 'ENOENT';
  const hint = missingFolder ? `create the folder ${quote(dirname(path))} first` : undefined;
  return ioError(`write ${quote(path)}`, cause, hint);
}

async function statIfExists(path: string): Promise<Stats | undefined> {
  try {
    return await stat(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') {
      return undefined;
    }
    throw error;
  }
}

/** Follows links, even to a file that does not exist yet, so that the link itself is kept. */
async function finalTarget(path: string): Promise<string> {
  const target = await readlink(path).catch(() => undefined);
  return target === undefined ? path : finalTarget(resolve(await realpath(dirname(path)), target));
}

async function writeInPlace(path: string): Promise<AtomicFile> {
  const handle = await open(path, DESCRIPTOR.test(path) ? 'a' : 'w');
  return {
    temporaryName: undefined,
    paths: [],
    write: (data) => handle.writeFile(data),
    commit: () => handle.close(),
    discard: () => handle.close(),
  };
}

async function inherit(handle: FileHandle, old: Stats): Promise<void> {
  // Only root may give a file away, and some file systems have neither owners nor modes.
  await handle.chown(old.uid, old.gid).catch(() => undefined);
  await handle.chmod(old.mode & 0o777).catch(() => undefined);
}

async function writeBeside(
  path: string,
  old: Stats | undefined,
  mode: number,
  signal?: AbortSignal,
): Promise<AtomicFile> {
  if (old) {
    await access(path, constants.W_OK);
  }

  const target = await finalTarget(path);
  const unique = Math.random().toString(36).slice(2, 10);
  const temporaryName = `.${basename(target).slice(0, 48)}.${unique}.tmp`;
  const folder = await realpath(dirname(target));
  const temporary = join(folder, temporaryName);

  // Synchronous, because the process may be gone soon after the signal.
  const remove = (): void => {
    rmSync(temporary, { force: true });
  };

  const handle = await open(temporary, 'wx', old ? 0o600 : mode);
  signal?.addEventListener('abort', remove);
  if (signal?.aborted) {
    remove();
  }
  if (old) {
    await inherit(handle, old);
  }

  return {
    temporaryName,
    paths: [join(folder, basename(target)), temporary],
    write: (data) => handle.writeFile(data),
    async commit() {
      await handle.sync();
      await handle.close();
      await rename(temporary, target);
      signal?.removeEventListener('abort', remove);
    },
    async discard() {
      signal?.removeEventListener('abort', remove);
      await handle.close().catch(() => undefined);
      remove();
    },
  };
}

/** A device or a pipe cannot be replaced, so it is written in place. `mode` is for a file that is new. */
export async function createAtomicFile(
  path: string,
  signal?: AbortSignal,
  mode = 0o666,
): Promise<AtomicFile> {
  const fail = (cause: unknown): never => {
    throw writeError(path, cause);
  };

  const old = await statIfExists(path).catch(fail);
  const inPlace = DESCRIPTOR.test(path) || old?.isFile() === false;
  const file = await (inPlace ? writeInPlace(path) : writeBeside(path, old, mode, signal)).catch(
    fail,
  );
  return {
    ...file,
    write: (data) => file.write(data).catch(fail),
    commit: () => file.commit().catch(fail),
  };
}

export async function writeFileAtomically(
  path: string,
  data: string | Uint8Array,
  signal?: AbortSignal,
): Promise<void> {
  const file = await createAtomicFile(path, signal);
  try {
    await file.write(data);
    await file.commit();
  } finally {
    await file.discard();
  }
}
