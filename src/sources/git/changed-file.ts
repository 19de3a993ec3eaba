/** Measures a file that is not committed, as it would be once committed and checked out again. */
import { createHash, type Hash } from 'node:crypto';
import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { readRegularFile } from '../../files/regular-file.js';
import { MAX_POINTER_BYTES, hasCrlf, parsePointer, toBlob } from '../../git/conversion.js';
import type { Repository } from '../../git/repository.js';
import type { GitFile } from '../../git/tree.js';
import { clampedTime } from '../../snapshot/entry.js';
import { systemPath } from '../../text/names.js';
import { textFileOf } from '../../scan/lines/attributes.js';
import { fileContent } from '../../scan/lines/content.js';
import { countLines } from '../../scan/lines/with-lines.js';
import { measureBlob, type Measured, type Measuring } from './blobs.js';

export interface ChangedFile extends Measured {
  readonly type: GitFile['type'];
  readonly mtime: number;
}

export interface WorkTreeMeasuring extends Measuring {
  readonly repository: Repository;
  /** Only a file of one of these sizes can have the content of another, and is worth a hash. */
  readonly knownSizes: ReadonlySet<number>;
}

/** A larger file is not held in memory, so its line ends count as they are. */
const MAX_CONVERTED_BYTES = 64_000_000;
const CHUNK_BYTES = 1024 * 1024;

function blobHash({ config }: Repository, size: number): Hash {
  const algorithm = config.get('extensions.objectformat') === 'sha256' ? 'sha256' : 'sha1';
  return createHash(algorithm).update(`blob ${String(size)}\0`);
}

async function digestOf(
  location: string | Buffer,
  hash: Hash,
  signal: AbortSignal | undefined,
): Promise<string> {
  const [content, buffer] = [fileContent(location), Buffer.allocUnsafe(CHUNK_BYTES)];
  try {
    for (let at = 0, count; (count = content.read(buffer, 0, CHUNK_BYTES, at)); at += count) {
      hash.update(buffer.subarray(0, count));
      await nextTurn();
      signal?.throwIfAborted();
    }

    return hash.digest('hex');
  } finally {
    content.close();
  }
}

async function measureFile(
  path: string,
  size: number,
  indexed: GitFile | undefined,
  { repository, rules, languages, knownSizes }: WorkTreeMeasuring,
): Promise<Measured> {
  const { signal } = repository.setting;
  const location = systemPath(join(repository.top, path));
  const inside = path.slice(repository.prefix.length);
  const rule = rules.of(path);
  const { conversion } = rule;
  const idBy = async (hash: Hash): Promise<string | undefined> =>
    knownSizes.has(size) ? digestOf(location, hash, signal) : undefined;

  if (conversion.isLfs && size > 0) {
    const pointer = size < MAX_POINTER_BYTES && parsePointer(readRegularFile(location, Infinity));
    return pointer
      ? { size: pointer.size, contentId: pointer.sha256, isLfs: true }
      : { size, contentId: await idBy(createHash('sha256')), isLfs: true };
  }
  if (conversion.text === 'never' || size > MAX_CONVERTED_BYTES) {
    const file = languages && textFileOf(inside, size, rule.attributes);
    const lines = file && (await countLines(languages, file, () => fileContent(location), signal));
    return { size, contentId: await idBy(blobHash(repository, size)), lines };
  }

  const bytes = readRegularFile(location, Infinity);
  // Under "auto", git leaves alone a file that was committed with CRLF.
  const stored =
    conversion.text === 'auto' && indexed?.type === 'file' && hasCrlf(bytes)
      ? await repository.contents.one(indexed.id)
      : undefined;
  const blob = stored && hasCrlf(stored.content) ? bytes : toBlob(bytes, conversion);
  const id = blobHash(repository, blob.length).update(blob).digest('hex');
  return measureBlob({ id, path: inside }, blob, rule, languages, signal);
}

/** `path` is from the top. Undefined if git would commit nothing for it. Throws if it cannot be read. */
export async function measureChanged(
  path: string,
  indexed: GitFile | undefined,
  measuring: WorkTreeMeasuring,
): Promise<ChangedFile | undefined> {
  const location = systemPath(join(measuring.repository.top, path));
  const stats = lstatSync(location);
  const mtime = clampedTime(Math.floor(stats.mtimeMs / 1000));
  if (stats.isFile()) {
    return { type: 'file', mtime, ...(await measureFile(path, stats.size, indexed, measuring)) };
  }
  if (stats.isSymbolicLink()) {
    const target = readlinkSync(location, 'buffer');
    const contentId = blobHash(measuring.repository, target.length).update(target).digest('hex');
    return { type: 'symlink', mtime, size: target.length, contentId };
  }
  return indexed?.type === 'submodule'
    ? { type: 'submodule', mtime, size: 0, contentId: undefined }
    : undefined;
}
