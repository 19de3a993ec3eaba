import { describe, expect, test } from 'vitest';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { BIN, shell } from '../support/run.js';

needs('linux', 'mounts');

/** Runs `line` where its mounts are seen by nothing else. */
function isolated(files, line) {
  const SCRIPT = `set -e; stocktake() { "${process.execPath}" "${BIN}" "$@"; }; ${line}`;
  const result = shell('unshare -rm bash -c "$SCRIPT"', { cwd: folder(files), env: { SCRIPT } });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  return result;
}

const PHOTOS = {
  'photos/a': 'a'.repeat(9000),
  'photos/old/b': 'b'.repeat(5000),
  'backup/': '',
  'view/': '',
  single: '',
};

test.each([
  ['a folder', 'photos view', ['view']],
  ['a folder that comes first', 'photos backup', ['photos']],
  ['a part of a folder', 'photos/old backup', ['photos/old']],
  ['the whole tree', '. view', ['view']],
  ['a file', 'photos/a single', undefined],
])('a bind mount of %s is counted once, and is no duplicate', (_, mount, repeats) => {
  const { json } = isolated(PHOTOS, `mount --bind ${mount}; stocktake scan --duplicates --json`);
  expect([json.total_bytes, json.duplicates.groups]).toEqual([14_000, 0]);
  expect(json.skipped).toEqual(repeats?.map((path) => ({ path, reason: 'repeat' })));
});

test.each(['scan', 'report'])('%s of a folder and its bind mount counts it once', (command) => {
  const { json } = isolated(
    PHOTOS,
    `mount --bind photos view; stocktake ${command} photos view --duplicates --json`,
  );
  expect([json.total_bytes, json.duplicates.groups]).toEqual([14_000, 0]);
});

test('a bind mount is counted if its other path is excluded', () => {
  expect(
    isolated(PHOTOS, 'mount --bind photos view; stocktake scan --exclude photos --json').json
      .total_bytes,
  ).toBe(14_000);
});

test('without a table of mounts, two paths to one file are still no duplicates', () => {
  const line =
    'mount --bind photos view; mount -t tmpfs none /proc; stocktake scan --duplicates --json';
  expect(isolated(PHOTOS, line).json.duplicates.groups).toBe(0);
});

test('a virtual file system is skipped and listed, unless it is named', () => {
  const files = { a: 5, 'proc/': '' };
  const mount = 'mount --rbind /proc proc';
  expect(isolated(files, `${mount}; stocktake scan --json`).json).toMatchObject({
    total_bytes: 5,
    skipped: [{ path: 'proc', reason: 'virtual' }],
  });
  expect(isolated(files, `${mount}; stocktake scan`).stdout).toContain(
    'skipped as virtual file systems: "proc"',
  );
  expect(
    isolated(files, `${mount}; stocktake scan . proc/sys/kernel/random --json`).json.total_files,
  ).toBeGreaterThan(3);
});

test('with -x, a file system inside a folder counts if it is named too', () => {
  const mount = 'mount -t tmpfs none top/disk; printf abc > top/disk/b';
  const files = { 'top/a': 5, 'top/disk/': '', 'top/z': 1 };
  expect(isolated(files, `${mount}; stocktake scan -x top --json`).json).toMatchObject({
    total_bytes: 6,
    skipped: [{ reason: 'mount' }],
  });
  for (const flag of ['-x', '']) {
    expect(
      isolated(
        files,
        `${mount}; stocktake scan ${flag} top top/disk -o - | stocktake report - --json`,
      ).json,
    ).toMatchObject({
      total_bytes: 9,
      largest_dirs: [
        { path: 'top', bytes: 9 },
        { path: 'top/disk', bytes: 3 },
      ],
    });
  }
});

test('no time or size that tmpfs allows spoils a scan, its snapshot or a report', () => {
  const make =
    'mount -t tmpfs none t; touch -d @1407516617474047 t/late; touch -d @-1407516617474047 t/early; truncate -s 9223372036854775807 t/a t/b';
  const reports = ['file', 'age', 'duplicates'].map(
    (view) => `stocktake report s.jsonl --by ${view} -o r.html`,
  );
  const line = `${make}; stocktake scan t --lines --duplicates -o s.jsonl; ${reports.join('; ')}; stocktake report t --against s.jsonl`;
  const { stdout } = isolated({ 't/': '' }, line);
  expect(stdout).toMatch(/^4 files .* 18.4 EB [^]*nothing changed/m);
  expect(stdout).not.toMatch(/NaN|Invalid|1970/);
});

test('a snapshot that entered a bind mount and /proc shows no change beside a scan that does not', () => {
  // Hiding the table of mounts makes a scan take in all that the first release did.
  const old = `unshare -m bash -c 'mount -t tmpfs none /proc; "$0" "$1" scan t -o - | sed "1s/,.counting_rules.:2//"' "${process.execPath}" "${BIN}" > old.jsonl`;
  const mounts = 'mount --bind t/a t/b; mount --bind /proc/sys/kernel/random t/proc';
  const compare = ['', '--by ext']
    .map((view) => `stocktake report t --against old.jsonl ${view}`)
    .join('; ');
  const { stdout } = isolated(
    { 't/a/x': 500, 't/b/': '', 't/proc/': '' },
    `${mounts}; ${old}; grep -c -e b/x -e proc/uuid old.jsonl; ${compare}`,
  );
  expect(stdout).toMatch(/^2\n[^]*nothing changed[^]*nothing changed/);
});

describe('a second view of the same files', () => {
  const FILES = { 'real/a': 9000, 'copy/a': 9000, 'view/': '', 'other/': '', 'work/': '' };
  const overlay = (lower, upper) =>
    `mount -t overlay none -o lowerdir=${lower},upperdir=${upper},workdir=work,userxattr view`;
  const groupsUnder = (mount) =>
    isolated(
      FILES,
      `touch -d 2020-01-01 copy/a; ${mount}; stocktake report --exclude work --by duplicates --json; umount view`,
    ).json.rows.map(({ paths }) => paths);

  test.each([overlay('other', 'real'), overlay('real', 'other')])(
    'is no duplicate: %s',
    (mount) => {
      expect(groupsUnder(mount)).toEqual([['copy', 'real']]);
    },
  );

  describe('through FUSE', () => {
    needs('bindfs');
    test('is none either', () => {
      expect(groupsUnder('bindfs --no-allow-other real view')).toEqual([['copy', 'real']]);
    });
  });
});

describe('a file with a size and no blocks', () => {
  needs('bindfs');
  const FILES = { 'disk/a.js': { sparse: 5000 }, 'disk/b.js': { sparse: 5000 }, 'cloud/': '' };

  test.each(['cloud --duplicates', 'cloud --lines', 'cloud/a.js cloud/b.js --lines --duplicates'])(
    'is not opened on a file system that may download it: %s',
    (words) => {
      // Opening either would be an error.
      const scan = `setpriv --bounding-set=-dac_override,-dac_read_search "${process.execPath}" "${BIN}" scan`;
      const line = `bindfs --no-allow-other -p a-r,a+rD disk cloud; ${scan} ${words} --json || :; umount cloud`;
      expect(isolated(FILES, line).json).toMatchObject({
        error_count: 0,
        skipped: [{ reason: 'placeholder' }, { reason: 'placeholder' }],
      });
    },
  );

  test('is all holes on a local disk', () => {
    expect(isolated(FILES, 'stocktake scan disk --duplicates --json').json.duplicates.groups).toBe(
      1,
    );
  });
});

test('what macOS shows through a firmlink counts once, in its usual place', () => {
  const data = 'mac/System/Volumes/Data';
  const files = { [`${data}/Users/me/a`]: 5000, [`${data}/own`]: 7, 'mac/Users/': '' };
  // A root of its own, which like that of macOS has no table of mounts.
  const line = `mount --bind ${data}/Users mac/Users
    for top in /*; do
      case $top in /proc | /sys) continue; esac
      if [ -L $top ]; then cp -P $top mac; elif [ -d $top ]; then mkdir mac$top; mount --rbind $top mac$top; fi
    done
    mount -t tmpfs none mac/usr/share; printf '/Users\\tUsers\\n' > mac/usr/share/firmlinks
    scan() { unshare --root mac "${process.execPath}" "${BIN}" scan --json "$@"; }
    printf [; scan / --exclude '/*' --exclude '!/Users' --exclude '!/System'; printf ,; scan /System; printf ]`;
  expect(isolated(files, line).json).toMatchObject([
    { total_bytes: 5007, skipped: [{ path: 'System/Volumes/Data/Users', reason: 'repeat' }] },
    { total_bytes: 5007 },
  ]);
});
