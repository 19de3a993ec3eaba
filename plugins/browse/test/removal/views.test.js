// One file, seen twice. A scan would not call the two duplicates, so the plans here are made by hand.
import { describe, expect, test } from 'vitest';
import { folder, read } from '../../../../test/support/files.js';
import { needs } from '../../../../test/support/needs.js';
import { filesIn } from '../session.js';
import { order, remove, settingFor } from './remover.js';

needs('linux', 'mounts');
const FILES = { 'real/dir/in/only': 'only copy', 'view/': '', 'other/dir/in/': '', 'work/': '' };
/** Looking fills the caches that go on showing a file after it has moved. */
const LOOK = 'cat view/dir/in/only > /dev/null';
const overlay = (lower, upper) =>
  `mount -t overlay none -o lowerdir=${lower},upperdir=${upper},workdir=work,userxattr view`;
const FUSE = 'bindfs --no-allow-other -o attr_timeout=600,entry_timeout=600,negative_timeout=600';

function testViews(mount, cases) {
  test.each(cases)('%s stays, though %s looks like its copy', (spare, kept) => {
    const root = folder(FILES);
    const request = order(settingFor(root), [spare], { duplicates: [[spare, kept]] });
    const { outcomes } = remove(request, { mount: `${mount}; ${LOOK}` });
    expect(outcomes).toMatchObject([{ state: 'left', why: expect.stringContaining('seen twice') }]);
    expect(read(root, 'real/dir/in/only')).toBe('only copy');
    expect(filesIn(root).filter((path) => path.startsWith('real'))).toHaveLength(4);
  });
}

const REAL_GOES = [
  ['real/dir/in/only', 'view/dir/in/only'],
  ['real/dir', 'view/dir'],
  ['real', 'view'],
];
const EITHER_GOES = [...REAL_GOES, ['view/dir/in/only', 'real/dir/in/only']];

describe("an overlay's upper folder", () => testViews(overlay('other', 'real'), EITHER_GOES));
describe("an overlay's lower folder", () => testViews(overlay('real', 'other'), REAL_GOES));

test('a bind mount of a part of the trash is no place for the copy that stays', () => {
  const root = folder({ 'view/': '', mine: 5 });
  const home = folder({ '.local/share/Trash/files/a': 5 });
  const request = order(settingFor(root, home), ['mine'], { duplicates: [['view/a', 'mine']] });
  const mount = `mount --bind ${home}/.local/share/Trash/files view`;
  expect(remove(request, { mount }).refused).toContain('"view/a" is in a trash');
});

describe('FUSE', () => {
  needs('bindfs');
  testViews(`${FUSE} real view`, [...EITHER_GOES, ['view/dir', 'real/dir']]);

  test.each(['copy', 'copy/in/only'])('a true copy goes: %s', (spare) => {
    const root = folder({ ...FILES, 'copy/in/only': 'only copy' });
    const request = order(settingFor(root), [spare], { duplicates: [['copy', 'view/dir']] });
    expect(remove(request, { mount: `${FUSE} real view` }).outcomes[0].state).toBe('deleted');
  });
});
