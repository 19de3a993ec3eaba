import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { widthOf } from '../../../src/text/width.ts';
import { folder, many, put } from '../../../test/support/files.js';
import { commit, repository } from '../../../test/support/git.js';
import { needs } from '../../../test/support/needs.js';
import { stocktake, until } from '../../../test/support/run.js';
import { browse } from './session.js';

needs('linux', 'tmux', 'git');
const TREE = {
  'big/inner/a.bin': 9000,
  'big/b.bin': 3000,
  'many/1': 1,
  'many/2': 2,
  'many/3': 3,
  'many/4': 4,
  'z.txt': 500,
};
const namesOn = (screen) =>
  screen
    .split('\n')
    .slice(3, -2)
    .flatMap((line) => /B [█-▏ ]+(\S+)/.exec(line)?.[1] ?? []);

test('it lists the largest first, and moves, sorts, searches and explains', async () => {
  const { keys, screen } = await browse(TREE);
  expect(screen()).toMatch(/12\.5 kB in 10 items[^]*> +12\.0 kB █+ +big\//);
  expect(namesOn(screen())).toEqual(['big/', 'z.txt', 'many/']);
  expect(namesOn(await keys('n', /by name/))).toEqual(['big/', 'many/', 'z.txt']);
  expect(namesOn(await keys('C', /by count/))).toEqual(['many/', 'big/', 'z.txt']);
  expect(namesOn(await keys('C', /reversed/))).toEqual(['z.txt', 'big/', 'many/']);
  await keys('s g l Enter', /big\/inner .*\n.*\n>.*a\.bin/);
  await keys('i', /Size +9\.0 kB \(9,000 bytes\)/);
  await keys('x h BSpace G', />.*many\//);
  expect(namesOn(await keys('/ T x', /\/tx_/))).toEqual(['z.txt']);
  await keys('Escape', /many\//);
  await keys('a', /on disk +name/);
  await keys('?', /rescan this folder|move by a page/);
  await keys('x a Tab', /Largest files[^]*> +9\.0 kB .*big\/inner\/a\.bin/);
  await keys('Enter', /big\/inner .*\n.*\n>.*a\.bin/);
  await keys('q', /exit 0/);
});

test('it shows what grew, the duplicates and what is reclaimable', async () => {
  const root = repository({ 'package.json': '{}', '.gitignore': 'node_modules\n', log: 100 });
  put(root, { log: 7100, 'node_modules/a/x': 900, 'node_modules/b/x': 900 });
  const { keys } = await browse(root, { line: 'stocktake browse --since HEAD' });
  await keys('Tab Tab', />.*\+7\.0 kB .*log +changed/);
  await keys('Tab', /900 B .*node_modules\/a\/ +2 copies.*\n += +node_modules\/b\//);
  await keys('Tab', /1\.8 kB .*node_modules\/ +npm packages/);
});

test('an escape sequence that it does not know is no key, whatever it ends in', async () => {
  const { tmux, keys, screen } = await browse(TREE);
  const unknown = ['[1;2;3D', '[?1;2d', '[d', 'Od', 'O5D', '[[D', 'D', 'd', '(D', ']11;Dd\u0007'];
  for (const sequence of unknown) {
    tmux('send-keys', '-H', ...Buffer.from(`\u001b${sequence}`).toString('hex').match(/../g));
  }
  // A removal that had begun would take these keys for itself.
  await keys('j n', /by name/);
  expect(screen()).toMatch(/^> .*z\.txt/m);
});

test('it draws, and takes keys, while the source is still being read', async () => {
  const cwd = folder(many(3000, (at) => [`d${at % 30}/${at}.js`, { sparse: 7e6 }]));
  const { keys, shows } = await browse(cwd, {
    line: 'stocktake browse --lines -j 1',
    waits: false,
  });
  await shows(/scanning[^]*d0\//);
  await keys('q', /exit 0/);
});

test('at 40 by 10, and after a resize, no name breaks the screen', async () => {
  const cwd = folder({
    ['日本語のとても長い名前'.repeat(5)]: 900,
    'a\u001b[2J\u001b]0;x\u0007\nb': 800,
    '👩‍👩‍👧 é\u202etxt': 700,
  });
  writeFileSync(Buffer.concat([Buffer.from(`${cwd}/bad`), Buffer.of(0xff)]), 'x');
  const { screen, tmux, shows, keys } = await browse(cwd, { width: 40, height: 10 });
  expect(screen().split('\n')).toHaveLength(10);
  expect(screen()).toMatch(
    /Folders[^]*日本語.*….*名前\n[^]*\\x1B[^]*\\u202E[^]*bad\\xFF[^]*q quit/,
  );
  await keys('d', /Move 1 item[^]*y yes/);
  expect(screen().replace(/\s/g, '')).toContain('日本語のとても長い名前'.repeat(5));
  await keys('n', /Nothing was removed/);
  tmux('resize-window', '-x', '90', '-y', '14');
  const lines = (await shows(/Reclaimable[^]*modified/)).split('\n');
  expect([lines.length, widthOf(lines[3])]).toEqual([14, 89]);
});

test.each([
  ['', true],
  ['NO_COLOR=1 ', false],
])('colour follows the rules: %s', async (variable, isColoured) => {
  const { screen } = await browse(TREE, { line: `${variable}stocktake browse` });
  expect(screen('-e').includes('\u001b[')).toBe(isColoured);
});

describe('the terminal is given back', () => {
  const RESTORED = '0 1 1';
  const pidIn = ({ tmux }) =>
    Number(spawnSync('pgrep', ['-P', tmux('display', '-p', '#{pane_pid}').trim()]).stdout);
  async function expectRestored({ modes, enter, shows }) {
    expect(modes()).toBe(RESTORED);
    enter('stty -a | grep -o -- "-*icanon"');
    await shows(/^icanon/m);
  }

  test.each([
    ['q', 0],
    ['C-c', 130],
    ['SIGTERM', 143],
    ['SIGHUP', 129],
  ])('after %s', async (how, code) => {
    const session = await browse(TREE);
    expect(session.modes()).toBe('1 0 0');
    if (how.startsWith('SIG')) {
      process.kill(pidIn(session), how);
    } else {
      session.press(how);
    }
    await session.shows(new RegExp(`exit ${code}`));
    await expectRestored(session);
  });

  test('after a crash, which is then reported', async () => {
    const crash = put(folder(), {
      'crash.cjs': `process.on('SIGPIPE', () => { throw new Error('boom'); });`,
    });
    const session = await browse(TREE, {
      line: `NODE_OPTIONS=--require=${crash}/crash.cjs stocktake browse`,
    });
    process.kill(pidIn(session), 'SIGPIPE');
    await session.shows(/unexpected failure: boom[^]*exit 1/);
    await expectRestored(session);
  });

  test('after Ctrl+Z, and taken again by fg', async () => {
    const session = await browse(TREE);
    await session.keys('C-z', /Stopped/);
    await expectRestored(session);
    session.enter('fg');
    await session.shows(/q quit/);
    await session.keys('Enter', /inner\//);
    session.press('q');
    await until(() => session.modes() === RESTORED);
  });
});

test('a snapshot can come through stdin, and serves every view', async () => {
  const files = { 'a/x': 500, 'b/x': 500 };
  const { keys } = await browse(files, {
    line: 'stocktake scan --duplicates -o - | stocktake browse -',
  });
  await keys('Tab Tab Tab', /read-only[^]*2 copies/);
  await keys('q', /exit 0/);
});

test('what cannot be read is marked, and named only after leaving', async () => {
  const cwd = folder({ 'locked/x': 1, y: 2 });
  spawnSync('chmod', ['0', `${cwd}/locked`]);
  const drop =
    process.getuid() === 0 ? 'setpriv --bounding-set=-dac_override,-dac_read_search ' : '';
  const { keys, screen } = await browse(cwd, { line: `${drop}stocktake browse` });
  expect(screen()).toMatch(/locked\/ +unreadable[^]*1 entry could not be read/);
  expect(screen()).not.toContain('error:');
  await keys('q', /error: cannot read "locked"[^]*exit 1/);
});

test('without a terminal it points to report, and without the plugin the core is whole', () => {
  const options = { cwd: folder({ 'package.json': '{}', 'node_modules/x': 5 }), home: folder() };
  expect(stocktake(['browse'], options)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('stocktake report'),
  });
  stocktake(['plugins', 'disable', 'browse'], options);
  expect(stocktake(['--help'], options).stdout).not.toContain('browse');
  expect(stocktake(['report', '--by', 'reclaimable', '--json'], options).json.rows).toHaveLength(1);
});

test('a revision can be browsed', async () => {
  const root = repository({ 'then.txt': 700 });
  commit(root, { 'now.txt': 900 });
  expect(namesOn((await browse(root, { line: 'stocktake browse git:HEAD~1' })).screen())).toEqual([
    'then.txt',
  ]);
});
