import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { folder, put } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, shell, stocktake } from '../support/run.js';
import { forAll, trees } from '../support/trees.js';

describe('find and du', () => {
  needs('linux', 'find', 'du');

  function expectAgreement(cwd) {
    const { stdout } = shell(
      'find . ! -type d -printf x | wc -c; find . -mindepth 1 -type d -printf x | wc -c; du -sB1 | cut -f1',
      { cwd },
    );
    const { json } = stocktake(['scan', '--json'], { cwd });
    expect([json.total_files, json.total_dirs, json.disk_bytes]).toEqual(
      stdout.trim().split('\n').map(Number),
    );
  }

  test.each([join(ROOT, 'node_modules', '@oclif'), '/usr/bin', '/usr/share/doc'])(
    'agree on %s',
    expectAgreement,
  );

  test('agree on generated trees, links included', () =>
    forAll(15, trees, (files) => {
      const links = Object.keys(files)
        .slice(0, 3)
        .flatMap((path, index) => [
          [`links/hard${index}`, { same: path }],
          [`links/soft${index}`, { link: path }],
        ]);
      expectAgreement(folder({ ...files, ...Object.fromEntries(links) }));
    }));
});

describe('--gitignore keeps what git lists', () => {
  needs('posix', 'git');

  async function expectAgreement(cwd) {
    const kept = [];
    for await (const batch of scan(cwd, { gitignore: true }).entries) {
      kept.push(...batch.filter(({ type }) => type !== 'dir').map(({ path }) => path));
    }
    // The library reads the real environment, so git is given the same.
    const listed = shell('git ls-files -zco --exclude-standard', { cwd, env: process.env })
      .stdout.split('\0')
      .filter(Boolean);
    expect(kept.sort()).toEqual(listed.sort());
    return kept;
  }

  function repository(files, more = '') {
    const cwd = folder(files);
    expect(shell(`git init -q . ${more}`, { cwd }).code).toBe(0);
    return cwd;
  }

  test('a deeper file lets back in what the root ignores', async () => {
    const cwd = repository({
      '.gitignore': 'a*\n',
      'y/.gitignore': '!a2.txt\n',
      'y/z/a2.txt': 1,
      'y/z/a1.txt': 1,
    });
    expect(await expectAgreement(cwd)).toContain('y/z/a2.txt');
  });

  test('a BOM, CRLF, trailing spaces and an escaped space', async () => {
    const cwd = repository({
      '.gitignore': '\ufefffirst\r\nspaced   \r\nignore\\ me\r\n',
      first: 1,
      spaced: 1,
      'ignore me': 1,
      kept: 1,
    });
    expect(await expectAgreement(cwd)).toEqual(['.gitignore', 'kept']);
  });

  test("in a subfolder, the parents' rules and info/exclude apply", async () => {
    const cwd = repository({
      '.gitignore': '*.log\n/sub/gone\n',
      'sub/a.log': 1,
      'sub/gone': 1,
      'sub/b.tmp': 1,
      'sub/c': 1,
    });
    put(cwd, { '.git/info/exclude': '*.tmp\n' });
    expect(await expectAgreement(join(cwd, 'sub'))).toEqual(['c']);
  });

  test('a tracked file stays though a pattern matches it', async () => {
    const cwd = repository(
      { '.gitignore': 'build/\n', 'build/keep': 1, 'build/junk': 1 },
      '&& git add -f build/keep',
    );
    expect(await expectAgreement(cwd)).toEqual(['.gitignore', 'build/keep']);
  });

  const piece = fc.constantFrom(
    'a',
    'b',
    'a*',
    '*',
    '**',
    '*.js',
    '?',
    'lib',
    '[ab]',
    '[!a]*',
    'é',
    'with space',
    '.*',
    '*.log',
  );
  const pattern = fc
    .tuple(
      fc.constantFrom('', '', '!'),
      fc.constantFrom('', '', '/'),
      fc.array(piece, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('', '', '/'),
    )
    .map(([not, anchor, pieces, slash]) => not + anchor + pieces.join('/') + slash);
  const rules = fc.array(pattern, { maxLength: 5 }).map((lines) => lines.join('\n'));

  test('on generated trees and rules', () =>
    forAll(120, trees, rules, rules, async (files, top, inner) => {
      const deeper =
        Object.keys(files)
          .find((path) => path.includes('/'))
          ?.replace(/\/.*/, '/') ?? 'lib2/';
      await expectAgreement(
        repository({ ...files, '.gitignore': top, [`${deeper}.gitignore`]: inner }),
      );
    }));
});
