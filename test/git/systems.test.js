// Git as other people have it: missing, old, strict, or on a file system that ignores case.
import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findProgram } from '../../src/files/programs.ts';
import { folder, put, read } from '../support/files.js';
import { cloneOf, commit, git, repository } from '../support/git.js';
import { needs } from '../support/needs.js';
import { entriesOf, shell, stocktake } from '../support/run.js';

needs('posix', 'git');
const GIT = findProgram('git', process.env);
/** Git's own switch for trying the check of the owner. */
const OTHER_OWNER = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };

function writeProgram(place, name, script) {
  put(place, { [name]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(place, name), 0o755);
  return place;
}

describe('a program in the working or the scanned folder', () => {
  test.each(['.:', ':', 'bin:'])('is not run, although the PATH starts with "%s"', (start) => {
    const cwd = repository({ 'a.json': '{}' });
    const mark = join(folder(), 'ran');
    for (const name of ['git', 'bin/git', 'bash', 'bin/bash', 'grep', 'bin/grep']) {
      writeProgram(cwd, name, `: > '${mark}'`);
    }

    const options = { cwd, env: { PATH: start + process.env.PATH } };
    const codes = [
      'scan --gitignore',
      'report --since HEAD',
      'validate --changed-since HEAD',
      'autocomplete install bash',
    ].map((line) => stocktake(line.split(' '), options).code);
    expect([codes, existsSync(mark)]).toEqual([[0, 0, 0, 0], false]);
  });

  test('does not stand in for a git that is missing', () => {
    const cwd = writeProgram(repository({ a: 1 }), 'git', ': > ran');
    const { json } = stocktake(['report', 'git:HEAD', '--json'], { cwd, env: { PATH: '' } });
    expect(json.error).toMatchObject({
      message: expect.stringContaining('git is not installed'),
      hint: expect.stringContaining('install git 2.30 or later'),
    });
    expect(existsSync(join(cwd, 'ran'))).toBe(false);
  });
});

describe('a repository of another owner', () => {
  test('is refused with a cure that can be pasted', () => {
    const cwd = join(folder(), "it's mine");
    git(folder(), ['clone', '--quiet', repository({ a: 5 }), cwd]);
    const options = { cwd, home: folder(), env: OTHER_OWNER };
    const report = () => stocktake(['report', 'git:HEAD', '--json'], options).json;

    const [cure] = /git config --global --add safe\.directory .*/.exec(report().error.hint);
    shell(cure, options);
    expect(report().total_bytes).toBe(5);
  });
});

describe('with safe.bareRepository=explicit', () => {
  const report = (cwd, env) => {
    const home = folder({ '.gitconfig': '[safe]\nbareRepository = explicit\n' });
    return stocktake(['report', 'git:HEAD', '--json'], { cwd, home, env }).json;
  };

  test.each([
    ['a bare clone', (root) => cloneOf(root, '--bare')],
    ['a .git folder', (root) => join(root, '.git')],
    ['a work tree', (root) => root],
  ])('%s is read, unless it is of another owner', (_, choose) => {
    const cwd = choose(repository({ a: 5 }));
    expect(report(cwd).total_bytes).toBe(5);
    expect(report(cwd, OTHER_OWNER).error.hint).toContain(`safe.directory ${cwd}`);
  });
});

describe('the version of git', () => {
  /** A git that lists its calls, and that fails at those which hold `unknown`. */
  function fakeGit(version, unknown) {
    const place = folder();
    const script = `echo "$*" >> '${place}/calls'
case "$*" in
  --version) echo 'git version ${version}' ;;
  *${unknown}*) exit 1 ;;
  *) exec '${GIT}' "$@" ;;
esac`;
    writeProgram(place, 'git', script);
    return { env: { PATH: `${place}:${process.env.PATH}` }, calls: () => read(place, 'calls') };
  }

  test.each([
    ['2.25.1', 'rev-parse', 'validate --changed-since HEAD'],
    ['1.8.3.1', 'cat-file', 'report --since HEAD'],
    ['2.9.5 (Apple Git-1)', 'rev-list', 'report --trend'],
  ])('%s is named when it fails at %s', (version, unknown, line) => {
    const { env } = fakeGit(version, unknown);
    const { code, stderr } = stocktake(line.split(' '), { cwd: repository({ a: 1 }), env });
    expect([code, stderr]).toEqual([1, expect.stringContaining(`git ${version.slice(0, 5)}`)]);
    expect(stderr).toContain('is older than 2.30');
  });

  test.each(['2.30.0', '2.100.1.windows.1', '3.0.0'])('%s is not blamed', (version) => {
    const { env } = fakeGit(version, 'rev-list');
    const { code, stderr } = stocktake(['report', '--trend'], { cwd: repository({ a: 1 }), env });
    expect([code, stderr.includes('older')]).toEqual([1, false]);
  });

  test('is not asked for while all goes well', () => {
    const { env, calls } = fakeGit('2.39.0', 'nothing-at-all');
    const cwd = repository({ 'a.json': '{}' });
    for (const line of ['scan --gitignore', 'validate --changed-since HEAD', 'report git:HEAD']) {
      expect(stocktake(line.split(' '), { cwd, env }).code).toBe(0);
    }
    expect(calls()).not.toContain('--version');
  });
});

describe.each(['true', 'false'])('with core.ignorecase=%s', (setting) => {
  function createRepository() {
    const root = repository();
    git(root, ['config', 'core.ignorecase', setting]);
    return root;
  }

  function listSet(root, attribute, paths) {
    const lines = git(root, ['-c', 'core.quotepath=off', 'check-attr', attribute, ...paths]);
    return paths.filter((path) => !lines.includes(`${path}: ${attribute}: unspecified`));
  }

  test('a file is in LFS if git says so', () => {
    const cwd = createRepository();
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${'a'.repeat(64)}\nsize 5000\n`;
    commit(cwd, { '.gitattributes': '*.jpg filter=lfs\n', 'IMG.JPG': pointer });
    const isInLfs = listSet(cwd, 'filter', ['IMG.JPG']).length > 0;

    const { rows } = stocktake(['report', 'git:HEAD', '--by', 'file', '--json'], { cwd }).json;
    expect(isInLfs).toBe(setting === 'true');
    expect(rows[0]).toMatchObject({ name: 'IMG.JPG', bytes: isInLfs ? 5000 : pointer.length });
  });

  test('attributes match as for git, on disk, in a linked work tree and in a revision', () => {
    const root = createRepository();
    const patterns = ['*.gen.js', 'OUT/**', '[A-C]1.js', '[a-c]2.js', '[B]3.js', 'é*', '/Top.js'];
    const paths = ['A.GEN.js', 'Out/x.js', 'b1.js', 'B2.js', 'B3.js', 'É.js', '㩀.js', 'top.js'];
    paths.push('Lib/In/y.js', 'Local.js');
    commit(root, {
      '.gitattributes': patterns.map((pattern) => `${pattern} linguist-generated\n`).join(''),
      'Lib/.gitattributes': 'in/Y.js linguist-generated\n',
      '.git/info/attributes': 'local.js linguist-generated\nb1.js linguist-generated\n',
      ...Object.fromEntries(paths.map((path) => [path, 'run();\n'])),
    });
    const linked = join(folder(), 'linked');
    git(root, ['worktree', 'add', '--quiet', linked]);
    const expected = listSet(root, 'linguist-generated', paths).sort();

    for (const cwd of [root, linked]) {
      const generated = entriesOf(cwd, '--lines', '--gitignore').filter((one) => one.generated);
      expect(generated.map(({ path }) => path).sort()).toEqual(expected);
    }
    const { json } = stocktake(['report', 'git:HEAD', '--lines', '--json'], { cwd: root });
    expect(json.source_lines).toBe(paths.length - expected.length);
  });
});
