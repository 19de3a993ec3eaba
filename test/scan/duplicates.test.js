import { hash } from 'node:crypto';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { FileList, locationAt } from '../../src/scan/digests/file-list.ts';
import { folder, many } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, entriesOf, shell, stocktake } from '../support/run.js';
import { forAll } from '../support/trees.js';

const groupsIn = (files, ...flags) =>
  stocktake(['report', '.', '--by', 'duplicates', '--json', ...flags], {
    cwd: folder(files),
  }).json.rows.map(({ paths, wasted_bytes }) => [paths, wasted_bytes]);

test('files are duplicates only if all their bytes are the same', () => {
  const long = 'x'.repeat(700_000);
  const files = {
    a: `${long}1`,
    b: `${long}1`,
    late: `${long}2`,
    early: `2${long}`,
    s1: 'hi',
    s2: 'hi',
    s3: 'ho',
  };
  expect(groupsIn(files)).toEqual([
    [['a', 'b'], 700_001],
    [['s1', 's2'], 2],
  ]);
});

test('duplicates are exact, and hashed rightly, wherever files differ and however many are alike', async () => {
  // Around the 4 KiB of a first look, and the 256 KiB of one read.
  const sizes = fc.constantFrom(1, 4096, 4097, 262_144, 262_145, 600_000);
  const flaw = fc.constantFrom(undefined, 0, 4095, 4096, 262_144, 300_000, -4097, -1);
  const batch = fc.tuple(sizes, flaw, fc.constantFrom(1, 1, 1, 2, 3, 8, 9, 17));
  await forAll(
    20,
    fc.array(batch, { minLength: 3, maxLength: 12, size: 'max' }),
    async (batches) => {
      const files = {};
      const byHash = {};
      for (const [number, [size, at, copies]] of batches.entries()) {
        const content = Buffer.alloc(size, 'stocktake');
        if (at !== undefined) {
          content[((at % size) + size) % size] ^= 1;
        }
        for (let copy = 0; copy < copies; copy++) {
          files[`${copy}-${number}`] = content;
          (byHash[hash('sha256', content)] ??= []).push(`${copy}-${number}`);
        }
      }
      const duplicates = Object.entries(byHash).filter(([, paths]) => paths.length > 1);
      const found = groupsIn(files, '--top', '0').map(([paths]) => paths.sort().join());
      expect(found.sort()).toEqual(duplicates.map(([, paths]) => paths.sort().join()).sort());
      const hashed = entriesOf(folder(files), '--duplicates').filter(({ sha256 }) => sha256);
      expect(Object.fromEntries(hashed.map(({ path, sha256 }) => [path, sha256]))).toEqual(
        Object.fromEntries(
          duplicates.flatMap(([sha256, paths]) => paths.map((path) => [path, sha256])),
        ),
      );
    },
  );
});

test('every location comes back whole, even from a batch that outgrows a slab', () => {
  const list = new FileList();
  const expected = [];
  for (const [count, length] of [
    [3, 1],
    [0, 0],
    [200, 1000],
    [200, 1000],
    [900, 1000],
    [3, 1],
  ]) {
    const paths = Array.from({ length: count }, (_, index) => `${'語'.repeat(length)}${index}`);
    list.add(
      '/é/',
      paths,
      paths.map(() => 1),
    );
    expected.push(...paths.map((path) => `/é/${path}`));
  }
  list.add('/', ['\udcff', 'last'], [1, 1]);
  expected.push(Buffer.of(0x2f, 0xff), '/last');
  expect(list.slabs.length).toBeGreaterThan(2);
  expect(list.places.map((place) => locationAt(list.slabs, place))).toEqual(expected);
});

test('a duplicate in a folder meets its like in a snapshot', () => {
  const cwd = folder({ 'a/1': 'data', 'a/2': 'data', 'b/3': 'data', 'b/4': 'data' });
  stocktake(['scan', 'a', '--duplicates', '-o', 'a.jsonl'], { cwd });
  const { rows } = stocktake(['report', 'a.jsonl', 'b', '--by', 'duplicates', '--json'], {
    cwd,
  }).json;
  expect(rows.map(({ paths }) => paths.length)).toEqual([4]);
});

test('duplicates in two snapshots are not mistaken for each other', () => {
  const cwd = folder({ 'a/1': 'data', 'a/2': 'data', 'b/1': 'else', 'b/2': 'else' });
  for (const name of ['a', 'b']) {
    stocktake(['scan', name, '--duplicates', '-o', `${name}.jsonl`], { cwd });
  }
  const { rows } = stocktake(['report', 'a.jsonl', 'b.jsonl', '--by', 'duplicates', '--json'], {
    cwd,
  }).json;
  expect(rows.map(({ paths }) => paths.length)).toEqual([2, 2]);
});

describe('awkward files', () => {
  needs('linux');

  test.each([3, 20])(
    'one of %i duplicates that cannot be read is named, and the others found',
    (count) => {
      const cwd = folder(many(count, (index) => [`f${index}`, 5000]));
      chmodSync(join(cwd, 'f1'), 0);
      const { json, code } = stocktake(['scan', '--duplicates', '--json'], {
        cwd,
        unprivileged: true,
      });
      expect([json.errors, code]).toEqual([[{ path: 'f1', code: 'EACCES' }], 1]);
      expect(json.duplicates).toMatchObject({ groups: 1, wasted_bytes: (count - 2) * 5000 });
    },
  );

  test('duplicates whose names are not UTF-8 are found', () => {
    const { json } = shell(
      `printf data > $'\\xff'; printf data > $'\\xfe'; printf data > é; stocktake scan --duplicates --json`,
    );
    expect(json).toMatchObject({ error_count: 0, duplicates: { groups: 1, wasted_bytes: 8 } });
  });

  test('huge files that differ near either end are not read through', () => {
    const cwd = folder(many(3, (index) => [`f${index}`, { sparse: 900e9 }]));
    const { json } = shell(
      `printf x | dd of=f1 seek=9000 bs=1 conv=notrunc status=none
      printf x | dd of=f2 seek=899999999999 bs=1 conv=notrunc status=none
      ulimit -t 20; stocktake scan --duplicates --json`,
      { cwd },
    );
    expect(json).toMatchObject({ total_bytes: 2700e9, duplicates: { groups: 0 } });
  });
});

test('empty files and hard links are not duplicates', () => {
  expect(groupsIn({ e1: '', e2: '', 'a/x': 'data', 'b/x': { same: 'a/x' } })).toEqual([]);
});

test('a hard-linked file with a duplicate wastes its bytes once, and its links are kept', () => {
  const cwd = folder({ a: 'data', b: { same: 'a' }, c: 'data' });
  const [, a, b, c] = entriesOf(cwd, '--duplicates');
  expect([a, b].map(({ links, repeat }) => [links, repeat])).toEqual([
    [2, undefined],
    [2, true],
  ]);
  expect([a, b, c].map(({ sha256 }) => sha256)).toEqual(Array(3).fill(hash('sha256', 'data')));
  expect(stocktake(['scan', '--duplicates', '--json'], { cwd }).json).toMatchObject({
    total_bytes: 8,
    duplicates: { groups: 1, wasted_bytes: 4 },
  });
});

test('identical folders are one row, and the rows add up to the waste', () => {
  const copy = (name) => ({
    [`${name}/one`]: 'same',
    [`${name}/sub/two`]: 'same',
    [`${name}/three`]: 'other!',
  });
  const files = { ...copy('a'), ...copy('b'), 'c/three': 'other!', 'c/own': 'mine alone' };
  expect(groupsIn(files)).toEqual([
    [['a', 'b'], 14],
    [['a/three', 'c/three'], 6],
    [['a/one', 'a/sub/two'], 4],
  ]);
  expect(
    stocktake(['scan', '--duplicates', '--json'], { cwd: folder(files) }).json.duplicates,
  ).toMatchObject({ groups: 3, wasted_bytes: 24 });
});

test('duplicates are found across the folders that are named, and a file is not its own duplicate', () => {
  const cwd = folder({ 'a/x': 'data', 'a/own': 'mine!', 'b/y': 'data', 'b/sub/z': 'alone!' });
  const { rows } = stocktake(['report', 'a', 'b', 'b/sub', '--by', 'duplicates', '--json'], {
    cwd,
  }).json;
  expect(rows.map(({ paths }) => paths)).toEqual([['a/x', 'b/y']]);
});

test('folders whose files have other names are not the same', () => {
  expect(groupsIn({ 'a/x': 'data', 'b/y': 'data' })).toEqual([[['a/x', 'b/y'], 4]]);
});

describe('beside other programs', () => {
  needs('linux', 'jdupes');

  test('the groups are those of jdupes on a real tree', () => {
    const cwd = join(ROOT, 'node_modules', 'npm');
    const byDigest = new Map();
    for (const { path, type, sha256 } of entriesOf(cwd, '--duplicates')) {
      if (type === 'file' && sha256) {
        byDigest.set(sha256, [...(byDigest.get(sha256) ?? []), path]);
      }
    }
    const tidy = (groups) =>
      groups
        .filter(({ length }) => length > 1)
        .map((paths) => paths.sort().join())
        .sort();
    const theirs = shell('jdupes -rq .', { cwd })
      .stdout.trim()
      .split('\n\n')
      .map((group) => group.split('\n').map((path) => path.slice(2)));
    expect(theirs.length).toBeGreaterThan(20);
    expect(tidy([...byDigest.values()])).toEqual(tidy(theirs));
    // The groups above are a snapshot's. A scan that writes none must find the same.
    const summary = (...flags) =>
      stocktake(['scan', '--duplicates', '--json', '--top', '0', ...flags], { cwd }).json
        .duplicates;
    expect(summary()).toEqual(summary('-o', join(folder(), 's.jsonl')));
  });

  test('a digest is what sha256sum prints', () => {
    const cwd = folder({ a: 600_000, b: 600_000 });
    expect(entriesOf(cwd, '--duplicates')[1].sha256).toBe(
      shell('sha256sum a', { cwd }).stdout.slice(0, 64),
    );
  });
});
