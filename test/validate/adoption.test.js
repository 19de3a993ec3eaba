import { execFileSync } from 'node:child_process';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, environment, stocktake } from '../support/run.js';
import { findingsIn, resultOf } from '../support/findings.js';

const FILE = 'stocktake-suppressions.json';
const NUMBERS = '{"additionalProperties": {"type": "integer"}}';
const MODELINE = '# yaml-language-server: $schema=s\n';

function project(files) {
  const cwd = folder(files);
  const validate = (...words) => stocktake(['validate', ...words], { cwd });
  const found = (...words) =>
    validate('--json', ...words).json.findings.map(({ path, line }) =>
      [path, line].filter(Boolean).join(':'),
    );
  return { cwd, validate, found };
}

describe('suppressions', () => {
  const FILES = { s: NUMBERS, 'a.yml': `${MODELINE}a: x\n`, 'sub/b.json': '{', 'aux.txt': '' };

  test("--suppress-all records today's findings, and later runs count them", () => {
    const { validate } = project(FILES);
    expect([validate().code, validate('--suppress-all').code]).toEqual([2, 0]);
    expect(validate('--strict')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('3 findings were suppressed'),
    });
  });

  test('a record survives lines moving, and hides no new finding in its file', () => {
    const { cwd, validate, found } = project(FILES);
    validate('--suppress-all');
    put(cwd, { 'a.yml': `${MODELINE}b: y\n\nc: 1\na: x\n` });
    expect(found()).toEqual(['a.yml:2']);
    put(cwd, { 'a.yml': `${MODELINE}b: y\n` });
    expect(found()).toEqual(['a.yml:2']);
  });

  test('a file of version 1, with a schema cache of version 1, still covers its findings', () => {
    const { validate } = project({
      'app.yml':
        '$schema: https://schemas.example/app.json\nports: [1, high]\nextra: 1\nextra: 2\n',
      'bad.json': '{"a": }\n',
      'a.tmp': '',
      [FILE]: read(ROOT, 'test/fixtures/suppressions-v1.json'),
    });
    const cache = join(ROOT, 'test/fixtures/schema-cache-v1');
    expect(validate('--schema-cache', cache, '--forbid', '*.tmp', '--json').json).toMatchObject({
      ok: true,
      suppressed: 6,
    });
  });

  test('a file whose syntax error is suppressed is said not to have been checked', () => {
    const { validate } = project({ 'b.json': '{' });
    validate('--suppress-all');
    expect(validate('--json').json).toMatchObject({
      ok: true,
      files_checked: 0,
      files: [{ state: 'unchecked' }],
    });
  });

  test('pruning drops what is mended or gone, and keeps what the run did not look at', () => {
    const { cwd, validate } = project(FILES);
    const recorded = () => Object.keys(JSON.parse(read(cwd, FILE)).suppressions);
    validate('--suppress-all');
    put(cwd, { 'a.yml': `${MODELINE}a: 1\n` });
    validate('sub', '--prune-suppressions');
    expect(recorded()).toEqual(['a.yml', 'aux.txt', 'sub/b.json']);
    rmSync(join(cwd, 'aux.txt'));
    expect(validate().stdout).toContain('2 suppressions are no longer needed');
    validate('--prune-suppressions');
    expect(recorded()).toEqual(['sub/b.json']);
  });

  test("a project's config can name the file, from any subfolder, but cannot have it written", () => {
    const config =
      '[validate]\nsuppressions = "known.json"\nsuppress-all = true\nprune-suppressions = true\n';
    const { cwd, validate } = project({ ...FILES, 'stocktake.config.toml': config });
    expect(validate().stderr).toMatch(
      /ignored "validate.suppress-all"[^]*ignored "validate.prune-suppressions"/,
    );
    expect(existsSync(join(cwd, 'known.json'))).toBe(false);
    validate('--suppress-all');
    expect(stocktake(['validate'], { cwd: join(cwd, 'sub') }).code).toBe(0);
  });

  test.each([
    ['<<<<<<< ours\n{}', 'merge conflict'],
    ['{"version": 2, "suppressions": {}}', 'newer than this program'],
    ['{"version": 1, "suppressions": {"a": 1}}', 'paths, then rules, then counts'],
  ])('a file that holds %j is refused, and left as it is', (content, reason) => {
    const { cwd, validate } = project({ ...FILES, [FILE]: content });
    expect(validate('--suppress-all')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(reason),
    });
    expect(read(cwd, FILE)).toBe(content);
  });
});

describe('a stocktake-ignore comment', () => {
  test.each([
    ['a.yml', 'a: x # stocktake-ignore\nb: y\n', [2]],
    ['a.yml', '# stocktake-ignore schema -- for the old client\na: x\nb: y\n', [3]],
    ['a.yml', 'a: x # stocktake-ignore syntax\n', [1]],
    ['a.yml', 'a: "# stocktake-ignore"\nb: |\n  # stocktake-ignore\nc: x\n', [1, 2, 4]],
    ['a.toml', 'a = "x" # stocktake-ignore\nb = "# stocktake-ignore"\n', [2]],
    [
      'a.jsonc',
      '{\n// stocktake-ignore\n"a": "x",\n"b": "y", /* stocktake-ignore */\n"c": "z"}',
      [5],
    ],
  ])('in %s holding %j leaves the findings of lines %j', async (name, content, lines) => {
    const { findings } = await resultOf({ s: NUMBERS, [name]: content }, '--schema', 's');
    expect(findings.map(({ line }) => line)).toEqual(lines);
  });

  test('is counted', async () => {
    expect(
      await resultOf({ 'a.yml': 'a: 1\na: 2 # stocktake-ignore duplicate-key\n' }),
    ).toMatchObject({ code: 0, suppressed: 1 });
  });
});

describe('files that a hook names', () => {
  const files = { 'vendor/a.json': '{', 'notes.txt': '', 'b.tmp': '', 'c.json': '{' };
  const named = [...Object.keys(files), '--exclude', 'vendor', '--forbid', '*.tmp'];
  const paths = (findings) => findings.map((finding) => /^[^: ]+/.exec(finding)[0]);

  test('are excluded only with --force-exclude, and those of other kinds still meet the rules', async () => {
    expect(paths(await findingsIn(files, ...named, '--ignore-unknown'))).toEqual([
      'b.tmp',
      'c.json',
      'vendor/a.json',
    ]);
    expect(paths(await findingsIn(files, ...named, '--ignore-unknown', '--force-exclude'))).toEqual(
      ['b.tmp', 'c.json'],
    );
  });

  test("take both switches from a project's config", () => {
    const config =
      '[validate]\nexclude = ["vendor"]\nforce-exclude = true\nignore-unknown = true\n';
    const { validate } = project({ ...files, 'stocktake.config.toml': config });
    expect(validate('vendor/a.json', 'notes.txt')).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('--changed-since', () => {
  needs('git');

  function repository() {
    const made = project({
      'old.json': '{',
      'old.tmp': '',
      'edited.json': '1',
      'sub/committed.json': '1',
      'gone.json': '1',
    });
    const identity = ['-c', 'user.name=a', '-c', 'user.email=a@example.invalid'];
    const git = (...words) =>
      execFileSync('git', [...identity, ...words], { cwd: made.cwd, env: environment() });
    git('init', '-q', '-b', 'main');
    git('add', '.');
    git('commit', '-qm', 'one');
    git('tag', 'first');
    put(made.cwd, { 'sub/committed.json': '{' });
    git('rm', '-q', 'gone.json');
    git('commit', '-qam', 'two');
    put(made.cwd, { 'edited.json': '{', 'new.json': '{', 'new.tmp': '' });
    return made;
  }

  test('checks what was committed, edited or added since, and says so', () => {
    const { cwd, validate, found } = repository();
    expect(found('--changed-since', 'first', '--forbid', '*.tmp')).toEqual([
      'edited.json:1',
      'new.json:1',
      'new.tmp',
      'sub/committed.json:1',
    ]);
    expect(validate('--changed-since', 'HEAD').stdout).toContain(
      'only what differs from HEAD was checked',
    );
    const fromSub = (revision) =>
      stocktake(['validate', '--changed-since', revision], { cwd: join(cwd, 'sub') }).code;
    expect([fromSub('first'), fromSub('HEAD')]).toEqual([2, 0]);
  });

  test('refuses what is no revision, and a folder that is no repository', () => {
    const { cwd, validate } = repository();
    for (const revision of ['nowhere', '--output=written']) {
      expect(validate(`--changed-since=${revision}`, '--json').json.error.code).toBe(
        'unknown_revision',
      );
    }
    expect(existsSync(join(cwd, 'written'))).toBe(false);
    expect(project({}).validate('--changed-since', 'HEAD', '--json').json.error.code).toBe(
      'not_a_repository',
    );
  });
});
