import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, entriesOf, shell, stocktake } from '../support/run.js';

const groupsIn = (files, ...flags) =>
  stocktake(['report', '.', '--by', 'duplicates', '--json', ...flags], {
    cwd: folder(files),
  }).json.rows.map(({ paths, wasted_bytes }) => [paths, wasted_bytes]);

test('files are twins only if all their bytes are the same', () => {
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

test('empty files and hard links are not duplicates', () => {
  expect(groupsIn({ e1: '', e2: '', 'a/x': 'data', 'b/x': { same: 'a/x' } })).toEqual([]);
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

test('twins are found across the folders that are named, and a file is not its own twin', () => {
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
      if (type === 'file' && sha256) byDigest.set(sha256, [...(byDigest.get(sha256) ?? []), path]);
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
  });

  test('a digest is what sha256sum prints', () => {
    const cwd = folder({ a: 600_000, b: 600_000 });
    expect(entriesOf(cwd, '--duplicates')[1].sha256).toBe(
      shell('sha256sum a', { cwd }).stdout.slice(0, 64),
    );
  });
});
