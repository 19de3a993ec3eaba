import { mkdirSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { runCommand } from '../../dist/testing.js';
import { folder, many, put } from '../support/files.js';
import { stocktake } from '../support/run.js';
import { forAll, trees } from '../support/trees.js';

const BASE = {
  'var/log/app/big.log': 1000,
  'keep.txt': 50,
  ...many(10, (index) => [`photos/2025/${index}.jpg`, 5000 + index]),
};

function changes(change, ...flags) {
  const [tree, cwd] = [folder(BASE), folder()];
  stocktake(['scan', tree, '--lines', '-o', 'old.jsonl'], { cwd });
  const move = (from, to) => {
    mkdirSync(join(tree, to, '..'), { recursive: true });
    renameSync(join(tree, from), join(tree, to));
  };
  change({
    write: (files) => put(tree, files),
    move,
    remove: (path) => rmSync(join(tree, path), { recursive: true }),
  });
  const { rows } = stocktake(['report', tree, '--against', 'old.jsonl', '--json', ...flags], {
    cwd,
  }).json;
  return rows.map(({ status, name, bytes_delta, from }) =>
    [status, from && `${from} >`, name, bytes_delta].filter((part) => part !== undefined).join(' '),
  );
}

test('one log that grew is one row, and none of its folders', () => {
  expect(changes(({ write }) => write({ 'var/log/app/big.log': 9000 }))).toEqual([
    'changed var/log/app/big.log 8000',
  ]);
});

test('a new folder of many files is one row, and so is a folder that is gone', () => {
  const change = ({ write, remove }) => [
    write(many(500, (index) => [`cache/${index % 7}/${index}`, 2])),
    remove('photos'),
  ];
  expect(changes(change)).toEqual(['removed photos -50045', 'added cache 1000']);
});

test('many new files in an old folder share a row, but for one that stands out', () => {
  expect(
    changes(({ write }) =>
      write({ ...many(100, (index) => [`var/${index}`, 10]), 'var/core': 7000 }),
    ),
  ).toEqual(['added var/core 7000', 'changed var 1000']);
});

test.each([
  ['a renamed folder', ({ move }) => move('photos', 'pictures'), ['moved photos > pictures 0']],
  [
    'a folder moved into a new one',
    ({ move, write }) => [move('photos/2025', 'archive/old'), write({ 'archive/note': 3 })],
    ['added archive 3', 'moved photos/2025 > archive/old 0'],
  ],
  [
    'a renamed folder that also grew',
    ({ move, write }) => [move('photos', 'pictures'), write({ 'pictures/2025/new.jpg': 77 })],
    ['added pictures/2025/new.jpg 77', 'moved photos > pictures 0'],
  ],
  [
    'a renamed folder, but not what grew, came and went in it,',
    ({ move, write, remove }) => [
      move('photos', 'pictures'),
      write({ 'pictures/2025/0.jpg': 95_000, 'pictures/thumbs/a': 1, 'pictures/thumbs/b': 2 }),
      remove('pictures/2025/9.jpg'),
    ],
    [
      'changed pictures/2025/0.jpg 90000',
      'removed photos/2025/9.jpg -5009',
      'added pictures/thumbs 3',
      'moved photos > pictures 0',
    ],
  ],
  [
    'a file in another folder',
    ({ move }) => move('keep.txt', 'var/keep.txt'),
    ['moved keep.txt > var/keep.txt 0'],
  ],
  [
    'a large file under another name',
    ({ move }) => move('photos/2025/3.jpg', 'best.jpg'),
    ['moved photos/2025/3.jpg > best.jpg 0'],
  ],
])('%s has moved', (_, change, expected) => {
  expect(changes(change)).toEqual(expected);
});

test('a move is one row by file too, and one row with all its changes by folder', () => {
  expect(changes(({ move }) => move('keep.txt', 'var/keep.txt'), '--by', 'file')).toEqual([
    'moved keep.txt > var/keep.txt 0',
  ]);
  const grown = ({ move, write }) => [
    move('photos', 'pictures'),
    write({ 'pictures/new.jpg': 77 }),
  ];
  expect(changes(grown, '--by', 'dir')).toEqual(['moved photos > pictures 77']);
});

function snapshotOf(entries) {
  return [
    { format: 'stocktake-snapshot', version: 1 },
    ...entries,
    { end: true, entries: entries.length },
  ]
    .map((line) => JSON.stringify(line))
    .join('\n');
}

test('by file, more moves than are followed still add up, and the largest is one of them', () => {
  const snapshot = (name) =>
    snapshotOf([
      { path: '.', type: 'dir', size: 0 },
      { path: name, type: 'dir', size: 0 },
      ...Array.from({ length: 110_000 }, (_, at) => ({
        path: `${name}/${1e6 + at}`,
        type: 'file',
        size: at + 1,
      })),
    ]);
  const cwd = folder({ old: snapshot('a'), new: snapshot('b') });
  const { rows } = stocktake(['report', 'new', '--against', 'old', '--by', 'file', '--json'], {
    cwd,
  }).json;
  const sum = (key) => rows.reduce((total, row) => total + row[key], 0);
  expect([sum('bytes_delta'), sum('files_before'), sum('files_after')]).toEqual([
    0, 110_000, 110_000,
  ]);
  expect(rows.find(({ name }) => name === 'b/1109999').status).toBe('moved');
  expect(rows.find(({ name }) => name === 'b/1000000').status).toBe('added');
});

describe('300,000 files that all grew', () => {
  const COUNT = 300_000;
  /** Every growth from 1 to `COUNT` occurs once, in no order. */
  const growthOf = (at) => ((at * 7919) % COUNT) + 1;
  const folderOf = (at) => `d${1e6 + Math.floor(at / 15)}`;
  const pathOf = (at) => `${folderOf(at)}/f${1e6 + at}`;
  let cwd;
  beforeAll(() => {
    const snapshot = (sizeOf) => {
      const entries = [{ path: '.', type: 'dir', size: 0 }];
      for (let at = 0; at < COUNT; at++) {
        if (at % 15 === 0) {
          entries.push({ path: folderOf(at), type: 'dir', size: 0 });
        }
        entries.push({ path: pathOf(at), type: 'file', size: sizeOf(at) });
      }
      return snapshotOf(entries);
    };
    cwd = folder({ old: snapshot(() => 0), new: snapshot(growthOf) });
  });

  test.each([[[]], [['--by', 'file']]])('are compared in a small heap: %j', (flags) => {
    const { rows, omitted } = stocktake(
      ['report', 'new', '--against', 'old', '--top', '2', '--json', ...flags],
      { cwd, node: ['--max-old-space-size=40'] },
    ).json;
    const growths = Array.from({ length: COUNT }, (_, at) => growthOf(at));
    expect(rows.map(({ name }) => name)).toEqual(
      [COUNT, COUNT - 1].map((growth) => pathOf(growths.indexOf(growth))),
    );
    expect(omitted).toMatchObject({
      rows: COUNT - 2,
      files_after: COUNT - 2,
      bytes_delta: ((COUNT - 2) * (COUNT - 1)) / 2,
    });
  });
});

test('by language, what is not text has a row too', () => {
  expect(changes(({ write }) => write({ core: Buffer.alloc(900) }), '--by', 'language')).toEqual([
    'added (not text) 900',
  ]);
});

test('an order that changes do not have is not made up', () => {
  const cwd = folder({ 'old/': '', 'new/a': 1, 'new/b': 900 });
  expect(
    stocktake(['report', 'new', '--against', 'old', '--sort', 'newest'], { cwd }).stdout,
  ).toMatch(/sorted by size[^]*\nb [^]*\na /);
});

test('a small file of the same size is not taken for one that moved', () => {
  expect(changes(({ remove, write }) => [remove('keep.txt'), write({ 'other.txt': 50 })])).toEqual([
    'removed keep.txt -50',
    'added other.txt 50',
  ]);
});

test('a file that became a folder is both', () => {
  expect(changes(({ remove, write }) => [remove('keep.txt'), write({ 'keep.txt/a': 9 })])).toEqual([
    'removed keep.txt -50',
    'added keep.txt 9',
  ]);
});

test.each([
  ['ext', ['changed .log 100', 'added .py 6']],
  ['language', ['changed Text 100', 'added Python 6']],
  ['dir', ['changed var 106']],
  ['file', ['changed var/log/app/big.log 100', 'added var/new/a.py 6']],
])('--by %s', (view, expected) => {
  expect(
    changes(
      ({ write }) => write({ 'var/log/app/big.log': 1100, 'var/new/a.py': 'a = 1\n' }),
      '--by',
      view,
    ),
  ).toEqual(expected);
});

test('a folder is scanned as the snapshot that it is compared with was', () => {
  const cwd = folder({ 't/node_modules/x': 99, 't/a': 1 });
  stocktake(['scan', 't', '--exclude', 'node_modules', '-o', 'old.jsonl'], { cwd });
  expect(stocktake(['report', 't', '--against', 'old.jsonl'], { cwd }).stdout).toContain(
    'nothing changed',
  );
});

test('--exclude applies to both sides, and a date to the newer one', () => {
  const cwd = folder({ 't/a.md': 5, 't/old.log': 100, 't/other': 7 });
  for (const name of ['old.log', 'other']) {
    utimesSync(join(cwd, 't', name), 1e9, 1e9);
  }
  stocktake(['scan', 't', '-o', 'old.jsonl'], { cwd });
  put(cwd, { 't/old.log': 102 });
  const { rows } = stocktake(
    [
      'report',
      't',
      '--against',
      'old.jsonl',
      '--exclude',
      '*.md',
      '--modified-after',
      '1d',
      '--json',
    ],
    { cwd },
  ).json;
  expect(rows).toMatchObject([{ name: 'old.log', status: 'changed', bytes_delta: 2 }]);
});

const options = fc.constantFrom(
  [],
  ['--disk-usage'],
  ['--depth', '1'],
  ['--depth', '2', '--disk-usage'],
  ['--by', 'ext'],
  ['--by', 'ext', '--disk-usage'],
  ['--by', 'age', '--disk-usage'],
  ['--by', 'language'],
  ['--by', 'file'],
  ['--by', 'file', '--depth', '2', '--disk-usage'],
  ['--by', 'dir'],
);
/** One file in five is gone, and one in five has grown. */
const altered = (files) =>
  Object.fromEntries(
    Object.entries(files)
      .filter(([, size]) => size % 5 !== 0)
      .map(([path, size]) => [path, size % 5 === 1 ? size + 700 : size]),
  );
const diff = async (...words) =>
  JSON.parse((await runCommand(['report', '--json', ...words])).stdout);

test('the rows add up to the total, and a tree against itself is empty', () =>
  forAll(120, trees, trees, trees, options, async (shared, older, newer, flags) => {
    const within = (name, files) =>
      Object.fromEntries(Object.entries(files).map(([path, size]) => [`${name}/${path}`, size]));
    const before = folder({ ...within('x', older), ...within('x/from/here', shared) });
    const after = folder({
      ...within('x', newer),
      ...within('to', altered(shared)),
      binary: Buffer.alloc(9),
    });
    const { rows, totals } = await diff(after, '--against', before, ...flags);
    expect(rows.reduce((sum, row) => sum + row.bytes_delta, 0)).toBe(
      totals.bytes_after - totals.bytes_before,
    );
    expect(rows.reduce((sum, row) => sum + row.files_delta, 0)).toBe(totals.files_delta);
    expect((await diff(after, '--against', after, ...flags)).rows).toEqual([]);
  }));

test('a snapshot whose lines were counted under the first rules shows no change in files that have none', () => {
  const cwd = folder({
    'a.h': 'namespace a {}\n',
    'b.py': "q = '''\nSELECT 1\n'''\n",
    'c.ts': 'run();\n',
  });
  const older = stocktake(['scan', '--lines', '-o', '-'], { cwd })
    .stdout.replace(/,"(counting_rules":2|has_owners":true|owner":"[^"]*")/g, '')
    .replace('"C++"', '"C"')
    .replace('"code":3,"comment":0', '"code":1,"comment":2');
  const compare = (...words) =>
    stocktake(['report', ...words, '--by', 'language', '--json'], { cwd, input: older }).json.rows;
  expect(older).toContain('"comment":2');
  expect([compare('.', '--against', '-'), compare('-', '--against', '.')]).toEqual([[], []]);
  put(cwd, { 'a.h': 'namespace a {}\nint b;\n' });
  expect(compare('.', '--against', '-')).toMatchObject([
    { name: 'C++', code_delta: 1, files_delta: 0 },
  ]);
});
