import { join } from 'node:path';
import { expect, test } from 'vitest';
import { patternsOf } from '../../src/files/glob-patterns.ts';
import { folder } from '../support/files.js';
import { stocktake } from '../support/run.js';

const places = ({ json }) => json.findings.map(({ path, rule }) => `${rule} ${path}`);
const filesIn = (words, options) =>
  stocktake(
    ['report', ...words, '--by', 'file', '--sort', 'name', '--json'],
    options,
  ).json.rows.map(({ name }) => name);

test.each([
  [
    ['--forbid', '*.{pem,key}'],
    ['forbid a.pem', 'forbid sub/B.key'],
  ],
  [['--naming', '*.{pem,key}=kebab-case'], ['naming sub/B.key']],
  [
    ['--type-for', '*.{pem,key}=json'],
    ['syntax a.pem', 'syntax sub/B.key'],
  ],
  [['--schema-for', '{c,d}.json=list'], ['schema c.json']],
  [['--require', '*.{md,pem}'], []],
  [['--forbid', '*.{pem,key}', '--exclude', '{sub,other}'], ['forbid a.pem']],
])('braces work in %j', (words, expected) => {
  const cwd = folder({ 'a.pem': 9, 'sub/B.key': 9, 'c.json': '{}', list: '{"type": "array"}' });
  expect(places(stocktake(['validate', '--json', ...words], { cwd }))).toEqual(expected);
});

test('a budget with braces is of all that they match together', () => {
  const cwd = folder({ 'a.js': 6, 'a.css': 6, 'a.txt': 6 });
  const code = (size) => stocktake(['validate', '--budget', `*.{js,css}=${size}`], { cwd }).code;
  expect([code(12), code(11)]).toEqual([0, 2]);
});

test.each([
  'dist',
  '/dist',
  'app/dist',
  './app/dist/',
  'a*/dist',
  '**/app/dist',
  'CWD/app/dist',
  'app/{dist,build}',
])('--exclude %s leaves app/dist out of a scan of app', (written) => {
  const cwd = folder({ 'app/dist/a.js': 1, 'app/src/b.js': 2 });
  const exclude = ['--exclude', written.replace('CWD', cwd)];
  for (const path of ['app', join(cwd, 'app')]) {
    expect(stocktake(['scan', path, '--json', ...exclude], { cwd }).json.total_bytes).toBe(2);
  }
  stocktake(['scan', 'app', '-o', 's.jsonl'], { cwd });
  expect(filesIn(['s.jsonl', ...exclude], { cwd })).toEqual(['src/b.js']);
});

test('a glob from the working folder reaches into the folder that is validated', () => {
  const cwd = folder({ 'pkg/a/fixtures/bad.json': '{', 'pkg/a/ok.json': '{}' });
  expect(
    stocktake(['validate', 'pkg/a', '--exclude', 'pkg/*/fixtures', '--json'], { cwd }).json,
  ).toMatchObject({ ok: true, files_checked: 1 });
  expect(
    places(
      stocktake(['validate', 'pkg/a', '--forbid', 'pkg/*/ok.json', '--exclude', 'bad*', '--json'], {
        cwd,
      }),
    ),
  ).toEqual(['forbid pkg/a/ok.json']);
});

test('a glob for one side of a comparison applies to both', () => {
  const cwd = folder({ 'new/dist/a': 1, 'old/dist/b': 2 });
  expect(
    stocktake(['report', 'new', '--against', 'old', '--exclude', 'new/dist', '--json'], { cwd })
      .json.rows,
  ).toEqual([]);
});

test('a list in a variable is split outside braces, and trimmed', () => {
  const cwd = folder({ a: 1, 'b.yml': 1, 'c.yaml': 1, d: 1 });
  const env = { STOCKTAKE_SCAN_EXCLUDE: 'a, *.{yml,yaml}' };
  const [header, ...rest] = stocktake(['scan', '-o', '-'], { cwd, env }).stdout.split('\n');
  expect(header).toContain('["a","*.yml","*.yaml"]');
  expect(rest.filter((line) => line.includes('"file"'))).toEqual([expect.stringContaining('"d"')]);
});

test.each([
  ['--naming', '*.yml=PascalCase'],
  ['--type-for', '*.yml=json'],
  ['--schema-for', '*.yml=none'],
])('%s says when its glob matched nothing', (flag, value) => {
  const warnings = (files) => stocktake(['validate', flag, value], { cwd: folder(files) }).stderr;
  expect(warnings({ 'a.json': '{}' })).toMatch(/^warning: .*"\*\.yml"/);
  expect(warnings({ 'a.json': '{}', 'A.yml': '{}' })).toBe('');
});

test('braces that stand for too many globs are refused', () => {
  expect(stocktake(['scan', '--exclude', '{1..5000}'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('more than 1,000 globs'),
  });
});

test('on Windows a backslash separates', () => {
  const base = { roots: ['C:\\work\\app'], cwd: 'C:\\work', separator: '\\' };
  for (const glob of ['app\\src\\*.js', 'c:\\work\\app\\src\\*.js']) {
    expect(patternsOf([glob], base, 'contents')).toContain('/src/*.js');
  }
});
