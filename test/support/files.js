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
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Where holes take real room, a tree may have no more of them than this. */
const MAX_FILLED_BYTES = 1e9;

let scratch;
let keepsHoles;
let skipTest;

/** `skip` ends the running test, if it asks for a file that this system cannot make. */
export function setSkip(skip) {
  skipTest = skip;
}

function giveUp(need) {
  if (!process.env.STOCKTAKE_TEST_ALL) {
    skipTest?.(`needs ${need}`);
  }
  throw new Error(`needs ${need}`);
}

export function removeScratch() {
  if (!scratch) {
    return;
  }
  // Some trees are unreadable, or deeper than a path can say.
  if (process.platform === 'win32') {
    rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  } else {
    spawnSync('sh', ['-c', 'chmod -R u+rwx "$0"; rm -rf "$0"', scratch]);
  }
  scratch = undefined;
}

function writeByte(path, position) {
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, 'x', position);
  closeSync(descriptor);
}

/** NTFS and HFS+ fill a hole with zeros, at the latest when something is written behind it. */
function probeHoles() {
  const size = 64e6;
  const path = join(folder({ probe: '' }), 'probe');
  truncateSync(path, size);
  writeByte(path, size - 1);
  const { blocks } = statSync(path);
  rmSync(path);
  return process.platform !== 'win32' && blocks * 512 < size / 2;
}

function requireHoles(files) {
  const bytes = Object.values(files).reduce((sum, content) => sum + (content?.sparse ?? 0), 0);
  if (bytes > MAX_FILLED_BYTES && !(keepsHoles ??= probeHoles())) {
    giveUp('a file system with sparse files');
  }
}

function allocate(path, bytes) {
  if (spawnSync('fallocate', ['-l', String(bytes), path]).status !== 0) {
    giveUp('fallocate, and room on the disk');
  }
}

function makeLink(target, path) {
  try {
    symlinkSync(target, path);
  } catch (error) {
    if (error.code === 'EPERM') {
      giveUp('the right to make symbolic links');
    }
    throw error;
  }
}

/** A search for duplicates takes many seconds over two of these. */
export const SLOW_TO_COMPARE = { sparse: 900e9, at: 300e9 };

/**
 * Writes files into `root`. A value is the content, a number of bytes, `{ link }` for a symbolic
 * link, `{ same }` for a hard link, or `{ sparse }` for a hole, which with `{ at }` has one byte
 * there. `{ allocated }` takes real room. A name ending in `/` is a folder.
 */
export function put(root, files) {
  requireHoles(files);
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (name.endsWith('/')) {
      continue;
    }
    if (content.allocated) {
      allocate(path, content.allocated);
    } else if (content.link && typeof content === 'object') {
      makeLink(content.link, path);
    } else if (content.same) {
      linkSync(join(root, content.same), path);
    } else if (content.sparse) {
      writeFileSync(path, '');
    } else {
      writeFileSync(path, typeof content === 'number' ? 'x'.repeat(content) : content);
    }
    if (content.sparse) {
      truncateSync(path, content.sparse);
    }
    if (content.sparse && typeof content.at === 'number') {
      writeByte(path, content.at);
    }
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
