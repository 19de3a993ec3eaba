import { describe, expect, test } from 'vitest';
import { folder, put } from '../support/files.js';
import { needs } from '../support/needs.js';
import { stocktake } from '../support/run.js';
import { findingsIn } from '../support/findings.js';

const bytes = (count) => 'x'.repeat(count);

describe('always on', () => {
  needs('linux');
  const validate = (files, ...flags) =>
    stocktake(['validate', '--json', ...flags], { cwd: folder(files) });

  test('names that differ only in case conflict, once, at the folder', () => {
    expect(validate({ 'TEST/foo': 1, 'test/bar': 1, 'test/foo': 1 }).json.findings).toMatchObject([
      { path: 'test', rule: 'case-conflict', line: null, column: null },
    ]);
  });

  test('a link that leads nowhere, or in a circle, is broken', () => {
    const { findings } = validate({
      gone: { link: 'x' },
      loop: { link: 'loop' },
      fine: { link: '.' },
    }).json;
    expect(findings.map(({ path, rule }) => `${path} ${rule}`)).toEqual([
      'gone broken-symlink',
      'loop broken-symlink',
    ]);
  });

  test('names that Windows refuses are warnings, which --strict makes fail and --skip-rule silences', () => {
    const files = { 'aux.txt': 1, 'a:b': 1, 'dot.': 1, 'auxiliary.txt': 1 };
    const { json, code } = validate(files);
    expect([json.ok, code, json.findings.map(({ path }) => path)]).toEqual([
      true,
      0,
      ['a:b', 'aux.txt', 'dot.'],
    ]);
    expect(validate(files, '--strict').code).toBe(2);
    expect(validate(files, '--strict', '--skip-rule', 'portable-name').code).toBe(0);
  });
});

test.each([
  [
    { a: bytes(1001), b: bytes(1000) },
    ['--max-file-size', '1kB'],
    ['a max-file-size: is 1,001 B, over the limit of 1,000 B for one file'],
  ],
  [
    { 'a.json': `"${bytes(2000)}"` },
    ['a.json', '--max-file-size', '1kB'],
    [/^a.json max-file-size/],
  ],
  [
    { '.gitignore': 'dist', 'dist/a': bytes(900), 'dist/x/b': bytes(600) },
    ['--budget', 'dist/**=1kB'],
    [/"dist\/\*\*" is 1.5 kB in 2 files, over its budget of 1.0 kB; the largest is "dist\/a"/],
  ],
  [
    { 'src/Bad.ts': '', 'src/gen/Bad.ts': '' },
    ['src', '--naming', 'src/**/*.ts=kebab-case', '--exclude', 'src/gen'],
    [/^src\/Bad.ts naming/],
  ],
  [
    { '.git/HEAD': '', '.gitignore': 'dist', 'dist/a.json': '{' },
    ['dist'],
    [/^dist\/a.json:1:2 syntax/],
  ],
  [{ a: '' }, ['--budget', 'dist=1kB'], [/warning budget: .*matches no file/]],
  [
    { '.foo.yml': '', 'tmp/a': '', 'tmp/b': '' },
    ['--forbid', '*.yml', '--forbid', 'tmp'],
    [/^\.foo\.yml forbid/, /^tmp forbid/],
  ],
  [
    { '.gitignore': 'dist', 'dist/a.js': '', 'node_modules/x/LICENSE': '' },
    ['--require', 'dist/a.js', '--require', 'LICENSE'],
    [/nothing matches "LICENSE"/],
  ],
  [
    { 'myFile.ts': '', 'good-one.test.ts': '', 'ok.Bad_Part.ts': '' },
    ['--naming', '*.ts=kebab-case'],
    [/^myFile.ts naming: .*rename it "my-file.ts"/, /rename it "ok.bad-part.ts"/],
  ],
  [{ 'bad.as.ts': '', 'Good.test.ts': '' }, ['--naming', '*.ts=PascalCase'], [/^bad.as.ts naming/]],
  [{ 'bad.as.ts': '', 'good.ts': '' }, ['--naming', '*.ts=/^[a-z]+$/'], [/^bad.as.ts naming/]],
  [
    { 'ui/Button.ts': '', 'Lib/Any.txt': '' },
    ['--naming', '*.ts=kebab-case', '--naming', 'ui/*.ts=PascalCase', '--naming', '*/=snake_case'],
    [/^Lib naming/],
  ],
])('%j with %j', async (files, flags, expected) => {
  expect(await findingsIn(files, ...flags)).toEqual(
    expected.map((pattern) => expect.stringMatching(pattern)),
  );
});

test('growth is measured as the baseline was, and its causes are named', () => {
  const cwd = folder({ a: 1000, 'skip/b': 5000 });
  stocktake(['scan', '--exclude', 'skip', '-o', 'base.jsonl'], { cwd });
  put(cwd, { 'new/c': 150, 'skip/d': 5000 });
  const grown = (limit) =>
    stocktake(['validate', '--baseline', 'base.jsonl', '--max-growth', limit], { cwd });
  expect(grown('10%').stdout).toContain(
    'has grown by 150 B since the baseline, over the limit of 10% (100 B); most of it is "new" (+150 B)',
  );
  expect(['10%', '15%', '149B', '1kB'].map((limit) => grown(limit).code)).toEqual([2, 0, 2, 0]);
});

test.each([
  [
    ['--max-file-size', '5 megs'],
    'error: --max-file-size "5 megs" is not a size\n  hint: write a number and a unit, such as 500kB or 2MiB\n',
  ],
  [['--budget', 'dist'], 'is not of the form GLOB=SIZE'],
  [['--naming', '*=kebap-case'], 'did you mean "kebab-case"'],
  [['--max-growth', '1%'], '--max-growth needs --baseline'],
  [['--skip-rule', 'budgte'], 'did you mean "budget"'],
])('%j is a usage error', (flags, message) => {
  expect(stocktake(['validate', ...flags])).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  });
});
