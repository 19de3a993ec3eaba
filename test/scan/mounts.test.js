import { expect, test } from 'vitest';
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
  for (const flag of ['-x', ''])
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
