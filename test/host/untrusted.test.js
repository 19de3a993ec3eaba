import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { BIN, environment, start, stocktake, until } from '../support/run.js';

describe("a repository's git config", () => {
  needs('git', 'posix');

  function repository(files) {
    const cwd = folder(files);
    const identity = ['-c', 'user.name=a', '-c', 'user.email=a@example.invalid'];
    const git = (...words) =>
      execFileSync('git', [...identity, ...words], { cwd, env: environment(), stdio: 'pipe' })
        .toString()
        .trim();
    git('init', '-q');
    git('add', '.');
    git('commit', '-qm', 'one');
    return { cwd, git, marker: join(folder(), 'ran') };
  }

  test('starts no helper to fetch a missing .gitignore', () => {
    const { cwd, git, marker } = repository({ '.gitignore': '*.log\n', 'a.json': '1' });
    const blob = git('rev-parse', 'HEAD:.gitignore');
    git('update-index', '--skip-worktree', '.gitignore');
    rmSync(join(cwd, '.gitignore'));
    rmSync(join(cwd, '.git/objects', blob.slice(0, 2), blob.slice(2)));
    git('config', 'remote.origin.url', folder());
    git('config', 'remote.origin.promisor', 'true');
    git('config', 'remote.origin.uploadpack', `touch ${marker}; false`);

    for (const words of [
      ['scan', '--gitignore'],
      ['validate'],
      ['validate', '--changed-since', 'HEAD'],
    ]) {
      expect([stocktake(words, { cwd }).code, existsSync(marker)]).toEqual([0, false]);
    }
    // Git by itself does fall for it.
    expect(() => git('cat-file', '-p', blob)).toThrow();
    expect(existsSync(marker)).toBe(true);
  });

  test('runs no filter and no file monitor for --changed-since', () => {
    const { cwd, git, marker } = repository({ '.gitattributes': '* filter=x\n', 'a.json': '1' });
    git('config', 'filter.x.clean', `touch ${marker}; cat`);
    git('config', 'core.fsmonitor', `touch ${marker}; false`);
    put(cwd, { 'a.json': '{' });
    expect([
      stocktake(['validate', '--changed-since', 'HEAD'], { cwd }).code,
      existsSync(marker),
    ]).toEqual([2, false]);
    git('status');
    expect(existsSync(marker)).toBe(true);
  });

  test('cannot make git wait for ever', () => {
    const { cwd } = repository({ 'a.json': '1' });
    rmSync(join(cwd, '.git/index'));
    execFileSync('mkfifo', [join(cwd, '.git/index')]);
    expect(stocktake(['validate'], { cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('git did not answer in time'),
    });
  });

  describe('that makes git wait', () => {
    needs('timeout', 'pgrep');
    const BEFORE_GIT_TIMES_OUT = 18_000;

    /** A folder that holds such a repository as `inner`. */
    function aroundWaiting() {
      const root = folder({ 'outer.json': '1' });
      const cwd = join(root, 'inner');
      renameSync(repository({ '.gitignore': 'x\n', 'sub/a.json': '1' }).cwd, cwd);
      rmSync(join(cwd, '.git/config'));
      execFileSync('mkfifo', [join(cwd, '.git/config')]);
      put(root, { 'links/to': { link: '../inner' } });
      const gits = () =>
        spawnSync('pgrep', ['-f', `^git .*-C ${root}/`], { encoding: 'utf8' })
          .stdout.split('\n')
          .filter(Boolean);
      return { root, cwd, gits };
    }

    test.each([
      ['SIGTERM', 143, 'scan inner --gitignore'],
      ['SIGHUP', 129, 'scan inner/sub --gitignore -o out.jsonl'],
      ['SIGINT', 130, 'scan ROOT --gitignore'],
      ['SIGTERM', 143, 'scan inner outer.json --gitignore'],
      ['SIGTERM', 143, 'scan links --follow-links --gitignore'],
      ['SIGTERM', 143, 'report inner --gitignore'],
      ['SIGTERM', 143, 'validate inner'],
      ['SIGTERM', 143, 'validate inner --changed-since HEAD'],
      ['SIGTERM', 143, 'validate inner/sub/a.json --changed-since HEAD'],
    ])(
      'is ended by %s, with code %i: %s',
      async (signal, code, line) => {
        const { root, gits } = aroundWaiting();
        const { child, ended } = start(line.replace('ROOT', root).split(' '), { cwd: root });
        await until(() => gits().length > 0);
        child.kill(signal);
        expect(await ended).toMatchObject({
          code,
          stdout: '',
          stderr: expect.not.stringMatching(/git|cannot/),
        });
        await until(() => gits().length === 0);
        expect(readdirSync(root).sort()).toEqual(['inner', 'links', 'outer.json']);
      },
      BEFORE_GIT_TIMES_OUT,
    );

    test.each([['inner'], ['ROOT'], ['inner outer.json']])(
      'is an error if git is killed: scan %s',
      async (paths) => {
        const { root, gits } = aroundWaiting();
        const { ended } = start(
          ['scan', '--gitignore', ...paths.replace('ROOT', root).split(' ')],
          { cwd: root },
        );
        await until(() => gits().length === 2);
        process.kill(Number(gits()[0]), 'SIGKILL');
        expect(await ended).toMatchObject({
          code: 1,
          stderr: expect.stringContaining('git was ended by a signal'),
        });
        await until(() => gits().length === 0);
      },
    );

    test('does not outlast Ctrl+C', () => {
      const { cwd } = aroundWaiting();
      // Like a terminal, timeout signals the whole group.
      const words = [
        '--preserve-status',
        '-sINT',
        '3',
        process.execPath,
        BIN,
        'scan',
        '--gitignore',
      ];
      const { status, stderr } = spawnSync('timeout', words, {
        cwd,
        env: environment(),
        encoding: 'utf8',
      });
      expect([status, stderr]).toEqual([130, expect.not.stringContaining('did not answer')]);
    });
  });
});

describe("a project's config file", () => {
  needs('posix');

  function project(config) {
    const root = folder({
      'other/secret.txt': 'x',
      'other/s': '{"required": ["name"]}',
      'repo/.git/HEAD': '',
      'repo/old/a.txt': 'x',
      'repo/out': { link: '../other' },
      'repo/app/a.json': '{}',
      'repo/app/stocktake.config.toml': config,
    });
    return {
      root,
      run: (...words) => stocktake(words, { cwd: join(root, 'repo/app'), home: root }),
    };
  }

  test.each(['../../other', '../out', '../out/..', '~/other'])(
    'cannot name the source %s, outside its repository',
    (source) => {
      const { stdout, stderr } = project(`[report]\nagainst = ["${source}"]\n`).run(
        'report',
        '.',
        '--by',
        'file',
      );
      expect(stdout).not.toContain('secret');
      expect(stderr).toMatch(/leads outside the project\n.*add --against \S+\n/);
    },
  );

  test('can name one inside, and the flag that is offered for one outside works', () => {
    expect(
      project('[report]\nagainst = ["../old"]\n').run('report', '.', '--by', 'file'),
    ).toMatchObject({
      stdout: expect.stringContaining('a.txt'),
      stderr: '',
    });
    const { run } = project('[report]\nagainst = ["../../other"]\n');
    const flag = /add (--against .*)/.exec(run('report', '.').stderr)[1].split(' ');
    expect(run('report', '.', '--by', 'file', ...flag).stdout).toContain('secret.txt');
  });

  test.each(['baseline', 'schema-cache', 'suppressions'])(
    'cannot put validate.%s outside, and "config set" refuses to',
    (key) => {
      const path = key === 'schema-cache' ? '../../other' : '../../other/s';
      const { run } = project(`[validate]\n${key} = "${path}"\n`);
      expect(run('validate').stderr).toContain(`ignored "validate.${key}"`);
      expect(project('').run('config', 'set', `validate.${key}`, path)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('outside the project'),
      });
    },
  );

  test('can name a schema outside', () => {
    expect(project('[validate]\nschema = "../../other/s"\n').run('validate').stdout).toContain(
      'needs the key "name"',
    );
  });

  test.each([
    ['set', 'scan.top', '1'],
    ['unset', 'scan.top'],
    ['init', '--yes'],
  ])('is not written by "config %s" through a link to outside', (...words) => {
    const { root, run } = project({ link: '../../mine.toml' });
    put(root, { 'mine.toml': '[scan]\ntop = 5\n' });
    expect(run('config', ...words)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('link to a file outside'),
    });
    expect(read(root, 'mine.toml')).toBe('[scan]\ntop = 5\n');
  });
});

test.each([
  [['scan', '--gitignore'], /^warning: .*r\d+": git is not installed\n {2}hint: .*\n$/],
  [['validate'], /^$/],
])('%s of many repositories says once at most that there is no git', (words, stderr) => {
  const files = Array.from({ length: 12 }, (_, at) => [
    [`r${at}/.git/HEAD`, ''],
    [`r${at}/a.json`, '1'],
  ]);
  const cwd = folder(Object.fromEntries(files.flat()));
  expect(stocktake(words, { cwd, env: { PATH: folder() } })).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(stderr),
  });
});
