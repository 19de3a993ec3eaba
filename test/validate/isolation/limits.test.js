import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, many } from '../../support/files.js';
import { needs } from '../../support/needs.js';
import { start, stocktake, until } from '../../support/run.js';

const BACKTRACKING = {
  s: '{"type": "string", "pattern": "^(a+)+$"}',
  'a.json': `"${'a'.repeat(60)}!"`,
};
const validate = (files, ...words) =>
  stocktake(['validate', '--json', ...words], { cwd: folder(files) });

const laughs = Array.from(
  { length: 30 },
  (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}, *a${level}]`,
);

test.each(
  [
    ...['json', 'jsonc', 'json5', 'jsonl', 'yaml'].map((format) => [
      `deep.${format}`,
      '['.repeat(200_000),
      '1,000 levels',
    ]),
    ['deep.toml', `a = ${'['.repeat(50_000)}${']'.repeat(50_000)}`, '1,000 levels'],
    ['dotted.toml', `${'a.'.repeat(2000)}a = 1`, '1,000 levels'],
    ['bomb.yaml', `a0: &a0 x\n${laughs.join('\n')}`, '1,000,000 values'],
    ['many-values.toml', `a = [${'1,'.repeat(2_100_000)}]`, '2,000,000'],
    ['huge.toml', { sparse: 17e6 }, '16.0 MB'],
    ['huge.json', { sparse: 130e6 }, '128 MB'],
    ['huge.yaml', { sparse: 60e6 }, '50.0 MB'],
  ].map(([name, content, limit]) => ({ name, content, limit })),
)('$name is past a limit, which is named', ({ name, content, limit }) => {
  const { json, code } = stocktake(['validate', '--json'], {
    cwd: folder({ [name]: content, 'z.json': '{' }),
  });
  expect(json.findings).toMatchObject([
    { path: name, rule: 'limit', message: expect.stringContaining(limit) },
    { path: 'z.json' },
  ]);
  expect(code).toBe(2);
});

test('a pattern that backtracks for ever is given up on, and the next file is checked', () => {
  const cwd = folder({ ...BACKTRACKING, 'b.json': '1' });
  expect(stocktake(['validate', '--schema', 's', '--json'], { cwd }).json.findings).toMatchObject([
    { rule: 'limit' },
    { rule: 'schema' },
  ]);
});

test.each([
  ['a.json', `${'['.repeat(1000)}${']'.repeat(1000)}`],
  ['a.yaml', `${'['.repeat(1000)}${']'.repeat(1000)}`],
  ['a.toml', `a = ${'['.repeat(999)}${']'.repeat(999)}`],
])('%s may nest as deeply as the limit says, under a schema that follows it down', (name, text) => {
  const s = '{"items": {"$ref": "#"}, "additionalProperties": {"$ref": "#"}}';
  expect(validate({ s, [name]: text }, '--schema', 's').json).toMatchObject({
    ok: true,
    files_with_schema: 1,
  });
});

test('a TOML file of small tables, as large as the limit allows, is checked', () => {
  const text = Array.from({ length: 880_000 }, (_, index) => `[t${index}]\na = 1\n\n`).join('');
  expect(validate({ 'a.toml': text }).json).toMatchObject({ ok: true, files_checked: 1 });
});

test('a string of millions of escapes does not take the run down', () => {
  const files = {
    'a.toml': `a = "${'x\\n'.repeat(3e6)}" # stocktake-ignore $schema\n`,
    'z.json': '{',
  };
  expect(validate(files).json.findings.at(-1)).toMatchObject({ path: 'z.json' });
});

test('counting stops in a list of two million wrong items, and the output says so', () => {
  const files = { s: '{"items": {"type": "string"}}', 'a.json': `[${'1,'.repeat(2e6)}1]` };
  const { findings } = validate(files, '--schema', 's').json;
  expect([findings.length, findings.at(-1).message]).toEqual([
    101,
    expect.stringContaining('stopped counting'),
  ]);
});

test.each([
  [
    'a modeline with "file://./"',
    { 'a.yml': '# yaml-language-server: $schema=file://./s.json\na: 1\n' },
  ],
  ['a schema that is stdin', { 'a.json': '{"$schema": "/dev/fd/0"}' }],
  ['a schema that never ends', { 'a.json': '{"$schema": "/dev/zero"}' }],
  ['a schema that refers only to itself', { 'a.json': '{"$schema": "s"}', s: '{"$ref": "#"}' }],
  [
    'a schema of nested aliases',
    { 'a.json': '{"$schema": ".git/s.yml"}', '.git/s.yml': `a0: &a0 x\n${laughs.join('\n')}` },
  ],
])('%s is one finding, and the other files are checked', async (_, files) => {
  // Stdin stays open, as a terminal's does.
  const { json, code } = await start(['validate', '--json'], {
    cwd: folder({ ...files, 'z.json': '{' }),
  }).ended;
  expect([json.findings.length, json.findings.at(-1).path, code]).toEqual([2, 'z.json', 2]);
});

test("a backtracking expression in a project's naming rule is given up on, and fails the run", () => {
  const { json, code } = validate({
    'stocktake.config.toml': '[validate]\nnaming = ["*.txt=/^(a+)+$/"]\n',
    [`${'a'.repeat(60)}!.txt`]: '',
  });
  expect([json.errors, code]).toEqual([
    [expect.objectContaining({ message: expect.stringMatching(/naming.*limit/) })],
    1,
  ]);
});

test('an ignore pattern that would take for ever on a deep path is an error', () => {
  const { json, code } = validate({
    '.gitignore': `${'**/a/'.repeat(15)}b\n`,
    [`${'a/'.repeat(60)}c.json`]: '1',
  });
  expect([json.errors[0].code, code]).toEqual(['costly_pattern', 1]);
});

describe('on Linux', () => {
  needs('linux');
  const childrenOf = (pid) =>
    spawnSync('cat', [`/proc/${pid}/task/${pid}/children`])
      .stdout.toString()
      .trim();
  const statOf = (pid) => spawnSync('cat', [`/proc/${pid}/stat`]).stdout.toString();
  const isRunning = (pid) => /\) [RS] /.test(statOf(pid));
  /** The processor time that it has used, in hundredths of a second. */
  const ticksOf = (pid) => Number(statOf(pid).split(') ').at(-1).split(' ')[11]);

  test.each([
    ['SIGTERM', 143],
    ['SIGINT', 130],
    ['SIGKILL', 'SIGKILL'],
  ])('%s ends a match that is stuck, and leaves no process behind', async (signal, expected) => {
    const { child, ended } = start(['validate', '--schema', 's', '-v'], {
      cwd: folder(BACKTRACKING),
    });
    await new Promise((resume) =>
      child.stderr.on('data', (text) => text.includes('compiling') && resume()),
    );
    const checker = childrenOf(child.pid);
    const ticksBefore = ticksOf(checker);
    // Compiling so small a schema takes far less, so the rest has gone into the match.
    await until(() => ticksOf(checker) - ticksBefore >= 40, 'the match to get stuck');
    expect(isRunning(checker)).toBe(true);
    child.kill(signal);
    expect(await ended).toMatchObject({ code: expected, stdout: '' });
    await until(() => !isRunning(checker));
  });

  test('each unreadable folder is one error', () => {
    const cwd = folder(many(3000, (index) => [`${index}/`, '']));
    for (let index = 0; index < 3000; index++) {
      chmodSync(join(cwd, String(index)), 0);
    }
    const { json, code } = stocktake(['validate', '--json'], { cwd, unprivileged: true });
    expect([json.errors.length, code]).toEqual([3000, 1]);
  });
});
