import { chmodSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { entriesOf, shell, stocktake } from '../support/run.js';

needs('linux');
const summaryOf = (cwd, options) => stocktake(['scan', '--json'], { cwd, ...options });

test('names that are not UTF-8 are measured, and stay distinct in a snapshot', () => {
  const cwd = folder({ 'tree/': '' });
  for (const byte of [0xff, 0xfe]) {
    writeFileSync(Buffer.concat([Buffer.from(`${cwd}/tree/a`), Buffer.of(byte)]), 'x'.repeat(byte));
  }
  stocktake(['scan', 'tree', '-o', 's.jsonl'], { cwd });
  expect(
    stocktake(['report', 's.jsonl', '--by', 'file', '--json'], { cwd }).json.rows,
  ).toMatchObject([
    { name: 'a\\xFF', name_base64: 'Yf8=', bytes: 255 },
    { name: 'a\\xFE', name_base64: 'Yf4=', bytes: 254 },
  ]);
});

test('one inode under three names is counted once, for the first of them', () => {
  const { json } = summaryOf(
    folder({ 'c/one': 5000, 'a/two': { same: 'c/one' }, 'b/three': { same: 'c/one' } }),
  );
  expect(json).toMatchObject({
    total_files: 3,
    total_bytes: 5000,
    largest_files: [{ path: 'a/two' }],
  });
  expect(json.largest_dirs.map(({ bytes }) => bytes)).toEqual([5000, 0, 0]);
});

test('a sparse file is large, and takes little room', () => {
  const { json } = summaryOf(folder({ hole: { sparse: 10e9 } }));
  expect(json.total_bytes).toBe(10e9);
  expect(json.disk_bytes).toBeLessThan(1e6);
});

test('links count as themselves, and a FIFO is never opened', () => {
  const outside = join(folder({ huge: { sparse: 1e9 } }), 'huge');
  const cwd = folder({ 'a/up': { link: '..' }, far: { link: outside } });
  const { json } = shell('mkfifo pipe && stocktake scan --lines --duplicates --json', { cwd });
  expect(json).toMatchObject({ total_files: 3, total_dirs: 1, total_bytes: 2 + outside.length });
});

test('the path itself is followed if it is a link', () => {
  const cwd = folder({ 'real/a': 7, alias: { link: 'real' } });
  expect(stocktake(['scan', 'alias', '--json'], { cwd }).json.total_bytes).toBe(7);
});

test('500 nested folders are counted', () => {
  const cwd = folder({ [`${'d/'.repeat(500)}leaf`]: 3 });
  expect(summaryOf(cwd).json).toMatchObject({ total_files: 1, total_dirs: 500, error_count: 0 });
  expect(stocktake(['report', '.', '--format', 'html'], { cwd }).code).toBe(0);
});

describe('a folder with mode 000', () => {
  test('is named and recorded, and the rest is scanned', () => {
    const cwd = folder({ 'tree/closed/secret': 9, 'tree/open/a': 5 });
    chmodSync(join(cwd, 'tree/closed'), 0);
    const { stdout, stderr, code } = stocktake(['scan', 'tree', '-o', 's.jsonl'], {
      cwd,
      unprivileged: true,
    });
    expect(stdout).toMatch(/INCOMPLETE[^]*1 file .* 5 B/);
    expect(stderr).toContain('cannot read "tree/closed": permission denied');
    expect(code).toBe(1);
    expect(read(cwd, 's.jsonl')).toMatch(/"path":"closed".*"error":"EACCES"/);
    const later = stocktake(['report', 's.jsonl', '--json'], { cwd });
    expect([later.json.errors, later.code]).toEqual([[{ path: 'closed', code: 'EACCES' }], 0]);
  });

  test('cannot hold the snapshot, which is noticed before the scan', () => {
    const cwd = folder({ 'closed/': '' });
    chmodSync(join(cwd, 'closed'), 0);
    const { stderr, code } = stocktake(['scan', '-o', 'closed/s.jsonl', '-v'], {
      cwd,
      unprivileged: true,
    });
    expect([code, stderr.includes('scanning')]).toEqual([1, false]);
    expect(stderr).toContain('permission denied');
  });
});

test('-x stays on one file system, as find -xdev does', () => {
  const ours = entriesOf('/dev', '-x');
  expect(ours.map(({ path }) => path).sort()).toEqual(
    shell('find . -xdev', { cwd: '/dev' })
      .stdout.trim()
      .split('\n')
      .map((path) => path.replace('./', ''))
      .sort(),
  );
  expect(ours.find(({ path }) => path === 'pts')).toMatchObject({ mount: true });
});

test('a folder that is too wide to list at once is still in order, and whole', () => {
  const cwd = folder({ 'wide/': '' });
  const names = Array.from({ length: 20_000 }, (_, index) => `${index}é`.padEnd(120, 'x'));
  for (const name of names) {
    writeFileSync(join(cwd, 'wide', name), '');
  }
  const files = entriesOf(cwd).filter(({ type }) => type === 'file');
  expect(files.map(({ path }) => `${path}\n`).join('')).toBe(
    shell('find wide -type f | LC_ALL=C sort', { cwd }).stdout,
  );
});
