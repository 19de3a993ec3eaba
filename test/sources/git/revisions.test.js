import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../../support/files.js';
import { cloneOf, commit, git, repository } from '../../support/git.js';
import { needs } from '../../support/needs.js';
import { homeWith, plugin } from '../../support/plugin.js';
import { shell, start, stocktake, until } from '../../support/run.js';

needs('posix', 'git');

const report = (cwd, ...words) => stocktake(['report', ...words], { cwd });
const rowsIn = (cwd, ...words) =>
  report(cwd, ...words, '--json').json.rows.map(({ name, status, bytes_delta: delta, from }) =>
    [status, name, delta, from].filter((part) => part !== undefined).join(' '),
  );
const sizesIn = (cwd, ...words) =>
  Object.fromEntries(
    report(cwd, ...words, '--by', 'file', '--json').json.rows.map((row) => [row.name, row.bytes]),
  );
const JANUARY = { date: '2020-01-10T12:00:00Z' };
const MARCH = { date: '2020-03-10T12:00:00Z' };

describe('git:REV', () => {
  test('gives every view, and changes nothing in the repository', () => {
    const root = repository(
      { 'a/x.js': 'one();\n', 'b/x.js': 'one();\n' },
      { ...JANUARY, author: 'First' },
    );
    const id = commit(root, { 'c.py': '# c\ntwo()\n' }, { ...MARCH, author: 'Second' });
    const state = () => shell('find . -type f -printf "%p %T@ %s\\n" | sort', { cwd: root }).stdout;
    const before = state();
    const rows = (by) => report(root, 'git:main', '--by', by, '--json').json.rows;
    expect(rows('language')).toMatchObject([
      { name: 'JavaScript', code: 2 },
      { name: 'Python', comment: 1 },
    ]);
    expect(rows('duplicates')).toMatchObject([{ type: 'dir', paths: ['a', 'b'], wasted_bytes: 7 }]);
    expect(rows('owner')).toMatchObject([
      { name: 'First', files: 2 },
      { name: 'Second', files: 1 },
    ]);
    expect(rows('age')).toMatchObject([
      { name: 'under a day', files: 1 },
      { name: '1 to 6 months', files: 2 },
    ]);
    expect(sizesIn(root, 'git:main', '--modified-after', '2020-02-01')).toEqual({ 'c.py': 10 });
    expect(report(root, 'git:main', '--json').json).toMatchObject({
      commit: id,
      total_bytes: 24,
      disk_bytes: null,
    });
    expect(report(root, 'git:main', '--format', 'html').stdout).toContain('"name":"c.py"');
    expect(report(root, 'git:main').stdout).not.toContain('on disk');
    expect(report(root, 'git:main', '--disk-usage')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('--disk-usage'),
    });
    expect(rowsIn(root, '--since', 'HEAD~1')).toEqual(['added c.py 10']);
    expect(state()).toBe(before);
  });

  test('is the folder in question: a subfolder, each of several, or one that was not there', () => {
    const root = repository({ 'a/x': 10, 'b/y': 20, top: 1 });
    put(root, { 'a/x': 15, 'b/y': 27, 'new/z': 3, top: 100 });
    expect(sizesIn(join(root, 'a'), 'git:HEAD')).toEqual({ x: 10 });
    expect(rowsIn(root, 'a', '--against', 'git:HEAD')).toEqual(['changed x 5']);
    expect(rowsIn(folder(), join(root, 'b'), '--since', 'HEAD')).toEqual(['changed y 7']);
    expect(rowsIn(root, 'a', 'b', '--since', 'HEAD')).toEqual(['changed b/y 7', 'changed a/x 5']);
    expect(rowsIn(root, 'a', 'b', '--against', 'git:HEAD')).toEqual([
      'changed b/y 7',
      'changed a/x 5',
    ]);
    expect(rowsIn(root, 'new', '--since', 'HEAD')).toEqual(['added z 3']);
    expect(rowsIn(root, 'git:HEAD', '--against', 'a')).toEqual(['changed x -5']);
    expect(rowsIn(root, '--since', 'HEAD', '--exclude', 'top', '--under', 'a')).toEqual([
      'changed a/x 5',
    ]);
  });

  test('works in a bare repository, a linked work tree and a sparse checkout', () => {
    const root = repository({ 'a/x': 10, 'b/y': 1 });
    commit(root, { 'a/x': 30 });
    expect(rowsIn(cloneOf(root, '--bare'), '--since', 'HEAD~1')).toEqual(['changed a/x 20']);
    const linked = join(folder(), 'linked');
    git(root, ['worktree', 'add', '--quiet', '--detach', linked, 'HEAD~1']);
    expect(sizesIn(linked, 'git:HEAD')).toEqual({ 'a/x': 10, 'b/y': 1 });
    expect(rowsIn(linked, '--since', 'HEAD')).toEqual([]);
    git(root, ['sparse-checkout', 'set', 'b']);
    expect(existsSync(join(root, 'a'))).toBe(false);
    expect(rowsIn(root, '--since', 'HEAD')).toEqual([]);
  });

  test('works with SHA-256 ids', () => {
    const root = folder();
    git(root, ['init', '--quiet', '--object-format=sha256']);
    commit(root, { 'a/x': 'some text' });
    renameSync(join(root, 'a/x'), join(root, 'a/y'));
    expect(rowsIn(root, '--since', 'HEAD')).toEqual(['moved a/y 0 a/x']);
  });

  test('does not look into submodules, and says so', () => {
    const root = repository({ x: 1 });
    git(root, ['submodule', '--quiet', 'add', repository({ inner: 500 }), 'lib']);
    commit(root);
    expect(report(root, 'git:HEAD', '--json').json.skipped).toEqual([
      { path: 'lib', reason: 'submodule' },
    ]);
    expect(report(root, '--since', 'HEAD').stdout).toMatch(
      /submodules are not looked into\nnothing changed/,
    );
    expect(sizesIn(join(root, 'lib'), 'git:HEAD')).toEqual({ inner: 500 });
  });

  describe('with names that are not UTF-8', () => {
    needs('linux');
    test('keeps their bytes', () => {
      const root = repository();
      const path = Buffer.concat([Buffer.from(`${root}/caf`), Buffer.of(0xe9)]);
      writeFileSync(path, 'abc');
      commit(root);
      expect(report(root, 'git:HEAD', '--by', 'file', '--json').json.rows).toMatchObject([
        { name: 'caf\\xE9', name_base64: 'Y2Fm6Q==' },
      ]);
      writeFileSync(path, 'abcde');
      expect(rowsIn(root, '--since', 'HEAD')).toEqual(['changed caf\\xE9 2']);
    });
  });

  test('counts a file in Git LFS at its full size, whether or not it has been fetched', () => {
    const film = 'x'.repeat(5000);
    const sha256 = createHash('sha256').update(film).digest('hex');
    const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${sha256}\nsize 5000\n`;
    const root = repository({
      '.gitattributes': '*.mp4 filter=lfs -text\n',
      'a.mp4': pointer,
      'about.txt': pointer,
    });
    expect(sizesIn(root, 'git:HEAD')).toMatchObject({ 'a.mp4': 5000, 'about.txt': pointer.length });
    expect(report(root, '--since', 'HEAD').stdout).toMatch(
      /Git LFS count at their full size\nnothing changed/,
    );
    put(root, { 'a.mp4': film });
    expect(rowsIn(root, '--since', 'HEAD')).toEqual([]);
    put(root, { 'a.mp4': 7000 });
    expect(rowsIn(root, '--since', 'HEAD')).toEqual(['changed a.mp4 2000']);
  });

  test('a file of that name wins', () => {
    const root = repository({ x: 1 });
    put(root, { 'git:main/other': 7 });
    expect(sizesIn(root, 'git:main')).toEqual({ other: 7 });
  });

  test('a revision is never an option', () => {
    const root = repository({ x: 1 });
    for (const words of [
      ['git:--output=made'],
      ['--since=--output=made'],
      ['--trend', '--since=--all'],
      ['git:HEAD\nHEAD'],
      ['git:'],
    ]) {
      expect(report(root, ...words, '--json').json.error.code, words.join()).toBe(
        'unknown_revision',
      );
    }
    expect(existsSync(join(root, 'made'))).toBe(false);
  });

  test('a tree that lists itself out into billions of files is refused', () => {
    const root = repository({ x: 1 });
    let item = `100644 blob ${git(root, ['rev-parse', 'HEAD:x'])}`;
    for (let level = 0; level < 12; level++) {
      const input = [...'0123456789'].map((name) => `${item}\t${name}\n`).join('');
      item = `040000 tree ${git(root, ['mktree'], { input })}`;
    }
    const id = git(root, ['commit-tree', '-m', 'Many', item.split(' ')[2]]);
    expect(report(root, `git:${id}`)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('more than 5,000,000'),
    });
  });
});

describe('beside a revision, a folder', () => {
  test('is what git would commit', () => {
    const root = repository({ '.gitignore': '*.log\n', kept: 5, 'was/x': 5, gone: 9 });
    put(root, {
      'a.log': 900,
      'empty/': '',
      'staged.txt': 2,
      'untracked.txt': 3,
      twin: { same: 'untracked.txt' },
    });
    git(root, ['add', 'staged.txt']);
    rmSync(join(root, 'gone'));
    rmSync(join(root, 'was'), { recursive: true });
    put(root, { was: { link: folder({ x: 5000 }).padEnd(100, '/') } });
    spawnSync('mkfifo', [join(root, 'pipe')]);
    expect(rowsIn(root, '--since', 'HEAD', '--by', 'file').sort()).toEqual([
      'added staged.txt 2',
      'added twin 3',
      'added untracked.txt 3',
      'added was 100',
      'removed gone -9',
      'removed was/x -5',
    ]);
    report(root, '--since', 'HEAD', '-o', 'out.json');
    expect(read(root, 'out.json')).not.toContain('out.json');
  });

  test('shows no change for line ends that git would not commit', () => {
    const root = repository({
      '.gitattributes': '*.bat eol=crlf\n*.sh text\n',
      'a.bat': 'a\nb\n',
      'b.sh': 'a\r\nb\r\n',
    });
    expect(sizesIn(root, 'git:HEAD')).toMatchObject({ 'a.bat': 6, 'b.sh': 4 });
    expect(rowsIn(root, '--since', 'HEAD')).toEqual([]);
    put(root, { 'a.bat': 'a\r\nb\r\n', 'b.sh': 'a\nb\n' });
    expect(rowsIn(root, '--since', 'HEAD')).toEqual([]);
  });

  test('has its moves known by content', () => {
    const root = repository({
      'a/index.js': 'one',
      'a/small.js': 'moves',
      'a/stays': 1,
      'b/stays': 2,
      same: 'abc',
    });
    renameSync(join(root, 'a/small.js'), join(root, 'b/renamed.js'));
    rmSync(join(root, 'a/index.js'));
    put(root, { 'b/index.js': 'two', same: 'xyz' });
    expect(rowsIn(root, '--since', 'HEAD')).toEqual([
      'removed a/index.js -3',
      'added b/index.js 3',
      'moved b/renamed.js 0 a/small.js',
      'changed same 0',
    ]);
  });

  test('says no more than its rows can show', () => {
    const root = put(repository({ 'd/e': 'aaa', 'a.toml': 'a = 1\n', 'a.js': 'a\n' }), {
      'd/e': 'bbb',
    });
    expect(report(root, '--since', 'HEAD', '--by', 'dir').stdout).toContain('no total changed');
    put(root, { 'a.toml': 'a = 1\n'.repeat(78), 'a.js': 'a\nb\nc\n', 'new/x': 1 });
    expect(rowsIn(root, '--since', 'HEAD', '--include', '*.js')).toEqual(['changed a.js 4']);
    expect(report(root, '--since', 'HEAD', '--lines').stdout).toContain('+2 lines of code');
    expect(report(root, '--since', 'HEAD', '--by', 'language').stdout).not.toContain('+77');
  });

  test('names what cannot be read', () => {
    const root = repository({ x: 1 });
    put(root, { 'locked/secret': 5 });
    chmodSync(join(root, 'locked'), 0);
    const result = stocktake(['report', '--since', 'HEAD'], { cwd: root, unprivileged: true });
    expect(result).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('INCOMPLETE'),
      stderr: expect.stringContaining('"locked"'),
    });
  });

  test('that git ignores is refused, not called unchanged', () => {
    const root = put(repository({ '.gitignore': 'dist\n' }), { 'dist/app.js': 500 });
    const baseline = ['validate', 'dist', '--baseline', 'git:HEAD', '--max-growth', '1%'];
    for (const words of [['report', 'dist', '--since', 'HEAD'], baseline]) {
      expect(stocktake(words, { cwd: root })).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('git tracks no file'),
      });
    }
  });

  test("runs nothing that the repository's config names", () => {
    const root = repository({ '.gitattributes': '* filter=x diff=x\n', a: 'one' });
    const run = `touch ${root}/ran`;
    for (const key of [
      'filter.x.clean',
      'filter.x.smudge',
      'diff.x.textconv',
      'diff.external',
      'core.fsmonitor',
      'core.pager',
      'gpg.program',
    ]) {
      git(root, ['config', key, run]);
    }
    git(root, ['config', 'log.showSignature', 'true']);
    utimesSync(join(root, 'a'), 1e9, 1e9);
    const result = report(root, '--since', 'HEAD', '--by', 'owner');
    expect(result).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("git's filters are not run"),
    });
    put(root, { a: 'edited' });
    expect(report(root, '--since', 'HEAD').stdout).toContain('an edited file has a git filter');
    expect(existsSync(join(root, 'ran'))).toBe(false);
  });

  test('can be stopped while git waits on a pipe', async () => {
    const root = repository({ 'a/x': 1 });
    spawnSync('mkfifo', [join(root, 'a/.gitignore')]);
    const { child, ended } = start(['report', '--since', 'HEAD'], { cwd: root });
    const isWaiting = () => spawnSync('pgrep', ['-f', `${root} .*ls-files`]).status === 0;
    await until(isWaiting);
    child.kill('SIGTERM');
    expect((await ended).code).toBe(143);
    await until(() => !isWaiting());
  });
});

describe('--since', () => {
  const history = () => {
    const root = repository({ x: 10 }, JANUARY);
    commit(root, { x: 30 }, MARCH);
    commit(root, { x: 70 });
    return root;
  };

  test('a date or an age is the last commit by then, and the report names it', () => {
    const root = history();
    const first = git(root, ['rev-parse', 'HEAD~2']);
    expect(report(root, '--since', '2020-02-01', '--json').json).toMatchObject({
      against: [{ commit: first, time: '2020-01-10T12:00:00.000Z' }],
      totals: { bytes_delta: 60 },
    });
    expect(report(root, '--since', '2020-02-01').stdout).toContain(
      `since 2020-01-10 12:00 UTC\ncompared with the git revision "${first.slice(0, 7)}"`,
    );
    expect(rowsIn(root, '--since', '30d')).toEqual(['changed x 40']);
    expect(rowsIn(root, 'git:HEAD~1', '--since', '2020-02-01')).toEqual(['changed x 20']);
    expect(report(root, '--since', '2019-01-01').stderr).toContain(
      `try --since ${first.slice(0, 7)}`,
    );
    expect(report(root, '--since', '30days').stderr).toContain('an age such as 30d');
  });

  test('says when the other branch has gone on, and "main..." is where they parted', () => {
    const root = repository({ x: 10 });
    commit(root, { theirs: 500 });
    git(root, ['checkout', '--quiet', '-b', 'topic', 'HEAD~1']);
    commit(root, { ours: 7 });
    expect(report(root, '--since', 'main').stdout).toContain(
      '"main" has 1 commit that this checkout lacks',
    );
    expect(rowsIn(root, '--since', 'main...')).toEqual(['added ours 7']);
  });

  test('a shallow clone is named, with the cure', () => {
    const clone = cloneOf(history(), '--depth', '1');
    for (const words of [
      ['--since', '30d'],
      ['--since', 'HEAD~1'],
      ['--trend'],
      ['git:HEAD', '--by', 'age'],
    ]) {
      const { code, stderr } = report(clone, ...words);
      expect(code, words.join()).not.toBe(0);
      expect(stderr).toMatch(/shallow clone[^]*git fetch --unshallow/);
    }
    expect(rowsIn(clone, '--since', 'HEAD')).toEqual([]);
    git(clone, ['fetch', '--quiet', '--unshallow']);
    expect(rowsIn(clone, '--since', '30d')).toEqual(['changed x 40']);
  });

  test.each(['blob:none', 'tree:0'])(
    'a partial clone (%s) is named, nothing is fetched, and the cure works',
    (filter) => {
      const root = history();
      git(root, ['config', 'uploadpack.allowFilter', 'true']);
      const clone = cloneOf(root, `--filter=${filter}`);
      const objects = () => git(clone, ['count-objects', '-v']);
      const before = objects();
      const { code, stderr } = report(clone, '--since', 'HEAD~1');
      expect([code, objects()]).toEqual([1, before]);
      expect(stderr).toContain('is a partial clone');
      expect(rowsIn(clone, '--since', 'HEAD')).toEqual([]);
      git(clone, /run "git (.*?)"/.exec(stderr)[1].split(' '));
      expect(rowsIn(clone, '--since', 'HEAD~1')).toEqual(['changed x 40']);
    },
  );

  test("a branch's name stays text in Markdown", () => {
    const root = repository({ x: 1 });
    git(root, ['branch', '@team"<b>"']);
    const { stdout } = report(root, '--since', '@team"<b>"', '--format', 'markdown');
    expect(stdout).toContain('compared with');
    expect(stdout).not.toContain('<b>');
  });
});

test('--baseline takes a revision, from a config file above too', () => {
  const config = '[validate]\nbaseline = "git:main"\nmax-growth = "10%"\n';
  const root = repository({
    'stocktake.config.toml': config,
    '.gitignore': '*.log\n',
    'a/x': 1000,
  });
  const validate = () => stocktake(['validate'], { cwd: join(root, 'a') });
  put(root, { 'a/big.log': 9000, 'a/x': 1100 });
  expect(validate().code).toBe(0);
  put(root, { 'a/x': 1101 });
  expect(validate()).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('has grown by 101 B'),
  });
});

test('Tab offers branches and tags', () => {
  const root = repository({ 'src/x': 1 });
  git(root, ['branch', 'feature/a']);
  git(root, ['tag', 'v1']);
  const offered = (...words) =>
    stocktake(['__complete', ...words], { cwd: root }).stdout.match(/^[^:\t\n][^\t\n]*/gm);
  expect(offered('report', 'git:')).toEqual(['git:HEAD', 'git:feature/a', 'git:main', 'git:v1']);
  expect(offered('report', '--against', 'git:f')).toEqual(['git:feature/a']);
  expect(offered('validate', '--baseline', 'git:v')).toEqual(['git:v1']);
  expect(offered('report', '--since', '')).toEqual(
    expect.arrayContaining(['last', '30d', 'main', 'v1']),
  );
  expect(offered('report', 'git:main', '--under', '')).toEqual(['src/']);
  expect(offered('report', 's')).toEqual(['src/']);
});

describe("a plugin's source", () => {
  const home = (open) =>
    homeWith({
      mine: plugin('mine', {
        hooks: { 'stocktake:sources': `() => [{ prefix: 'my', open: ${open} }]` },
      }),
    });
  const LIST = `(name) => inventoryOf({ root: name }, [{ path: 'b/c', size: 5 }, { path: 'a', size: 1 }])`;

  test('is taken wherever a source is, beside a folder that is scanned as usual', () => {
    const options = { home: home(LIST), cwd: folder({ a: 1, 'b/c': 9 }) };
    expect(stocktake(['report', 'my:x', '--json'], options).json).toMatchObject({
      total_bytes: 6,
      total_dirs: 1,
      disk_bytes: null,
    });
    expect(stocktake(['report', '--against', 'my:x', '--json'], options).json.rows).toMatchObject([
      { name: 'b/c', bytes_delta: 4 },
    ]);
    expect(stocktake(['validate', '--baseline', 'my:x', '--max-growth', '1B'], options).code).toBe(
      2,
    );
    expect(stocktake(['report', 'my:x', '--by', 'age'], options).stderr).toContain(
      'holds no modification times',
    );
    expect(stocktake(['plugins'], options).stdout).toContain('source my');
  });

  test("cannot be named by a project's file", () => {
    const cwd = folder({ 'stocktake.config.toml': '[report]\nagainst = ["my:x"]\n' });
    expect(stocktake(['report'], { home: home(LIST), cwd })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('a project file may not name'),
    });
  });

  test.each([
    [`() => { throw new Error('no route'); }`, 'no route'],
    ['() => []', 'must give an inventory'],
    [`(root) => inventoryOf({ root }, [{ path: '../a', size: 1 }])`, 'repeated or out of order'],
    [`(root) => inventoryOf({ root }, [{ path: 'a', size: '1' }])`, 'wrong type, size'],
  ])('that goes wrong is named: %s', (open, reason) => {
    const { code, stderr } = stocktake(['report', 'my:x'], { home: home(open) });
    expect(code).toBe(1);
    expect(stderr).toMatch(new RegExp(`the source "my:x" failed: .*${reason}`));
  });
});
