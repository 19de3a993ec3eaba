import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { folder, many, read } from '../support/files.js';
import { entriesOf, stocktake } from '../support/run.js';

const FILES = {
  'a.TS': 10,
  'src/b.ts': 200,
  'src/deep/c.tar.gz': 3000,
  Makefile: 4,
  '.gitignore': 0,
  'empty/': '',
};
const scan = (files, ...flags) => stocktake(['scan', ...flags], { cwd: folder(files) });

test('the JSON summary holds the totals, the types and the largest', () => {
  const { json, stderr, code } = scan(FILES, '--json');
  expect(json).toEqual({
    ...{
      version: 1,
      path: '.',
      truncated: false,
      total_files: 5,
      total_dirs: 3,
      total_bytes: 3214,
    },
    disk_bytes: expect.any(Number),
    by_ext: { '.gz': 1, '.ts': 2, '(no_ext)': 2 },
    bytes_by_ext: { '.gz': 3000, '.ts': 210, '(no_ext)': 4 },
    largest_files: Object.entries({
      'src/deep/c.tar.gz': 3000,
      'src/b.ts': 200,
      'a.TS': 10,
      Makefile: 4,
      '.gitignore': 0,
    }).map(([path, bytes]) => ({ path, bytes })),
    largest_dirs: Object.entries({ src: 3200, 'src/deep': 3000, empty: 0 }).map(
      ([path, bytes]) => ({ path, bytes }),
    ),
    errors: [],
    error_count: 0,
  });
  expect([stderr, code]).toEqual(['', 0]);
});

test('the summary stays small when every file has an ending of its own', () => {
  const { json } = scan(
    many(1200, (index) => [`log.${index}`, 1]),
    '--json',
  );
  expect(Object.keys(json.by_ext)).toHaveLength(1001);
  expect(json.by_ext['(other)']).toBe(200);
});

test('--max-files stops, says so and succeeds, but only if there was more', () => {
  const cut = scan(FILES, '--max-files', '2');
  expect(cut.stdout).toMatch(/TRUNCATED[^]*2 files/);
  expect(cut.code).toBe(0);
  expect(scan(FILES, '--max-files', '5', '--json').json.truncated).toBe(false);
});

test.each([
  [['*.ts'], ['.gitignore', 'Makefile', 'a.TS', 'src/deep/c.tar.gz']],
  [
    ['deep/', '/Makefile'],
    ['.gitignore', 'a.TS', 'src/b.ts'],
  ],
  [['./src'], ['.gitignore', 'Makefile', 'a.TS']],
  [
    ['*.*', '!b.ts'],
    ['Makefile', 'src/b.ts'],
  ],
])('--exclude %j', (globs, kept) => {
  const entries = entriesOf(folder(FILES), ...globs.flatMap((glob) => ['--exclude', glob]));
  expect(entries.filter(({ type }) => type === 'file').map(({ path }) => path)).toEqual(kept);
});

test('a repeated flag takes one word, and leaves the next to be the path', () => {
  expect(scan(FILES, '--exclude', 'deep', 'src', '--json').json).toMatchObject({
    path: 'src',
    total_files: 1,
  });
});

test('threads change nothing, in a lopsided tree or a very wide folder', () => {
  const cwd = folder({
    ...many(14_000, (index) => [`wide/a-file-with-a-fairly-long-name-${index}`, 0]),
    ...many(6000, (index) => [`x/y/${index % 50}/${index}.c`, index % 9]),
  });
  const alone = entriesOf(cwd, '--jobs', '1');
  expect(alone).toHaveLength(20_054);
  expect(entriesOf(cwd, '--jobs', '4')).toEqual(alone);
});

describe('the snapshot', () => {
  test('is a header, the entries in order, and a closing line', () => {
    const cwd = folder({ 'a/x': 1, 'a.b': 2, 'a-b': 3 });
    const lines = stocktake(['scan', '-o', '-'], { cwd })
      .stdout.trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(lines[0]).toMatchObject({ format: 'stocktake-snapshot', version: 1, root: '.' });
    expect(lines.slice(1, -1).map(({ path }) => path)).toEqual(['.', 'a', 'a/x', 'a-b', 'a.b']);
    expect(lines.at(-1)).toEqual({ end: true, entries: 5, truncated: false });
  });

  test('does not count its own temporary file, and leaves none behind', () => {
    const cwd = folder({ a: 1 });
    expect(stocktake(['scan', '-o', 'out.jsonl', '--json'], { cwd }).json.total_files).toBe(1);
    expect(readdirSync(cwd).sort()).toEqual(['a', 'out.jsonl']);
  });

  test.each([
    [['nowhere', '-o', 'old.jsonl'], 1, /cannot read "nowhere"|cannot scan "nowhere"/],
    [['old.jsonl', '-o', 'old.jsonl'], 2, /is one of the files being read/],
    [['-o', 'no/such/out.jsonl'], 1, /cannot write "no\/such\/out.jsonl".*\n.*create the folder/],
    [['-o', '-', '--json'], 2, /both need all of stdout/],
  ])(
    'scan %j fails with a cause and a next step, and keeps the old file',
    (words, expected, message) => {
      const cwd = folder({ 'old.jsonl': 'precious' });
      const { stderr, code } = stocktake(['scan', ...words], { cwd });
      expect(stderr).toMatch(/^error: .*\n {2}hint: .*\n$/);
      expect(stderr).toMatch(message);
      expect([code, read(cwd, 'old.jsonl'), readdirSync(cwd)]).toEqual([
        expected,
        'precious',
        ['old.jsonl'],
      ]);
    },
  );
});
