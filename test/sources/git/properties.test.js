// Generated repositories, with git's own checkout as the judge.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { put } from '../../support/files.js';
import { cloneOf, commit, git, repository } from '../../support/git.js';
import { needs } from '../../support/needs.js';
import { stocktake } from '../../support/run.js';
import { forAll } from '../../support/trees.js';

needs('posix', 'git');

const folders = fc.array(fc.constantFrom('a', 'a.b', 'a-b', 'vendor', 'é f'), { maxLength: 3 });
const names = fc.constantFrom('x.js', 'y.py', 'z.txt', 'run.bat', 'data.bin', 'a.c', '-n', 'q\nr');
const text = fc
  .array(fc.constantFrom('a = 1', '// b', '# c', '\n', '\n', '\n', '\r\n', '\r', '\0', '\x01'), {
    maxLength: 12,
    size: 'max',
  })
  .map((pieces) => pieces.join(''));
const content = fc.oneof(
  { arbitrary: text, weight: 5 },
  fc.constantFrom('x.js', '../missing').map((link) => ({ link })),
);
const attributes = fc
  .subarray([
    '* text=auto',
    '*.bat eol=crlf',
    '*.js text eol=crlf',
    '*.py text=auto eol=crlf',
    '*.txt text',
    '*.bin binary',
    'a/** -text',
    '/x.js eol=lf',
    '*.c linguist-generated',
    'vendor/** -linguist-vendored',
  ])
  .map((lines) => lines.join('\n'));
const states = fc
  .tuple(
    fc.array(fc.tuple(folders, names, content), { minLength: 4, maxLength: 25, size: 'max' }),
    attributes,
    attributes,
  )
  .map(([files, top, inner]) => ({
    ...Object.fromEntries(files.map(([above, name, value]) => [[...above, name].join('/'), value])),
    '.gitattributes': top,
    'a/.gitattributes': inner,
  }));
const autocrlf = fc.constantFrom('false', 'true', 'input');

function replace(root, files) {
  for (const name of readdirSync(root)) {
    if (name !== '.git') {
      rmSync(join(root, name), { recursive: true });
    }
  }
  return put(root, files);
}

function json(cwd, ...words) {
  const result = stocktake(['report', ...words, '--json'], { cwd });
  expect(result).toMatchObject({ code: 0, stderr: '' });
  return result.json;
}

test('a revision has the files, sizes and lines of its checkout, which shows no change', async () => {
  await forAll(12, states, states, autocrlf, fc.constantFrom('.', 'a'), (old, now, crlf, below) => {
    const origin = repository(old);
    commit(replace(origin, now));
    const clone = cloneOf(origin, '--config', `core.autocrlf=${crlf}`, '--no-checkout');
    git(clone, ['checkout', '--quiet', 'HEAD~1']);
    const cwd = join(clone, below);
    const figures = (...words) => {
      const { rows, totals } = json(cwd, ...words, '--by', 'file', '--lines');
      return { totals, rows: rows.map((row) => ({ ...row, modified: undefined })) };
    };
    expect(figures('git:HEAD')).toEqual(figures('.', '--gitignore'));
    // Git itself finds a change where a file was committed against the rules for its line ends.
    if (git(clone, ['status', '--porcelain']) === '') {
      expect(json(cwd, '--since', 'HEAD').rows).toEqual([]);
    }
  });
}, 120_000);

test('changes count before they are committed just as they do after', async () => {
  await forAll(12, states, states, autocrlf, (old, now, crlf) => {
    const root = repository();
    git(root, ['config', 'core.autocrlf', crlf]);
    commit(root, old);
    replace(root, { ...now, 'moved/here.txt': old['x.js'] ?? 'new\n' });
    const outcome = (...words) =>
      [[], ['--by', 'file'], ['--by', 'language']].map((view) => {
        const { rows, totals } = json(root, ...words, ...view);
        return { rows, totals };
      });
    const before = outcome('--since', 'HEAD');
    commit(root);
    expect(before).toEqual(outcome('git:HEAD', '--against', 'git:HEAD~1'));
    expect(json(root, '--since', 'HEAD').rows).toEqual([]);
  });
}, 120_000);

test('each point of a trend is the report on that point alone', async () => {
  const history = fc.array(states, { minLength: 2, maxLength: 4 });
  await forAll(6, history, fc.constantFrom('dir', 'ext', 'language'), (trees, by) => {
    const root = repository();
    const ids = trees.map((files) => commit(replace(root, files)));
    const { points, series } = json(root, '--trend', '--lines', '--by', by);
    expect(points.map((point) => point.commit)).toEqual(ids);
    for (const [at, { source, files, bytes, code, source_lines }] of points.entries()) {
      const alone = json(root, source, '--lines', '--by', by, '--depth', '1');
      expect(alone.totals).toMatchObject({ files, bytes, code, source_lines });
      const present = series
        .filter((one) => one.files[at] > 0 && one.type !== 'files' && one.name !== '(not text)')
        .map((one) => [one.name, one.files[at], one.bytes[at], one.code[at]]);
      expect(present.sort()).toEqual(
        alone.rows.map((row) => [row.name, row.files, row.bytes, row.code]).sort(),
      );
      expect(series.reduce((sum, one) => sum + one.bytes[at], 0)).toBe(bytes);
    }
  });
}, 120_000);
