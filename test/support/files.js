import { spawnSync } from 'node:child_process';
import {
  closeSync,
  linkSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

let scratch;

export function removeScratch() {
  if (!scratch) return;
  // Some trees are unreadable, or deeper than a path can say.
  if (process.platform === 'win32')
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  else spawnSync('sh', ['-c', 'chmod -R u+rwx "$0"; rm -rf "$0"', scratch]);
  scratch = undefined;
}

function writeByte(path, position) {
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, 'x', position);
  closeSync(descriptor);
}

/** A search for duplicates takes many seconds over two of these. */
export const SLOW_TO_COMPARE = { sparse: 900e9, at: 300e9 };

/**
 * Writes files into `root`. A value is the content, a number of bytes, `{ link }` for a symbolic
 * link, `{ same }` for a hard link, or `{ sparse }` for a hole, which with `{ at }` has one byte
 * there. `{ allocated }` takes real room. A name ending in `/` is a folder.
 */
export function put(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (name.endsWith('/')) continue;
    if (content.allocated) spawnSync('fallocate', ['-l', String(content.allocated), path]);
    else if (content.link && typeof content === 'object') symlinkSync(content.link, path);
    else if (content.same) linkSync(join(root, content.same), path);
    else
      writeFileSync(
        path,
        typeof content === 'number' ? 'x'.repeat(content) : content.sparse ? '' : content,
      );
    if (content.sparse) truncateSync(path, content.sparse);
    if (content.sparse && typeof content.at === 'number') writeByte(path, content.at);
  }
  return root;
}

/** A new temporary folder with `files` in it. */
export function folder(files = {}) {
  scratch ??= realpathSync.native(mkdtempSync(join(tmpdir(), 'stocktake-tests-')));
  return put(mkdtempSync(join(scratch, 'f')), files);
}

export const read = (...parts) => readFileSync(join(...parts), 'utf8');

export const many = (count, entry) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => entry(index)));

export const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
