import { execFileSync } from 'node:child_process';
import { linkSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { folder, put } from '../support/files.js';
import { needs } from '../support/needs.js';
import { entriesOf, shell, stocktake } from '../support/run.js';
import { forAll, trees } from '../support/trees.js';

const scan = (cwd, ...words) => stocktake(['scan', '--json', ...words], { cwd }).json;
const filesOf = (cwd, ...words) =>
  entriesOf(cwd, ...words).flatMap(({ type, path }) => (type === 'dir' ? [] : path));

describe('beside du', () => {
  needs('linux');
  const du = (cwd, ...words) =>
    Number(/(\d+)\ttotal\n$/.exec(execFileSync('du', ['-csB1', ...words], { cwd }))[1]);

  test('for any list of paths, with overlaps and links, disk_bytes is the total, and the snapshot opens', () => {
    const picks = fc.array(fc.tuple(fc.nat(), fc.nat(4)), { minLength: 2, maxLength: 7 });
    return forAll(
      30,
      trees,
      fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean()), { maxLength: 5 }),
      picks,
      (files, links, chosen) => {
        const cwd = put(join(folder({ 'beside/x': 9000 }), 'here'), { first: 5000, ...files });
        const names = ['first', ...Object.keys(files)];
        const folders = [...new Set(names.map(dirname))];
        const pick = (list, index) => list[index % list.length];
        const made = links.map(([target, place, isHard], index) => {
          const name = join(pick(folders, place), `link${index}`);
          if (isHard) {
            linkSync(join(cwd, pick(names, target)), join(cwd, name));
          } else {
            symlinkSync(join(cwd, pick([...folders, '../beside'], target)), join(cwd, name));
          }
          return isHard || place % 2 ? name : `${name}/`;
        });
        const spellings = [
          (path) => path,
          (path) => `./${path}`,
          (path) => `${cwd}/${path}`,
          (path) => `../here/${path}`,
          (path) => path,
        ];
        const paths = chosen.map(([index, style]) =>
          spellings[style](pick([...made, ...folders, '../beside', ...names], index)),
        );

        const snapshot = join(folder(), 's.jsonl');
        const summary = scan(cwd, ...paths, '-o', snapshot);
        expect([summary.disk_bytes, summary.paths]).toEqual([du(cwd, ...paths), paths]);
        expect(stocktake(['report', snapshot, '--json']).json).toEqual(summary);
      },
    );
  });

  test('report counts a hard link between two folders once, and a folder inside another once', () => {
    const cwd = folder({ 'a/x': 50_000, 'a/sub/y': 9000, 'b/x': { same: 'a/x' } });
    for (const paths of [
      ['a', 'b'],
      ['a', 'a/sub'],
      ['b', 'a', './a'],
    ]) {
      expect(stocktake(['report', ...paths, '--json'], { cwd }).json.disk_bytes).toBe(
        du(cwd, ...paths),
      );
    }
    expect(
      stocktake(['report', 'a', 'b', '--modified-after', '1d', '--json'], { cwd }).json.total_bytes,
    ).toBe(59_000);
  });

  test('--follow-links counts each target once, whatever the links overlap or circle', () => {
    const root = folder({
      'out/big': 90_000,
      'out/deep/file': 20_000,
      'out/deep/back': { link: '../../tree' },
      single: 30_000,
      'tree/a-deep': { link: '../out/deep' },
      'tree/b-out': { link: '../out' },
      'tree/c-again': { link: '../out' },
      'tree/d-file': { link: '../single' },
      'tree/e-own': { link: 'own' },
      'tree/own/file': 10_000,
      'tree/self': { link: '.' },
    });
    const cwd = join(root, 'tree');
    expect(scan(cwd, '-L').disk_bytes).toBe(du(cwd, '-L', '.'));
    const files = entriesOf(cwd, '-L').filter(({ type }) => type === 'file');
    expect(files.map(({ path }) => path)).toEqual([
      'a-deep/file',
      'b-out/big',
      'd-file',
      'own/file',
    ]);
  });
});

test('a file can be scanned, and with several paths entries are named as they were typed', () => {
  const root = folder({
    'here/notes.txt': 30,
    'here/deep/er/a': 20,
    'here/deep/other': 5,
    'there/b': 10,
  });
  const cwd = join(root, 'here');
  expect(scan(cwd, 'notes.txt')).toMatchObject({ total_files: 1, total_dirs: 0, total_bytes: 30 });
  expect(scan(cwd, '../there', 'deep/er/', './notes.txt')).toMatchObject({
    total_dirs: 2,
    largest_files: [{ path: 'notes.txt' }, { path: 'deep/er/a' }, { path: '../there/b' }],
    largest_dirs: [{ path: 'deep/er' }, { path: '../there' }],
  });
});

test('a missing path is named and makes the exit code 1, and the others are counted', () => {
  expect(stocktake(['scan', 'a', 'gone', '--json'], { cwd: folder({ a: 3 }) })).toMatchObject({
    code: 1,
    json: { total_bytes: 3, errors: [{ path: 'gone', code: 'ENOENT' }] },
    stderr: expect.stringContaining('"gone"'),
  });
});

test('several folders are compared with their snapshot as they were named', () => {
  const cwd = folder({ 'x/a/one': 5, 'y/a/two': 7 });
  scan(cwd, 'x/a', 'y/a', '-o', 's.jsonl');
  put(cwd, { 'y/a/two': 9 });
  expect(
    stocktake(['report', 'x/a', 'y/a', '--against', 's.jsonl', '--json'], { cwd }).json.rows,
  ).toMatchObject([{ name: 'y/a/two', bytes_delta: 2 }]);
});

test.each([
  ['lines', 'a\nwith space\nd\nd/x\n'],
  ['lines from Windows', '\ufeffa\r\nwith space\r\nd'],
  ['NULs', 'a\0with space\0d\0'],
])('--files-from reads %s', (_, input) => {
  const cwd = folder({ a: 1, 'with space': 2, 'd/x': 4, other: 8 });
  expect(stocktake(['scan', '--files-from', '-', '--json'], { cwd, input }).json).toMatchObject({
    total_files: 3,
    total_bytes: 7,
  });
});

test('an empty --files-from is no reason to scan the working folder', () => {
  expect(
    stocktake(['scan', '--files-from', '-', '--json'], { cwd: folder({ a: 1 }) }),
  ).toMatchObject({
    json: { total_files: 0 },
    stderr: expect.stringContaining('lists no path'),
  });
});

test('--include keeps the files that match, in a folder, among named files and in a snapshot', () => {
  const cwd = folder({
    'a.ts': 1,
    'b.md': 2,
    'src/c.md': 4,
    'lib/d.ts': 8,
    'lib/e.js': 16,
    'docs/f': 32,
  });
  const flags = ['--include', '*.ts', '--include', 'src'];
  expect(filesOf(cwd, ...flags)).toEqual(['a.ts', 'lib/d.ts', 'src/c.md']);
  expect(filesOf(cwd, 'a.ts', 'b.md', 'lib', ...flags)).toEqual(['a.ts', 'lib/d.ts']);
  expect(scan(cwd, ...flags).largest_dirs.map(({ path }) => path)).toEqual(['lib', 'src']);
  const input = stocktake(['scan', '-o', '-'], { cwd }).stdout;
  expect(stocktake(['report', '-', '--json', ...flags], { input }).json.total_bytes).toBe(13);
});

test('--exclude-from takes globs as a .gitignore has them', () => {
  const cwd = folder({
    'a.log': 1,
    'keep.log': 1,
    'b.tmp': 1,
    c: 1,
    list: '# Logs\r\n*.{log,tmp}\r\n\r\n!keep.log\r\nlist\r\n',
  });
  expect(filesOf(cwd, '--exclude-from', 'list')).toEqual(['c', 'keep.log']);
});

test('--exclude-caches skips and lists folders with a valid tag, and a later comparison does too', () => {
  const tag = 'Signature: 8a477f597d28d172789f06886806bc55\n# A cache.\n';
  const cwd = folder({ 'cache/CACHEDIR.TAG': tag, 'cache/big': 9000, 'fake/CACHEDIR.TAG': 'no' });
  const snapshot = join(folder(), 's.jsonl');
  expect(scan(cwd, '--exclude-caches', '-o', snapshot)).toMatchObject({
    total_bytes: 2,
    skipped: [{ path: 'cache', reason: 'cache' }],
  });
  expect(stocktake(['report', '--against', snapshot, '--json'], { cwd }).json.rows).toEqual([]);
});

test.each([
  [['.'], 'stocktake scan .'],
  [['src'], 'stocktake scan src'],
  [['report', 'notes.txt', 'src'], 'stocktake scan notes.txt src'],
])('%j gets a hint that works', (words, command) => {
  const cwd = folder({ 'notes.txt': 'text', 'src/a': 1 });
  expect(stocktake(words, { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(`run: ${command}\n`),
  });
  expect(stocktake(command.split(' ').slice(1), { cwd }).code).toBe(0);
});

describe('on a POSIX system', () => {
  needs('posix');

  test('--by owner names the user, from a snapshot too', () => {
    const cwd = folder({ a: 5, 'd/b': 7 });
    const name = execFileSync('id', ['-un']).toString().trim();
    for (const line of ['stocktake report', 'stocktake scan -o - | stocktake report -']) {
      expect(shell(`${line} --by owner --json`, { cwd }).json.rows).toEqual([
        { name, files: 2, bytes: 12 },
      ]);
    }
  });

  test('a row says when holes or hard links change what its size means, and --disk-usage measures the room', () => {
    const cwd = folder({
      'images/disk.img': { sparse: 5e9 },
      'monday/a': 300_000,
      'tuesday/a': { same: 'monday/a' },
      plain: 200_000,
    });
    const { stdout } = stocktake(['scan'], { cwd });
    expect(stdout).toMatch(/^images\/disk.img .* 5.0 GB +0 B on disk /m);
    expect(stdout).toMatch(/^monday\/a .* 300 kB +2 links /m);
    expect(stdout).toMatch(/^tuesday .* 0 B +\+300 kB hard-linked /m);
    expect(stdout).toMatch(/^plain .* 200 kB +<1%/m);
    expect(scan(cwd, '--disk-usage')).toMatchObject({
      disk_usage: true,
      largest_files: [{ path: 'monday/a' }, {}, { bytes: 0 }],
    });
  });

  test('--files-from takes a name that is not UTF-8', ({ skip }) => {
    const cwd = folder();
    const name = Buffer.from('caf\xe9', 'latin1');
    skip(process.platform === 'darwin', 'macOS refuses such names');
    writeFileSync(Buffer.concat([Buffer.from(`${cwd}/`), name]), 'abc');
    expect(
      stocktake(['scan', '--files-from', '-', '--json'], { cwd, input: name }).json.total_bytes,
    ).toBe(3);
  });
});
