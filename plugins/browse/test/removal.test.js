// Each test removes files only inside a temporary folder of its own, with a home of its own.
import { chmodSync, existsSync, readlinkSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { folder, many, put, read } from '../../../test/support/files.js';
import { repository } from '../../../test/support/git.js';
import { needs } from '../../../test/support/needs.js';
import { forAll } from '../../../test/support/trees.js';
import { browse, filesIn } from './session.js';

needs('linux', 'tmux', 'git', 'trash-list', 'trash-restore');
const ABC = { a: 300, b: 200, c: 100 };
const DELETE = 'd e l e t e Enter'; // To tmux, the word is the name of a key.
const UNPRIVILEGED = `${process.getuid?.() === 0 ? 'setpriv --bounding-set=-dac_override,-dac_read_search,-fowner ' : ''}stocktake browse`;

test('the trash takes a folder whole, says that it frees nothing yet, and can give it back', async () => {
  const name = 'my dir #1 100% é*';
  const session = await browse({
    [`${name}/x`]: 5000,
    [`${name}/link`]: { link: '../keep' },
    keep: 10,
  });
  const { cwd, keys } = session;
  await keys(
    'd',
    /my dir #1 100% é\*\/ +\(5\.0 kB, 2 items\)[^]*frees no space until it is emptied/,
  );
  await keys('y', /10 B in 1 item[^]*frees no space until you empty it/);
  expect([filesIn(cwd), session.trashed()]).toEqual([['keep'], [name]]);
  await keys('q', /^Moved to the trash in .*Trash: .*my dir #1 100% é\*\/ \(5\.0 kB\)\nexit 0/m);
  session.restore();
  expect([
    read(cwd, name, 'x').length,
    readlinkSync(join(cwd, name, 'link')),
    session.trashed(),
  ]).toEqual([5000, '../keep', []]);
});

describe('where the trash lies in the tree', () => {
  test.each([
    ['is new', {}],
    ['is there', { '.local/share/Trash/files/': '', '.local/share/Trash/info/': '' }],
  ])('and %s, the total follows the disk', async (_, trash) => {
    const home = folder({ big: 50_000, z: 1, ...trash });
    const { keys } = await browse(home, { home });
    await keys('d', /Move 1 item/);
    await keys('y', /50\.\d kB in \d+ items[^]*50\.\d kB .*\.local\/[^]*Moved 1 item/);
  });

  test('what is in it cannot be trashed again, and can be removed for good', async () => {
    const home = folder({ big: 50_000 });
    const { keys, trashed } = await browse(home, { home });
    await keys('d', /Move 1 item/);
    await keys('y', /Moved 1 item/);
    await keys('g d', /"\.local" cannot go to the trash: the trash lies in it/);
    await keys('x Tab g d', /files\/big" is in the trash already; D removes it for good/);
    expect(trashed()).toEqual(['big']);
    await keys('x D', /for good\?/);
    await keys(DELETE, /Removed 1 item/);
    expect(filesIn(join(home, '.local/share/Trash'))).toEqual(['files', 'info']);
  });
});

test('removing for good takes the word, and says what it frees', async () => {
  const { cwd, keys, trashed } = await browse({
    'dir/x': 409_600,
    'dir/y': 40_960,
    other: { same: 'dir/y' },
  });
  await keys('D', /frees 4\d\d kB on disk.*\nOther hard links keep 41\.0 kB/);
  await keys('y Enter', /Nothing was removed/);
  await keys('D', /Type delete/);
  await keys(DELETE, /41\.0 kB in 1 item[^]*Removed 1 item/);
  expect([filesIn(cwd), trashed()]).toEqual([['other'], []]);
  await keys('q', /Removed for good: .*dir\/ \(451 kB\)/);
});

describe('marks', () => {
  test('belong to files, through sorting, searching and rescans', async () => {
    const { cwd, keys, trashed } = await browse(ABC);
    await keys('j Space n n / c Enter Escape', /1 marked/);
    put(cwd, { aa: 250 });
    await keys('s r', /Scanned again/);
    await keys('g d', /Move 1 item.*\n\n +b /);
    await keys('y', /Moved 1 item/);
    expect([filesIn(cwd), trashed()]).toEqual([['a', 'aa', 'c'], ['b']]);
  });

  test.each(['d', 'r'])('do not pass to a new file of the same name: %s', async (key) => {
    const { cwd, keys, screen } = await browse(ABC);
    await keys('Space', /1 marked/);
    renameSync(join(put(folder(), { a: 300 }), 'a'), join(cwd, 'a'));
    await keys(key, /"a" is now another file, and is no longer marked/);
    await keys('x x', /q quit/);
    expect([screen().includes('1 marked'), filesIn(cwd)]).toEqual([false, ['a', 'b', 'c']]);
  });
});

describe('the question', () => {
  test.each([
    ['typed ahead', ({ press }) => press('d', 'y', 'Enter')],
    ['typed ahead, for good', ({ press }) => press('D', ...DELETE.split(' '))],
    ['pasted with its key', ({ tmux }) => tmux('set-buffer', 'dy\ny', ';', 'paste-buffer')],
  ])('is not answered by what was %s', async (_, send) => {
    const session = await browse(ABC);
    send(session);
    await session.shows(/1 item.*\?/);
    await session.keys('Escape', /Nothing was removed/);
    expect(filesIn(session.cwd)).toEqual(['a', 'b', 'c']);
  });

  test.each([
    ['d', 'y', ['-p']],
    ['d', 'yes you may', []],
    ['D', 'delete\n', ['-p']],
  ])('of %s is not answered by pasting %j', async (key, text, flags) => {
    const { cwd, keys, tmux } = await browse(ABC);
    await keys(key, /1 item.*\?/);
    tmux('set-buffer', text, ';', 'paste-buffer', ...flags);
    await keys('Escape', /Nothing was removed/);
    expect(filesIn(cwd)).toEqual(['a', 'b', 'c']);
  });

  test('keeps its target whatever is pressed, and lists all of many', async () => {
    const { cwd, keys, press } = await browse(
      many(30, (at) => [`f${10 + at}`, 100 - at]),
      { height: 12 },
    );
    await keys(`${'Space '.repeat(20)}d`, /Move 20 items[^]*f10[^]*lines 1-\d+ of 20/);
    await keys('End', /f29/);
    for (const key of ['Down', 'Tab', 'Space', 'G']) {
      press(key);
    }
    await keys('Home', /lines 1-\d+ of 20/);
    await keys('y', /Moved 20 items/);
    expect(filesIn(cwd)).toEqual(Object.keys(many(10, (at) => [`f${30 + at}`, 0])));
  });

  test('says what a filter hides', async () => {
    const { keys } = await browse(
      { 'dir/x': 5, 'dir/secret.key': 7 },
      { line: "stocktake browse --exclude '*.key'" },
    );
    await keys('d', /dir\/ +\(12 B, 2 items, 1 of them not listed/);
  });
});

describe('just before acting', () => {
  test.each([
    ['d', 'y'],
    ['D', DELETE],
  ])('another file of that name is left alone: %s', async (key, answer) => {
    const { cwd, keys } = await browse(ABC);
    await keys(key, /1 item.*\?/);
    rmSync(join(cwd, 'a'));
    put(cwd, { a: 300 });
    await keys(answer, /"a" has been replaced/);
    expect(filesIn(cwd)).toEqual(['a', 'b', 'c']);
  });

  test.each([
    ['gained', (cwd) => put(cwd, { 'dir/in/new': 5 }), /4 items/],
    ['lost', (cwd) => rmSync(join(cwd, 'dir/x')), /2 items/],
  ])('a folder that has %s content is asked about again', async (_, change, count) => {
    const { cwd, keys } = await browse({ 'dir/x': 10, 'dir/in/y': 10 });
    await keys('D', /3 items/);
    change(cwd);
    expect(await keys(DELETE, /It has changed/)).toMatch(count);
    expect(existsSync(join(cwd, 'dir/in/y'))).toBe(true);
    await keys(DELETE, /Removed 1 item/);
  });

  test('a log that keeps growing is reported, asked about again, and then goes', async () => {
    const { cwd, keys } = await browse({ log: 10 });
    const grow = () => writeFileSync(join(cwd, 'log'), 'more', { flag: 'a' });
    for (const [key, shown] of [
      ['d', /changed since the scan/],
      ['x d', /Move 1 item/],
      ['y', /still being written/],
      ['y', /Moved 1 item/],
    ]) {
      grow();
      await keys(key, shown);
    }
    expect(filesIn(cwd)).toEqual([]);
  });
});

describe('links, mounts and homes', () => {
  test('a link goes, and never what it leads to', async () => {
    const outside = folder({ precious: 5 });
    const { cwd, keys } = await browse({ 'dir/link': { link: outside }, link: { link: outside } });
    await keys('Space Space D', /2 items for good/);
    await keys(DELETE, /Removed 2 items/);
    expect([filesIn(cwd), filesIn(outside)]).toEqual([[], ['precious']]);
  });

  test('a folder above that has become a link is refused', async () => {
    const { cwd, keys } = await browse({ 'dir/x': 5 });
    await keys('Enter D', /1 item for good/);
    const moved = join(folder(), 'moved');
    renameSync(join(cwd, 'dir'), moved);
    put(cwd, { dir: { link: moved } });
    await keys(DELETE, /behind a symbolic link/);
    expect(filesIn(moved)).toEqual(['x']);
  });

  test('the home folder and its parents are refused', async () => {
    const cwd = folder({ 'users/me/notes': 500 });
    const { keys } = await browse(cwd, { home: join(cwd, 'users/me') });
    await keys('D', /"users" is your home folder, or holds it/);
    await keys('x Enter d', /"users\/me" is your home folder/);
  });

  describe('in a namespace of its own', () => {
    needs('mounts');
    test('a mount is refused, even of the same device', async () => {
      const outside = folder({ precious: 500 });
      const line = `unshare -rm sh -c 'mount --bind ${outside} dir/mount && stocktake browse'`;
      const { keys } = await browse({ 'dir/mount/': '', 'dir/x': 5 }, { line });
      await keys('D', /"dir" holds the mount point/);
      await keys('x Enter d', /"dir\/mount" is a mount point/);
      expect(filesIn(outside)).toEqual(['precious']);
    });

    test('what the trash could only copy is left', async () => {
      const outside = folder({ precious: 500 });
      const line = `unshare -rm sh -c 'mount --bind ${outside} mount && stocktake browse mount'`;
      const { keys, trashed } = await browse({ 'mount/': '' }, { line });
      await keys('d', /Move 1 item/);
      await keys('y', /on another file system/);
      expect([filesIn(outside), trashed()]).toEqual([['precious'], []]);
    });
  });
});

describe('when it fails', () => {
  test('the trash being blocked removes nothing in its place', async () => {
    const { cwd, keys } = await browse(ABC, { home: folder({ '.local/share/Trash': 'a file' }) });
    await keys('d', /Move 1 item/);
    await keys('y', /"a" cannot go to the trash/);
    expect(filesIn(cwd)).toEqual(['a', 'b', 'c']);
  });

  test('a failed move leaves no record in the trash', async () => {
    const cwd = folder({ 'fixed/x': 500 });
    chmodSync(join(cwd, 'fixed'), 0o555);
    const { keys, trashed } = await browse(cwd, { line: UNPRIVILEGED });
    await keys('d', /Move 1 item/);
    await keys('y', /cannot go to the trash: permission denied/);
    expect([filesIn(cwd), trashed()]).toEqual([['fixed', 'fixed/x'], []]);
  });

  test('a name that is not UTF-8 is never taken for another', async () => {
    const cwd = folder({ 'bad\ufffd': 1 });
    writeFileSync(Buffer.concat([Buffer.from(`${cwd}/bad`), Buffer.of(0xff)]), 'larger');
    const { keys } = await browse(cwd);
    await keys('d', /Move 1 item/);
    await keys('y', /not UTF-8/);
    await keys('x D', /for good\?/);
    await keys(DELETE, /Removed 1 item/);
    expect([filesIn(cwd).length, read(cwd, 'bad\ufffd')]).toEqual([1, 'x']);
  });

  test('in part, what is left is named, and the totals follow the disk', async () => {
    const cwd = folder({ 'dir/fixed/x': 500, 'dir/free': 7000 });
    chmodSync(join(cwd, 'dir/fixed'), 0o555);
    const { keys } = await browse(cwd, { line: UNPRIVILEGED });
    await keys('D', /for good\?/);
    await keys(DELETE, /"dir\/fixed\/x" is left: permission denied/);
    await keys('x', /500 B in 3 items/);
    await keys('q', /Removed in part, for good: .*dir\/ \(it held/);
  });
});

describe('is read-only', () => {
  const userConfig = () =>
    folder({ '.config/stocktake/config.toml': '[browse]\nread-only = true\n' });
  const project = (value) => ({ 'stocktake.config.toml': `[browse]\nread-only = ${value}\n` });

  test.each([
    ['a snapshot', {}, 'stocktake scan -q -o ~/s.jsonl && stocktake browse ~/s.jsonl'],
    ['an export', {}, 'stocktake report -q -o ~/s.ncdu && stocktake browse ~/s.ncdu'],
    ['a revision', {}, 'stocktake browse git:HEAD'],
    ['with the flag', {}, 'stocktake browse --read-only'],
    ['when links are followed', {}, 'stocktake browse -L'],
    ["by a project's file", project(true), 'stocktake browse'],
    [
      "by the user's file, whatever a project's says",
      project(false),
      'stocktake browse',
      userConfig,
    ],
  ])('%s', async (_, files, line, home = folder) => {
    const cwd = repository({ ...ABC, ...files });
    const before = filesIn(cwd);
    const { keys } = await browse(cwd, { line, home: home() });
    for (const key of ['Space', 'd', 'D']) {
      await keys(`x ${key}`, /Read-only: /);
    }
    await keys('q', /exit 0/);
    expect(filesIn(cwd)).toEqual(before);
  });
});

test('after random keys, only what was confirmed is gone', async () => {
  const names = [
    'p/q/a',
    'p/q/b',
    'p/c',
    'r/a',
    'r/d',
    'e',
    'f',
    'g/h/i',
    'w/package.json',
    'w/node_modules/x',
  ];
  const files = many(names.length, (at) => [names[at], 100 * (1 + (at % 4))]);
  const key = fc.constantFrom(
    ...'j k g G l h s n C M a u i y y Space Space Space Tab Enter BSpace r e /'.split(' '),
  );
  const step = fc.tuple(
    fc.array(key, { maxLength: 6 }),
    fc.constantFrom('d', 'D'),
    fc.constantFrom('yes', 'yes', 'n', 'x', 'Enter'),
  );
  let removals = 0;
  await forAll(4, fc.array(step, { minLength: 7, maxLength: 7 }), async (steps) => {
    const { cwd, press, shows, settled } = await browse(files, { height: 30 });
    const backToList = () => shows(/q quit/).then(settled);
    let expected = filesIn(cwd);
    for (const [keys, ask, answer] of steps) {
      // Keys are read in order, so the help page shows that those before "?" have been.
      press(...keys, 'Up', 'x', '?');
      await shows(/^Keys *$[^]*Any other key/m);
      press('x');
      await backToList();

      // Here "?" opens the page only if no removal begins.
      press(ask, '?');
      const question = await shows(/y yes|and Enter, or Esc|Any other key/);
      if (!/^(Move|Remove) .*\?$/m.test(question)) {
        press('x');
        await backToList();
        continue;
      }
      if (answer === 'yes') {
        press(...(ask === 'd' ? ['y'] : DELETE.split(' ')));
      } else {
        press(answer, 'Escape');
      }
      await shows(/q quit|Any other key/).then(settled);
      const listed =
        answer === 'yes'
          ? Array.from(question.matchAll(/^ {2}(\S+?)\/? {2}\(/gm), ([, path]) => path)
          : [];
      expected = expected.filter(
        (path) => !listed.some((gone) => `${path}/`.startsWith(`${gone}/`)),
      );
      removals += listed.length;
      expect(filesIn(cwd)).toEqual(expected);
    }
    expect(filesIn(cwd)).toEqual(expected);
  });
  expect(removals).toBeGreaterThan(4);
}, 120_000);
