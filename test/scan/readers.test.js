import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { folder, many } from '../support/files.js';
import { can, needs } from '../support/needs.js';
import { shell, stocktake } from '../support/run.js';
import { forAll, trees } from '../support/trees.js';

needs('linux', 'du', 'setpriv');

function snapshotBy(reader, cwd, flags = []) {
  const env = { STOCKTAKE_DIRECTORY_READER: reader };
  const { stdout, stderr, code } = stocktake(['scan', '-o', '-', '-v', ...flags], {
    cwd,
    env,
    unprivileged: true,
  });
  return {
    code,
    snapshot: stdout.replace(/"created":"[^"]*"/, ''),
    reader: /read with (.*)/.exec(stderr)[1],
  };
}

describe('both readers', () => {
  needs('koffi');

  function expectAlike(cwd, flags) {
    const [native, portable] = ['native', 'portable'].map((reader) =>
      snapshotBy(reader, cwd, flags),
    );
    expect([native.reader, portable.reader]).toEqual([
      expect.stringContaining('koffi'),
      expect.stringMatching(/^node:fs/),
    ]);
    expect([native.code, native.snapshot]).toEqual([portable.code, portable.snapshot]);
    return native.snapshot;
  }

  const ODDITIES = [
    'ln -s nowhere dangling',
    'mkfifo pipe',
    'touch one && ln one other',
    'touch -d 1901-12-14 old && touch -d "1969-12-31 23:59:59.5" older && touch -d 2400-01-01 new',
    'truncate -s 5G sparse',
    'mkdir -p shut/in && chmod 000 shut',
    'mkdir -p listed/in && touch listed/file && chmod 444 listed',
    'mkdir -p entered/in && chmod 111 entered',
    'mkdir -p 1/2/3/4/5/6/7/8 && touch 1/z 1/2/z 1/2/3/z 1/2/3/4/5/6/z',
    `mkdir $'\\xff' && touch $'\\xff/\\xfe' $'\\xef\\xbf\\xbd' 😀 ｚ $'a\\nb'`,
  ];
  const flags = fc.subarray([
    ['--lines'],
    ['--duplicates'],
    ['--exclude', 'a'],
    ['-L'],
    ['--gitignore'],
  ]);

  test('give the same snapshot of generated trees', () =>
    forAll(15, trees, fc.subarray(ODDITIES, { minLength: 3 }), flags, (files, oddities, given) => {
      const cwd = folder(files);
      expect(shell(oddities.join(' && '), { cwd }).code).toBe(0);
      expectAlike(cwd, given.flat());
    }));

  test('give the same snapshot of a real tree, on several threads', () => {
    expect(expectAlike('/usr/share', ['-j', '3']).length).toBeGreaterThan(100_000);
  });

  test('are used in turn by default, once the tree has proved large', () => {
    const cwd = folder(many(3000, (index) => [`${index % 50}/${index}`, 0]));
    const chosen = snapshotBy(undefined, cwd);
    expect([chosen.reader, chosen.snapshot]).toEqual([
      expect.stringContaining('koffi'),
      expectAlike(cwd),
    ]);
    expect(snapshotBy(undefined, folder()).reader).toBe('node:fs, as there are few entries');
  });
});

test('-v says so if the optional package is missing', () => {
  expect(snapshotBy('native', folder()).reader).toMatch(
    can('koffi') ? /^getdents64/ : /^node:fs, as /,
  );
});

test.each(['native', 'portable'])(
  '%s: a path of 12,000 bytes is counted as by du, and its files are read',
  (reader) => {
    const cwd = folder();
    writeFileSync(join(cwd, 'a.js'), 'one();\ntwo();\n');
    const name = 'n'.repeat(200);
    shell(
      `for i in $(seq 60); do mkdir ${name} && touch z && cd ${name}; done
    cp ${cwd}/a.js . && echo ignored.js > .gitignore && echo 'x();' > ignored.js`,
      { cwd },
    );
    const scan = (...flags) =>
      stocktake(['scan', '--json', ...flags], { cwd, env: { STOCKTAKE_DIRECTORY_READER: reader } });
    const disk = Number(shell('du -sB1 | cut -f1', { cwd }).stdout);
    expect(scan()).toMatchObject({
      code: 0,
      json: { total_files: 64, total_dirs: 60, disk_bytes: disk },
    });
    expect(scan('--lines', '--duplicates', '--gitignore')).toMatchObject({
      code: 0,
      json: { source_lines: 4, duplicates: { wasted_bytes: 14 } },
    });
  },
);
