import { linkSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { stocktake } from '../support/run.js';

const report = (cwd, ...words) => stocktake(['report', '--by', 'duplicates', ...words], { cwd });
const rowsOf = (cwd, ...words) => report(cwd, '--json', ...words).json.rows;

describe('folders that differ in what was left out', () => {
  const FILES = {
    'a/same': 'text',
    'a/deep/only.key': 'secret',
    'b/same': 'text',
    'b/deep/': '',
    'c/x': 'other',
    'd/x': 'other',
  };
  const PARTLY = [{ paths: ['c', 'd'] }, { paths: ['a', 'b'], caveats: ['partial'] }];

  test.each([['--exclude', '*.key'], ['--gitignore'], ['--include', '{same,x}']])(
    'by %s are said to be compared in part',
    (...flags) => {
      const cwd = folder({ ...FILES, '.gitignore': '*.key' });
      const rows = rowsOf(cwd, ...flags);
      expect([rows, rows[0].caveats]).toMatchObject([PARTLY, undefined]);
      expect(report(cwd, ...flags).stdout).toMatch(/^a\/ .*compared in part/m);
    },
  );

  test('are so in a snapshot, a summary, and a snapshot that is filtered later or did not record it', () => {
    const [cwd, stored] = [folder(FILES), folder()];
    const scan = (...flags) => stocktake(['scan', '--duplicates', ...flags], { cwd }).stdout;
    const snapshot = scan('--exclude', '*.key', '-o', '-');
    const sources = [
      snapshot,
      scan('--exclude', '*.key', '--json'),
      snapshot.replace(/,"(counting_rules":2|partial":true)/g, ''),
    ];
    for (const content of sources) {
      writeFileSync(join(stored, 's'), content);
      expect(rowsOf(stored, 's')[1]).toMatchObject(PARTLY[1]);
    }
    writeFileSync(join(stored, 's'), scan('--exclude', 'none', '-o', '-'));
    expect(rowsOf(stored, 's', '--exclude', 'deep')[1]).toMatchObject(PARTLY[1]);
  });
});

describe('what is wasted is what removing the copies would free', () => {
  needs('linux');

  function linkedOutside(cwd, ...names) {
    for (const name of names) {
      linkSync(join(cwd, name), join(folder(), 'kept'));
    }
    return cwd;
  }

  test('nothing, for files with hard links outside the tree', () => {
    const cwd = linkedOutside(folder({ a: 9000, b: 9000 }), 'a', 'b');
    expect(rowsOf(cwd)).toMatchObject([{ bytes: 9000, wasted_bytes: 0, caveats: ['linked'] }]);
    expect(report(cwd).stdout).toMatch(/^a .* 0 B +hard links/m);
  });

  test('the copy that has no other name, with the other listed first', () => {
    expect(rowsOf(linkedOutside(folder({ a: 9000, b: 9000 }), 'b'))).toMatchObject([
      { paths: ['b', 'a'], wasted_bytes: 9000 },
    ]);
  });

  test('all of a folder that holds every name of its files', () => {
    const cwd = folder({
      'a/x': 9000,
      'a/y': { same: 'a/x' },
      'b/x': 9000,
      'b/y': { same: 'b/x' },
    });
    expect(
      rowsOf(cwd).map(({ paths, wasted_bytes, caveats }) => [paths, wasted_bytes, caveats]),
    ).toEqual([[['a', 'b'], 9000, undefined]]);
  });

  test('nothing, for a link that was followed', () => {
    const root = folder({
      'out/a': 9000,
      'out/b': 9000,
      'tree/a': { link: '../out/a' },
      'tree/b': { link: '../out/b' },
    });
    expect(rowsOf(join(root, 'tree'), '-L')).toMatchObject([
      { paths: ['a', 'b'], wasted_bytes: 0 },
    ]);
  });

  test('the room on disk of sparse files, whose holes are not read', () => {
    const image = (at) => ({ sparse: 4e12, at });
    const cwd = folder({ a: image(7), b: image(7), other: image(8), last: image(4e12 - 1) });
    expect(rowsOf(cwd)).toMatchObject([
      {
        paths: ['a', 'b'],
        bytes: 4e12,
        wasted_bytes: expect.toSatisfy((bytes) => bytes > 0 && bytes < 1e6),
        caveats: ['sparse'],
      },
    ]);
  });

  test('a sparse file equals its copy without holes, and no file that differs far inside', () => {
    const cwd = folder({
      a: { sparse: 40e6, at: 13e6 },
      other: { sparse: 40e6, at: 13e6 + 1 },
      zeros: { sparse: 40e6 },
    });
    writeFileSync(join(cwd, 'dense'), readFileSync(join(cwd, 'a')));
    expect(rowsOf(cwd)).toMatchObject([{ paths: ['a', 'dense'], wasted_bytes: 40e6 }]);
  });
});

describe('the copy that is listed first is one that will last', () => {
  test.each([
    ['.local/share/Trash/files/a', undefined],
    ['.cache/a', undefined],
    ['app/node_modules/a', ['managed']],
    ['app/.git/lfs/a', ['managed']],
    ['env/lib/a', ['managed']],
  ])('and not %s', (other, caveats) => {
    const cwd = folder({ [other]: 900, 'env/pyvenv.cfg': 1, z: 900 });
    expect(rowsOf(cwd).map((row) => [row.paths, row.caveats])).toEqual([[['z', other], caveats]]);
  });

  test('also for what is inside a folder whose twin is in the trash', () => {
    const cwd = folder({ '.Trash-0/files/old/a': 900, '.Trash-0/x': 1, 'docs/a': 900, z: 900 });
    expect(rowsOf(cwd).map(({ paths }) => paths)).toEqual(
      expect.arrayContaining([
        ['docs', '.Trash-0/files/old'],
        ['docs/a', 'z'],
      ]),
    );
  });
});
