import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read } from '../../../../test/support/files.js';
import { needs } from '../../../../test/support/needs.js';
import { filesIn } from '../session.js';
import { order, remove, settingFor } from './remover.js';

needs('linux');
const trash = (setting, path, more, where) =>
  remove(order(setting, [path], { isForGood: false, ...more }), where);

test('things of one name are kept apart, also from one that has lost its record', () => {
  const setting = settingFor(folder(), folder({ '.local/share/Trash/files/a': 'orphan' }));
  for (const content of ['first', 'second']) {
    put(setting.root, { a: content });
    trash(setting, 'a');
  }
  const files = join(setting.folders.home, '.local/share/Trash/files');
  const contents = readdirSync(files).map((name) => read(files, name));
  expect(contents.sort()).toEqual(['first', 'orphan', 'second']);
});

test('XDG_DATA_HOME says where the trash is', () => {
  const data = folder();
  const setting = settingFor(folder({ 'a b': 1 }), folder(), { XDG_DATA_HOME: data });
  trash(setting, 'a b');
  expect(read(data, 'Trash/info/a b.trashinfo')).toMatch(
    /^\[Trash Info\]\nPath=\/.*\/a%20b\nDeletionDate=\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\n$/,
  );
});

test('on macOS it is renamed into ~/.Trash, beside what has its name', () => {
  const setting = settingFor(folder({ a: 'new' }), folder({ '.Trash/a': 'old' }));
  trash(setting, 'a', { platform: 'darwin' });
  const home = join(setting.folders.home, '.Trash');
  expect(filesIn(home).map((name) => read(home, name))).toEqual(['old', 'new']);
});

test('on Windows it stays, with the reason', () => {
  const setting = settingFor(folder({ a: 1 }));
  expect(trash(setting, 'a', { platform: 'win32' }).refused).toContain('Recycle Bin');
});

describe('on another drive', () => {
  needs('mounts', 'trash-restore');
  const DRIVE = '/run/media/me/usb';
  const onDrive = (prepare, then, { env, ...more } = {}) => {
    const setting = settingFor(folder(), folder(), env);
    const request = order({ ...setting, root: DRIVE }, ['dir/a'], { isForGood: false, ...more });
    const mount = `mount -t tmpfs none /run; mkdir -p ${DRIVE}; mount -t tmpfs -o size=64k none ${DRIVE}
      cd ${DRIVE}; mkdir dir; printf data > dir/a; ${prepare}`;
    return remove(request, { cwd: setting.root, mount, then });
  };
  const LIST = 'find . -mindepth 1 | sort | xargs';
  const FILL = 'cat /dev/zero > fill 2>/dev/null || :';

  test('under /run/media it goes to the trash of that drive, from which it can be restored', () => {
    const restore = `echo 0 | trash-restore --trash-dir ${DRIVE}/.Trash-0 > /dev/null; cat dir/a`;
    expect(onDrive(':', `grep Path .Trash-0/info/*; ${restore}`)).toMatchObject({
      outcomes: [{ state: 'trashed', trash: `${DRIVE}/.Trash-0` }],
      shown: 'Path=dir/a\ndata',
    });
  });

  test.each([
    ['mkdir -m 1777 .Trash', '.Trash/0'],
    ['mkdir -m 777 .Trash', '.Trash-0'],
    ['mkdir -m 1777 x; ln -s x .Trash', '.Trash-0'],
  ])('after "%s" the trash is %s', (prepare, expected) => {
    expect(onDrive(prepare).outcomes[0].trash).toBe(`${DRIVE}/${expected}`);
  });

  test.each(['ln -s x .Trash-0', 'mkdir .Trash-0; ln -s ../x .Trash-0/files'])(
    'a trash that leads elsewhere is refused: %s',
    (link) => {
      expect(onDrive(`mkdir x; ${link}`, 'ls -A x; cat dir/a')).toMatchObject({
        outcomes: [{ state: 'left', why: expect.stringContaining('not a folder of your own') }],
        shown: 'data',
      });
    },
  );

  test('if it is full, nothing is left behind', () => {
    expect(onDrive(FILL, LIST)).toMatchObject({
      outcomes: [{ state: 'left', why: expect.stringContaining('no space left') }],
      shown: './dir ./dir/a ./fill',
    });
  });

  test('if it is full, a duplicate can still be removed for good', () => {
    const request = { isForGood: true, duplicates: [['b', 'dir/a']] };
    expect(onDrive(`cp dir/a b; ${FILL}`, LIST, request).shown).toBe('./b ./dir ./fill');
  });

  test.each([
    ['WSL', { env: { WSL_DISTRO_NAME: 'Debian' } }, "not on WSL's own disk"],
    ['macOS', { platform: 'darwin' }, 'on another volume'],
  ])('on %s it stays, with the reason', (_, system, reason) => {
    expect(onDrive(':', LIST, system)).toMatchObject({
      outcomes: [{ state: 'left', why: expect.stringContaining(reason) }],
      shown: './dir ./dir/a',
    });
  });
});
