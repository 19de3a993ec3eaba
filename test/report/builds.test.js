// Size checks of a build: hashed names, and budgets of compressed bytes.
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folder, many } from '../support/files.js';
import { needs } from '../support/needs.js';
import { stocktake } from '../support/run.js';

function compare(old, now, ...flags) {
  const inside = (name, files) =>
    Object.entries(files).map(([path, size]) => [`${name}/assets/${path}`, size]);
  const cwd = folder(Object.fromEntries([...inside('old', old), ...inside('new', now)]));
  return stocktake(['report', 'new', '--against', 'old', ...flags, '--json'], { cwd }).json.rows;
}

describe('hashed names', () => {
  const SAME = [
    ['app.3f9a1c2e.js', 'app.77b0d4aa.js'],
    ['app.3f9a1c2e.js.map', 'app.77b0d4aa.js.map'],
    ['lib.3f9a1c2e.js', 'lib.48273611.js'],
    ['index-Bq3x9ZkP.js', 'index-DiwrgTda.js'],
    ['user-list-C_x-9ZkP.css', 'user-list--a8Kq2_W.css'],
    ['chunk-5FXQ2ZKA.js', 'chunk-WN7BVOLD.js'],
    ['2.5af66c1b.chunk.js', '2.0c1d9e44.chunk.js'],
    ['page-3f9a1c2e4b5d6e7f.js', 'page-00aa11bb22cc33dd.js'],
    [`site-${'3f9a'.repeat(16)}.css`, `site-${'77b0'.repeat(16)}.css`],
    ['logo.5af66c1b1797.svg', 'logo.0c1d9e44aa01.svg'],
  ];
  const OTHER = [
    ['user-settings.js', 'user-profiles.js'],
    ['icon-Download.svg', 'icon-Settings.svg'],
    ['ic-Home24px.svg', 'ic-User32px.svg'],
    ['my-NavPanel.js', 'my-SideMenu.js'],
    ['shot-20260101.png', 'shot-20260102.png'],
    ['IMG_00012345.jpg', 'IMG_00012399.jpg'],
    ['hero-1280x720.png', 'hero-1366x768.png'],
    ['data-chapter1.json', 'data-chapter2.json'],
    ['run-3f9a1c2e.log', 'run-77b0d4aa.log'],
    ['a.3f9a1c2e.js', 'b.77b0d4aa.js'],
    ['c.3f9a1c2e.js', 'c.77b0d4aa.css'],
  ];
  const sides = (pairs) =>
    [0, 1].map((side) => many(pairs.length, (at) => [pairs[at][side], 100 + side * 50]));

  test.each([[[]], [['--by', 'file']]])('make one changed row: %j', (flags) => {
    const rows = compare(...sides(SAME), ...flags);
    expect(
      rows.map(({ status, from, name, bytes_delta: delta }) => [status, from, name, delta]).sort(),
    ).toEqual(SAME.map(([was, is]) => ['changed', `assets/${was}`, `assets/${is}`, 50]).sort());
  });

  test('are not words, dates, sizes or the names of other kinds of file', () => {
    expect(
      compare(...sides(OTHER), '--by', 'file').filter(({ status }) => status === 'changed'),
    ).toEqual([]);
  });

  test('stay apart where nothing says which became which', () => {
    const rows = compare(
      { 'i-3f9a1c2e.js': 1, 'i-4f9a1c2e.js': 2 },
      { 'i-77b0d4aa.js': 30, 'i-87b0d4aa.js': 40 },
    );
    expect(rows.map(({ status }) => status)).toEqual(['added', 'added', 'removed', 'removed']);
  });

  test('let the one that grew stand out among many, and add up by folder', () => {
    const build = (hash, grown) =>
      many(40, (at) => [`part${at}.${hash}.js`, at === 7 ? grown : 5000]);
    const builds = [build('3f9a1c2e', 5000), build('77b0d4aa', 5900)];
    expect(compare(...builds)).toMatchObject([
      { name: 'assets/part7.77b0d4aa.js', bytes_delta: 900 },
      { type: 'files', bytes_delta: 0 },
    ]);
    expect(compare(...builds, '--by', 'dir')).toMatchObject([
      { name: 'assets', status: 'changed', bytes_delta: 900 },
    ]);
  });
});

describe('a compressed budget', () => {
  const text = (seed) =>
    Array.from({ length: 30_000 }, (_, at) => `v${(at * seed) % 977}();`).join('\n');
  const files = { 'dist/a.js': text(7), 'dist/b.js': text(13), 'dist/c.css': 5 };
  const validate = (budget, options) =>
    stocktake(['validate', '--budget', budget], { cwd: folder(files), ...options });

  test.each([
    ['gzip', (bytes) => gzipSync(bytes, { level: 9 })],
    ['brotli', brotliCompressSync],
  ])('is of %s bytes, file by file', (name, compress) => {
    // A stream can come out a few bytes apart from what one call gives.
    const exact = compress(files['dist/a.js']).length + compress(files['dist/b.js']).length;
    expect(validate(`dist/*.js=${exact + 8} ${name}`).code).toBe(0);
    expect(validate(`dist/*.js=${exact - 8} B ${name}`)).toMatchObject({
      code: 2,
      stdout: expect.stringContaining(`with ${name} in 2 files`),
    });
  });

  test('counts each name of a file, as a server sends each', () => {
    const size = gzipSync(files['dist/a.js']).length;
    const cwd = folder({ ...files, 'dist/same.js': { same: 'dist/a.js' } });
    expect(validate(`dist/{a,same}.js=${Math.round(size * 1.5)} gzip`, { cwd }).code).toBe(2);
  });

  test('names a compression that it does not know', () => {
    expect(validate('dist=1kB zstd')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('not gzip or brotli'),
    });
  });

  describe('that cannot be checked', () => {
    needs('posix');
    test('is no pass', () => {
      const cwd = folder({ ...files, 'huge.bin': { sparse: 1e12 } });
      chmodSync(join(cwd, 'dist/a.js'), 0);
      expect(validate('dist=1MB gzip', { cwd, unprivileged: true })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('dist/a.js'),
      });
      expect(validate('*.bin=1MB gzip', { cwd })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('over the limit'),
      });
    });
  });
});
