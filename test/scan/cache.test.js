import {
  existsSync,
  linkSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clockAt } from '../support/clock.js';
import { folder, many, put } from '../support/files.js';
import { AS_UNKNOWN_USER, needs } from '../support/needs.js';
import { foldersIn } from '../support/plugin.js';
import { BIN, shell, start, stocktake } from '../support/run.js';
import { forAll } from '../support/trees.js';

needs('linux');

const FLAGS = ['--lines', '--duplicates', '-o', '-', '-v'];
const FILES = {
  'a.js': 'a();\n// b\n',
  'b.js': 'a();\n// b\n',
  'c.js': 'a();\nb();\n',
  'd.bin': '\0\0',
};
const cacheIn = (home) => join(foldersIn(home).cache, 'files');

function resultOf({ stdout, stderr }) {
  const [, reused, added] = /gave ([\d,]+) answers?, and gains ([\d,]+)/.exec(stderr) ?? [];
  const count = (text) => Number(text?.replace(',', ''));
  return {
    snapshot: stdout.replace(/"created":"[^"]*"/, ''),
    reused: count(reused),
    added: count(added),
    stderr,
  };
}

/** By a clock that is a minute ahead, every file has settled. */
const cached = (cwd, home, node = clockAt(Date.now() + 60_000)) =>
  resultOf(stocktake(['scan', '--cache', ...FLAGS], { cwd, home, node }));
const plain = (cwd) => resultOf(stocktake(['scan', ...FLAGS], { cwd })).snapshot;

test('the second run reads nothing, and gives the same snapshot', () => {
  const large = { 'large.js': 'a();\n'.repeat(1_700_000) };
  const [cwd, home] = [
    folder({
      ...FILES,
      ...large,
      ...many(3000, (at) => [`${at % 9}/${at}.py`, `x = ${at % 700}\n`]),
    }),
    folder(),
  ];
  const [first, second] = [cached(cwd, home), cached(cwd, home)];
  expect(first.added).toBeGreaterThan(9000);
  expect(second).toMatchObject({ reused: first.added, added: 0, snapshot: plain(cwd) });
  expect(first.snapshot).toBe(second.snapshot);
});

test('after random edits, a run with the cache equals a run without', async () => {
  const path = fc.constantFrom(
    'a.js',
    'b.js',
    'c.js',
    'a.py',
    'a.min.js',
    'vendor/a.js',
    'lib/a.js',
  );
  // All are of one size, and an edit keeps the time, as a restore from a backup does.
  const text = fc.constantFrom(
    'a();\n// b\n',
    'a();\nb();\n',
    '# a\n# bcd\n',
    '\n\n\n\n\n\n\n\n\n\n',
  );
  const write = (cwd, name, content) =>
    utimesSync(join(put(cwd, { [name]: content }), name), 1e9, 1e9);
  const moving = (move) => (cwd, from, _, to) => {
    if (from === to || !existsSync(join(cwd, from))) {
      return;
    }
    rmSync(join(cwd, to), { force: true });
    move(join(cwd, from), join(cwd, to));
  };
  const EDITS = {
    write,
    // The new file is likely to get the inode of the old.
    replace(cwd, name, content) {
      rmSync(join(cwd, name), { force: true });
      write(cwd, name, content);
    },
    rename: moving(renameSync),
    link: moving(linkSync),
    attribute: (cwd, name, content) =>
      put(cwd, {
        '.gitattributes': `${name} ${content.startsWith('a') ? 'linguist-generated' : 'linguist-language=Ruby'}\n`,
      }),
  };
  const edits = fc.array(fc.tuple(fc.constantFrom(...Object.keys(EDITS)), path, text, path), {
    minLength: 1,
    maxLength: 4,
  });
  let reused = 0;
  await forAll(8, fc.array(edits, { minLength: 4, maxLength: 4 }), (rounds) => {
    const [cwd, home] = [folder({ 'vendor/': '', 'lib/': '' }), folder()];
    for (const name of ['a.js', 'b.js', 'c.js', 'lib/a.js']) {
      write(cwd, name, 'a();\n// b\n');
    }
    for (const round of [[], ...rounds]) {
      for (const [edit, ...given] of round) {
        EDITS[edit](cwd, ...given);
      }
      const result = cached(cwd, home);
      expect(result.snapshot).toBe(plain(cwd));
      reused += result.reused;
    }
  });
  expect(reused).toBeGreaterThan(100);
}, 120_000);

test('a file that has only just changed is not remembered, as it could change again within the tick', () => {
  const [cwd, home] = [folder(FILES), folder()];
  utimesSync(join(cwd, 'a.js'), 1e9, 1e9);
  const written = statSync(join(cwd, 'b.js')).ctimeMs;
  expect(cached(cwd, home, clockAt(Math.round(written)))).toMatchObject({
    added: 0,
    snapshot: plain(cwd),
  });
});

test.each([
  ['a changed count', (bytes) => bytes.fill(7, bytes.length - 36, bytes.length - 32)],
  ['its end cut off', (bytes) => bytes.subarray(0, -5)],
  ['a record cut off', (bytes) => bytes.subarray(0, -88)],
  ['nothing in it', () => ''],
  ['other counting rules', (bytes) => (bytes.writeDoubleLE(1), bytes)],
  ['another build', (bytes) => (bytes.writeDoubleLE(1, 8), bytes)],
])('a cache with %s is not used, and is replaced', (_, damage) => {
  const [cwd, home] = [folder(FILES), folder()];
  const { added, snapshot } = cached(cwd, home);
  const file = join(cacheIn(home), readdirSync(cacheIn(home))[0]);
  writeFileSync(file, damage(readFileSync(file)));
  expect(cached(cwd, home)).toMatchObject({
    reused: 0,
    snapshot,
    stderr: expect.stringContaining('is not used'),
  });
  expect(cached(cwd, home).reused).toBe(added);
});

describe('a user who is not in the password file', () => {
  needs('unknownUser');

  test("has a cache, and takes nothing from another user's", () => {
    const [cwd, home] = [folder(FILES), folder()];
    const { added } = cached(cwd, home);
    const env = { NODE_OPTIONS: clockAt(Date.now() + 60_000).join(' ') };
    const line = [...AS_UNKNOWN_USER, process.execPath, BIN, 'scan', '--cache', ...FLAGS].join(' ');
    const runs = [1, 2].map(() => resultOf(shell(line, { cwd, home, env })));
    expect(runs).toMatchObject([
      { reused: 0, added },
      { reused: added, added: 0 },
    ]);
  });
});

test('runs at once all deliver, and leave one sound cache', async () => {
  const [cwd, home] = [folder(FILES), folder()];
  const env = { NODE_OPTIONS: clockAt(Date.now() + 60_000).join(' ') };
  const runs = Array.from(
    { length: 4 },
    () => start(['scan', '--cache', ...FLAGS], { cwd, home, env }).ended,
  );
  for (const run of await Promise.all(runs)) {
    expect(resultOf(run).snapshot).toBe(plain(cwd));
  }
  expect([readdirSync(cacheIn(home)).length, cached(cwd, home).added]).toEqual([1, 0]);
});

test('the files that were used longest ago go when the cache is full', () => {
  const home = folder();
  put(cacheIn(home), { older: { sparse: 200e6 }, newer: { sparse: 200e6 } });
  utimesSync(join(cacheIn(home), 'older'), 1e9, 1e9);
  cached(folder(FILES), home);
  expect(readdirSync(cacheIn(home)).sort()).toEqual([expect.stringMatching(/\.records$/), 'newer']);
});

test('a cache that cannot be written costs a warning', () => {
  const [cwd, home] = [folder(FILES), folder()];
  put(foldersIn(home).cache, { files: 'in the way' });
  expect(cached(cwd, home)).toMatchObject({
    snapshot: plain(cwd),
    stderr: expect.stringContaining('warning: the cache was not saved'),
  });
});

test('report uses it too, and duplicates are the same whether or not they are hashed', () => {
  const [cwd, home] = [
    folder({ ...FILES, 'x/a': 9000, 'y/a': 9000, 'x/l': { link: 'a' }, 'y/l': { link: 'a' } }),
    folder(),
  ];
  const saved = join(
    folder({ 's.jsonl': cached(cwd, home).snapshot.replace(',,', ',') }),
    's.jsonl',
  );
  const report = (...words) =>
    stocktake(['report', '--by', 'duplicates', '--json', '-v', ...words], { cwd, home });
  const [compared, remembered] = [report(), report('--cache')];
  expect(compared.json.rows.map(({ paths }) => paths)).toEqual([
    ['x', 'y'],
    ['a.js', 'b.js'],
  ]);
  expect([remembered.json.rows, report(saved).json.rows]).toEqual([
    compared.json.rows,
    compared.json.rows,
  ]);
  expect(resultOf(remembered).reused).toBeGreaterThan(0);
});
