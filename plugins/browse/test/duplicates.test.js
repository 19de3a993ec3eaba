// Each test removes files only inside a temporary folder of its own, with a home of its own.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../../../test/support/files.js';
import { git, repository } from '../../../test/support/git.js';
import { needs } from '../../../test/support/needs.js';
import { until } from '../../../test/support/run.js';
import { browse, filesIn } from './session.js';

needs('linux', 'tmux', 'git');
const COPIES = { 'one/a': 900, 'one/own': 1, 'two/b': 900 };
const DELETE = 'd e l e t e Enter';

async function open(files = COPIES, options) {
  const session = await browse(files, options);
  await session.keys('BTab BTab', /wasted in [1-9]/);
  return session;
}

test('a copy can go, but never the last, whichever view asks', async () => {
  const { cwd, keys } = await open();
  await keys('Space Space d', /the last copy of "one\/a" cannot go/);
  await keys('x Tab D', /Nothing was removed[^]*the last copy/);
  await keys('x u BTab G d', /two\/b +\(900 B, one\/a stays\)/);
  await keys('y', /No duplicates were found/);
  expect(filesIn(cwd)).toEqual(['one', 'one/a', 'one/own', 'two']);
  await keys('q', /two\/b\s\(900\sB\);\s.*one\/a\sstays/);
});

test('the last copy cannot go inside a marked folder either', async () => {
  const { keys } = await open();
  await keys('G Space Tab Tab Space d', /the last copy/);
});

test.each([
  ['differs', (cwd) => put(cwd, { 'two/b': `${'x'.repeat(899)}y` })],
  ['is gone', (cwd) => rmSync(join(cwd, 'two/b'))],
  [
    'is a link to it',
    (cwd) => rmSync(join(cwd, 'two/b')) ?? put(cwd, { 'two/b': { link: '../one/a' } }),
  ],
])('nothing goes if the other copy now %s', async (_, change) => {
  const { cwd, keys } = await open();
  await keys('d', /Move 1 item/);
  change(cwd);
  await keys('y', /no longer the same as any copy/);
  expect(read(cwd, 'one/a')).toHaveLength(900);
  await keys('x', /No duplicates were found/);
});

test('a folder that was compared only in part is not offered', async () => {
  const files = { 'one/a': 900, 'two/a': 900, 'two/only.key': 5 };
  const { keys, screen } = await open(files, { line: "stocktake browse --exclude '*.key'" });
  await keys('G Space D', /so it may be no copy/);
  expect(screen()).not.toContain('marked');
});

describe('files inside two duplicate folders, marked in another view', () => {
  const FOLDERS = { 'a/x': 900, 'a/y': 5, 'b/x': 900, 'b/y': 5 };

  test('cannot both go', async () => {
    const { cwd, keys } = await browse(FOLDERS);
    await keys('Tab Space Space Tab Tab', /2 copies/);
    await keys('D', /the last copy of "a\/x" cannot go/);
    expect(filesIn(cwd)).toHaveLength(6);
  });

  test('are compared before one goes', async () => {
    const { cwd, keys } = await browse(FOLDERS);
    await keys('Tab Space Tab Tab', /2 copies/);
    await keys('D', /a\/x +\(900 B, b\/x stays\)/);
    put(cwd, { 'b/x': 'y'.repeat(900) });
    await keys(DELETE, /no longer the same as any copy/);
    expect(read(cwd, 'a/x')).toHaveLength(900);
  });

  test('can both go from that view, where the question says that no copy stays', async () => {
    const { keys } = await open(FOLDERS);
    await keys('BTab BTab Space Space d', /a\/x +\(900 B, no lasting copy stays\)/);
  });
});

test.each([
  ['.local/share/Trash/files/a', 'a trash'],
  ['@Recycle/a', 'a trash'],
  ['.cache/tool/a', 'a cache'],
  ['.config/Code/Cache/a', 'a cache'],
  ['app/target/a', 'a folder that a tool makes'],
])('a copy in %s does not count as staying', async (other, place) => {
  const { keys } = await open({ [other]: 900, 'app/Cargo.toml': '', z: 900 });
  await keys('g D', new RegExp(`the last copy of "z" cannot go: ".*" is in ${place}`));
});

test('nor does one in a trash that a link gives another name', async () => {
  const home = folder({
    'big/bin/files/a': 900,
    '.local/share/Trash': { link: '../../big/bin' },
    z: 900,
  });
  const { keys } = await open(home, { home });
  await keys('g D', /the last copy of "z" cannot go: "big\/bin\/files\/a" is in a trash/);
});

test('a copy in the trash can go while one outside stays', async () => {
  const { cwd, keys } = await open({ '.Trash-7/files/a': 900, z: 900 });
  await keys('G D', /z stays/);
  await keys(DELETE, /Removed 1 item/);
  expect(filesIn(cwd)).toEqual(['.Trash-7', '.Trash-7/files', 'z']);
});

describe('parts of a repository or an environment', () => {
  function twoClones() {
    const origin = repository({ 'main.c': 7000 });
    const cwd = folder();
    for (const name of ['one', 'two']) {
      git(cwd, ['clone', '--quiet', '--no-hardlinks', origin, name]);
      put(cwd, {
        [`${name}/own`]: name,
        [`${name}-env/pyvenv.cfg`]: name,
        [`${name}-env/lib/six.py`]: 90_000,
      });
    }
    return cwd;
  }

  test('are not listed', async () => {
    const { keys } = await browse(twoClones());
    await keys('BTab BTab', /in 0 groups; \d+ in repositories or environments not listed/);
  });

  test('do not go for a copy that is outside, though that may go for them', async () => {
    const { keys } = await open(put(twoClones(), { 'z.c': 7000 }));
    await keys('g D', /"one\/main.c" cannot go as a duplicate: the repository "one" has no other/);
    await keys('x G D', /z\.c +\(7\.0 kB, one\/main\.c stays\)/);
  });

  test('are refused where they were marked in another view', async () => {
    const { keys } = await browse(twoClones());
    await keys('Tab Space Tab Tab', /not listed/);
    await keys('D', /belongs to "one-env", an installed environment/);
  });
});

test('the question names a symbolic link that points at the copy', async () => {
  const links = { direct: { link: 'two/b' }, chain: { link: 'direct' }, other: { link: 'one/a' } };
  const { keys } = await open({ ...COPIES, ...links });
  await keys('G d', /one\/a stays, breaks the symbolic link chain and 1 more/);
});

test('Ctrl+C during the comparison puts the spare back, and leaves nothing to warn of', async () => {
  const stall = folder({
    'stall.cjs': "require('node:fs').promises.open = () => new Promise(() => {});",
  });
  const line = `NODE_OPTIONS=--require=${stall}/stall.cjs stocktake browse`;
  const { cwd, keys } = await open(COPIES, { line });
  await keys('G D', /for good\?/);
  await keys(DELETE, /Removing/);
  await until(() => filesIn(cwd).some((path) => path.includes('-aside-')));
  expect(await keys('C-c', /exit 130/)).not.toContain('warning');
  expect(read(cwd, 'two/b')).toHaveLength(900);
});

test('after a kill, the next run says what was set aside, wherever it looks', async () => {
  const killer = folder({
    'kill.cjs': `const fs = require('node:fs'), { renameSync } = fs;
      fs.renameSync = (from, to) => {
        renameSync(from, to);
        if (String(to).includes('-aside-')) process.kill(process.pid, 'SIGKILL');
      };`,
  });
  const line = `NODE_OPTIONS=--require=${killer}/kill.cjs stocktake browse`;
  const { cwd, home, keys } = await open(COPIES, { line });
  await keys('G D', /for good\?/);
  await keys(DELETE, /exit 137/);
  const [aside] = readdirSync(join(cwd, 'two'));
  expect(read(cwd, 'two', aside)).toHaveLength(900);

  for (const [tree, user] of [
    [folder(), home],
    [cwd, folder()],
  ]) {
    const next = await browse(tree, { home: user, waits: false, width: 160 });
    expect(await next.shows(/A removal has not finished/)).toContain(join(cwd, 'two', aside));
    await next.keys('x q', /warning: A removal has not finished[^]*exit 0/);
  }
});
