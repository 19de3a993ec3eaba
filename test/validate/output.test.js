import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { shell, stocktake } from '../support/run.js';

const validate = (files, ...words) => stocktake(['validate', ...words], { cwd: folder(files) });

test('a finding shows its line, with a caret under the place', () => {
  const files = {
    s: '{"properties": {"steps": {}}, "additionalProperties": false}',
    'ci.json': '{\n\t/* 漢 */ "step": 1\n}',
  };
  expect(validate(files, 'ci.json', '--schema', 's', '--type', 'jsonc').stdout.split('\n')).toEqual(
    [
      'ci.json:2:10: error: unknown key "step"; did you mean "steps"?  [schema]',
      '  2 |   /* 漢 */ "step": 1',
      '    |            ^^^^^^',
      '  schema: s, because --schema gives it',
      '  to opt out, leave out --schema',
      '',
      '✗ 1 file checked (1 against a schema): 1 error',
      '',
    ],
  );
});

test('of a very long line only the part around the mistake is shown, and it is inert', () => {
  const [, source, caret] = validate({
    'a.json': `[${'1,'.repeat(9000)}\u001b[2J${',1'.repeat(9000)}]`,
  }).stdout.split('\n');
  expect(source.length).toBeLessThan(200);
  expect(source.slice(caret.indexOf('^'))).toMatch(/^\\x1B\[2J/);
});

test('a folder is checked without what is ignored or excluded, and one bad file stops no other', () => {
  const bad = Object.fromEntries(
    [
      'a.json',
      'sub/b.TOML',
      'ignored.json',
      'node_modules/c.json',
      'vendor/d.json',
      'notes.txt',
    ].map((name) => [name, '{']),
  );
  const { json, code } = validate(
    { ...bad, '.gitignore': 'ignored.json', 'z.yml': 'a: 1' },
    '--exclude',
    'vendor',
    '--json',
  );
  expect([json.ok, json.files_checked, json.findings.map(({ path }) => path), code]).toEqual([
    false,
    3,
    ['a.json', 'sub/b.TOML'],
    2,
  ]);
});

test('a file whose format cannot be told is an error that names --type', () => {
  expect(validate({ conf: 'a: 1' }, 'conf')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--type'),
  });
  expect(validate({ conf: 'a: 1' }, 'conf', '--type', 'yaml').code).toBe(0);
});

test('a missing path is exit 1 and the others are still checked; with findings too it is 2', () => {
  expect(validate({ 'a.json': '1' }, 'gone.json', 'a.json', '--json')).toMatchObject({
    code: 1,
    json: { ok: false, files_checked: 1, errors: [{ code: 'not_found' }] },
  });
  expect(validate({ 'a.json': '{' }, 'gone.json', 'a.json').code).toBe(2);
});

test('stdin is checked for "-"', () => {
  expect(stocktake(['validate', '-'], { input: '{"a": }' }).stdout).toMatch(/^stdin:1:7: error/);
  expect(stocktake(['validate', '-', '--type', 'toml'], { input: '[a]\n' }).code).toBe(0);
  expect(stocktake(['validate', '-'], { input: '[a]\n' }).stderr).toContain('--type');
});

test('a schema or a baseline can come from stdin', () => {
  const cwd = folder({ 'a.json': '1' });
  expect(
    stocktake(['validate', '--schema', '-'], { cwd, input: '{"type": "array"}' }).stdout,
  ).toContain('must be a list');
  const input = stocktake(['scan', '-o', '-']).stdout;
  expect(
    stocktake(['validate', '--baseline', '-', '--max-growth', '0B'], { cwd, input }).stdout,
  ).toContain('has grown by 1 B');
});

test('--quiet prints the errors and nothing else', () => {
  expect(validate({ 'a.json': '1', 't.yml': 'a: {{ b }}' }, '-q').stdout).toBe('');
  expect(validate({ 'a.json': '' }, '-q').stdout).toMatch(/^a.json:1:1: error: .*\n$/);
  expect(validate({ 'aux.txt': '' }, '-q', '--strict').stdout).toMatch(/^aux.txt: warning: .*\n$/);
});

test('errors in test data stay errors, and the summary gives the flag that leaves them out', () => {
  const cwd = folder({ 'a/testdata/bad.json': '{', 'fixtures/bad.yml': 'a: [', 'good.json': '1' });
  const { stdout, code } = stocktake(['validate'], { cwd });
  const flags = /every error is in test data.* add (.*)/.exec(stdout)[1].split(' ');
  expect([code, stocktake(['validate', ...flags], { cwd }).code]).toEqual([2, 0]);
});

test('for comments in JSON of an unknown name, the flags that are offered can be pasted', () => {
  const cwd = folder({ "my conf/it's.json": '// a\n1', 'b.json': '[1,]' });
  const { stdout } = stocktake(['validate'], { cwd });
  const each = [...stdout.matchAll(/add (--type-for .*) {2}\[syntax\]/g)].map(([, flag]) => flag);
  const [, all] = /2 errors are for comments or trailing commas.* add (.*)/.exec(stdout);
  for (const flags of [each.join(' '), all]) {
    expect(shell(`stocktake validate ${flags}`, { cwd }).code).toBe(0);
  }
});

describe('for CI', () => {
  needs('posix');
  const files = { 'a,b:c%\n::error::x.json': '{"é": 1, "é": 2}' };

  test('a GitHub annotation is one line, whatever the name', () => {
    const lines = validate(
      files,
      '--format',
      'github',
      '--skip-rule',
      'portable-name',
    ).stdout.split('\n');
    expect(lines.filter((line) => line.startsWith('::'))).toEqual([
      '::error file=a%2Cb%3Ac%25%0A%3A%3Aerror%3A%3Ax.json,line=1,col=10,endColumn=12,title=duplicate-key::a,b:c%25%0A::error::x.json:1:10: duplicate key "é"',
    ]);
  });

  test('from a subfolder, paths start at the root of the repository', () => {
    const cwd = join(folder({ '.git/HEAD': '', 'app/conf/a.json': '{', 'app/b.tmp': '' }), 'app');
    const run = (format) =>
      stocktake(['validate', '--forbid', '*.tmp', '--format', format], { cwd });
    expect(run('github').stdout.match(/file=[^,]*/g)).toEqual([
      'file=app/b.tmp',
      'file=app/conf/a.json',
    ]);
    const [{ results, tool }] = run('sarif').json.runs;
    const corners = ['startLine', 'startColumn', 'endLine', 'endColumn'];
    expect(
      results.map(({ locations: [{ physicalLocation: place }] }) => [
        place.artifactLocation.uri,
        Object.keys(place.region),
      ]),
    ).toEqual([
      ['app/b.tmp', corners],
      ['app/conf/a.json', corners],
    ]);
    const text = { text: expect.stringMatching(/\w+ \w+/) };
    expect(tool.driver.rules).toMatchObject(
      Array(2).fill({ shortDescription: text, fullDescription: text, help: text }),
    );
  });

  test('SARIF has the rules, the regions and encoded paths', () => {
    const { version, runs } = validate(files, '--format', 'sarif').json;
    expect([version, runs[0].tool.driver.rules.map(({ id }) => id)]).toEqual([
      '2.1.0',
      ['portable-name', 'duplicate-key'],
    ]);
    expect(runs[0].results[1]).toEqual({
      ruleId: 'duplicate-key',
      ruleIndex: 1,
      level: 'error',
      message: { text: 'duplicate key "é"' },
      partialFingerprints: { 'stocktake/v1': expect.any(String) },
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: 'a%2Cb%3Ac%25%0A%3A%3Aerror%3A%3Ax.json' },
            region: { startLine: 1, startColumn: 10, endLine: 1, endColumn: 13 },
          },
        },
      ],
    });
  });
});
