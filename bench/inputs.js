// Builds the benchmark's inputs, once, from fixed seeds.
import { createCipheriv } from 'node:crypto';
import {
  closeSync,
  copyFileSync,
  existsSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../scripts/project.js';
import { WORK } from './measure.js';

export function randomFrom(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function built(name, build) {
  const path = join(WORK, name);
  if (existsSync(path)) {
    return path;
  }
  console.log(`  (building ${name})`);
  rmSync(`${path}.part`, { recursive: true, force: true });
  mkdirSync(`${path}.part`, { recursive: true });
  build(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

const WORDS = [
  'src',
  'lib',
  'test',
  'assets',
  'components',
  'internal',
  'vendor',
  'index',
  'util',
  'data',
  'model',
  'view',
];
const EXTENSIONS = [
  '.js',
  '.js',
  '.ts',
  '.json',
  '.md',
  '.png',
  '.c',
  '.h',
  '.py',
  '.log',
  '.map',
  '',
];

function sparseFile(path, size) {
  const descriptor = openSync(path, 'w');
  ftruncateSync(descriptor, size);
  closeSync(descriptor);
}

/** Lopsided, as real trees are: a tenth of the entries are folders, and a few of those hold the most. */
function fill(folder, entries, random) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  mkdirSync(folder, { recursive: true });
  const files = entries < 24 ? entries : Math.floor(random() * 18);
  for (let index = 0; index < files; index++) {
    sparseFile(
      join(folder, `${pick(WORDS)}-${index}${pick(EXTENSIONS)}`),
      Math.floor(2 ** (random() * 19)),
    );
  }
  for (let left = entries - files, index = 0; left > 0; index++) {
    const share = Math.min(left, 1 + Math.floor(Math.max(12, entries * 0.6) * random() ** 2));
    fill(join(folder, `${pick(WORDS)}${index}`), share - 1, random);
    left -= share;
  }
}

/** A million entries, with `half` and `tenth` inside it. */
export function bigTree() {
  const whole = built('tree', (folder) => {
    for (let part = 0; part < 10; part++) {
      fill(join(folder, part < 5 ? 'a' : 'b', String(part)), 100_000, randomFrom(part + 1));
    }
  });
  return { whole, half: join(whole, 'a'), tenth: join(whole, 'a', '0') };
}

export function fillWide(folder, count) {
  const random = randomFrom(count);
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    sparseFile(join(folder, `message-${index}.eml`), Math.floor(2 ** (random() * 19)));
  }
}

export function wideFolder() {
  return built('wide', (folder) => {
    for (let index = 0; index < 500_000; index++) {
      sparseFile(join(folder, `message-${(index * 7919) % 500_000}.eml`), 0);
    }
  });
}

/** 120 MB of real JavaScript, TypeScript and Python: copies of this project's dependencies. */
export function sourceCode() {
  return built('source', (folder) => {
    const modules = join(ROOT, 'node_modules');
    const files = readdirSync(modules, { recursive: true })
      .filter((file) => /\.(js|ts|py)$/.test(file))
      .sort();
    for (let bytes = 0, index = 0; bytes < 120e6; index++) {
      const file = files[index % files.length];
      const stats = statSync(join(modules, file));
      // cloc gives up on the largest bundles.
      if (!stats.isFile() || stats.size > 300_000) {
        continue;
      }
      const copy = join(folder, String(Math.floor(index / files.length)), file);
      mkdirSync(dirname(copy), { recursive: true });
      copyFileSync(join(modules, file), copy);
      bytes += stats.size;
    }
  });
}

/** 1.5 GB. Three files in ten have a duplicate, and one in ten a near duplicate that differs in its last byte. */
function fillWithCopies(folder, seed) {
  const random = randomFrom(7 + seed);
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  for (let bytes = 0, index = 0; bytes < 1.5e9; index++) {
    const content = noise.update(Buffer.alloc(Math.floor(2 ** (9 + random() ** 2 * 14))));
    const roll = random();
    for (const copy of roll < 0.4 ? ['a', 'b'] : ['a']) {
      if (copy === 'b' && roll < 0.1) {
        content[content.length - 1] ^= 1;
      }
      mkdirSync(join(folder, copy, String(index % 97)), { recursive: true });
      writeFileSync(join(folder, copy, String(index % 97), `${index}.bin`), content);
      bytes += content.length;
    }
  }
}

/** 6 GB of large files. */
export function largeFiles() {
  return built('large', (folder) => {
    for (let part = 0; part < 4; part++) {
      fillWithCopies(join(folder, String(part)), part);
    }
  });
}
