import { utimesSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { folder, put } from '../support/files.js';
import { stocktake } from '../support/run.js';
import { forAll, trees } from '../support/trees.js';

let cwd;
const report = (...words) => stocktake(['report', ...words], { cwd });
const rows = (...words) =>
  report(...words, '--json').json.rows.map(({ name, files, bytes }) => `${name} ${files} ${bytes}`);

beforeAll(() => {
  cwd = folder({
    'tree/src/a.ts': 100,
    'tree/src/lib/b.ts': 2000,
    'tree/docs/old.md': 30_000,
    'tree/top.md': 5,
  });
  utimesSync(join(cwd, 'tree/docs/old.md'), new Date('2001-02-03'), new Date('2001-02-03'));
  put(cwd, {
    'top-1.json': stocktake(['scan', 'tree', '--json', '--top', '1'], { cwd }).stdout,
    'summary.json': stocktake(['scan', 'tree', '--json', '-o', 's.jsonl.gz'], { cwd }).stdout,
  });
});

test.each([
  [
    ['--by', 'ext'],
    ['.md 2 30005', '.ts 2 2100'],
  ],
  [
    ['--by', 'dir'],
    ['docs 1 30000', 'src 2 2100', 'src/lib 1 2000'],
  ],
  [
    ['--by', 'dir', '--depth', '1', '--sort', 'files'],
    ['src 2 2100', 'docs 1 30000'],
  ],
  [
    ['--by', 'file', '--top', '2'],
    ['docs/old.md 1 30000', 'src/lib/b.ts 1 2000'],
  ],
  [
    ['--by', 'file', '--min-size', '2kB', '--sort', 'name'],
    ['docs/old.md 1 30000', 'src/lib/b.ts 1 2000'],
  ],
  [['--by', 'file', '--under', './src/', '--depth', '1'], ['src/a.ts 1 100']],
  [
    ['--by', 'age'],
    ['under a day 3 2105', 'over 3 years 1 30000'],
  ],
  [['--by', 'ext', '--modified-before', '2001-02-05'], ['.md 1 30000']],
  [
    ['--by', 'ext', '--modified-after', '30d'],
    ['.ts 2 2100', '.md 1 5'],
  ],
])('%j', (flags, expected) => {
  expect(rows('s.jsonl.gz', ...flags)).toEqual(expected);
});

test('what is cut off is one last row, and JSON says so too', () => {
  expect(report('tree', '--by', 'file', '--top', '1').stdout).toMatch(
    /\n3 more files +2\.1 kB .*\n$/,
  );
  expect(report('tree', '--by', 'file', '--top', '1', '--json').json).toMatchObject({
    omitted: { rows: 3, bytes: 2105 },
    totals: { files: 4, bytes: 32_105 },
  });
});

test('files that lie too deep for a row are in that last row', () => {
  expect(report('tree', '--by', 'file', '--depth', '1', '--json').json.omitted).toMatchObject({
    rows: 3,
    bytes: 32_100,
  });
});

test('with a date, folders that hold nothing from then have no row', () => {
  expect(rows('tree', '--by', 'dir', '--modified-before', '2001-02-05')).toEqual(['docs 1 30000']);
  expect(report('tree', '--modified-after', '1d', '--modified-before', '1y').stderr).toContain(
    'swap the two',
  );
});

test('where some sizes are unknown, the order is that of the shares', () => {
  put(cwd, { 'bare.json': '{"by_ext": {".ts": 5}}' });
  expect(rows('bare.json', 'summary.json', '--by', 'ext')).toEqual(['.ts 7 null', '.md 2 30005']);
});

test('--disk-usage adds up to what scan says is on disk', () => {
  expect(report('tree', '--by', 'dir', '--disk-usage', '--json').json.totals.bytes).toBe(
    report('summary.json', '--json').json.disk_bytes,
  );
});

test('the overview is the one that scan prints, from a folder, a snapshot or a summary', () => {
  expect(report('s.jsonl.gz').stdout).toBe(stocktake(['scan', 'tree'], { cwd }).stdout);
  for (const source of ['tree', 's.jsonl.gz']) {
    expect(report(source, '--json').json).toEqual(report('summary.json', '--json').json);
  }
});

test('several sources merge, each under its own name', () => {
  expect(rows('tree', 's.jsonl.gz', '--by', 'dir', '--depth', '1')).toEqual([
    's 4 32105',
    'tree 4 32105',
  ]);
  expect(rows('summary.json', 's.jsonl.gz', '--by', 'ext')).toEqual(['.md 4 60010', '.ts 4 4200']);
  expect(rows(...Array(12).fill('s.jsonl.gz'), '--by', 'ext')).toEqual([
    '.md 24 360060',
    '.ts 24 25200',
  ]);
});

test.each([
  [['s.jsonl.gz', '--by', 'language'], 'scan --lines'],
  [['s.jsonl.gz', '--by', 'duplicates'], 'scan --duplicates'],
  [['summary.json', '--by', 'age'], 'scan -o'],
  [['summary.json', '--by', 'file', '--sort', 'oldest'], 'holds no modification times'],
  [['top-1.json', '--by', 'file', '--sort', 'name'], 'scan -o'],
  [['tree', '--against', 's.jsonl.gz', '--by', 'duplicates'], 'cannot be used with --against'],
  [['summary.json', '--under', 'src'], 'scan -o'],
  [['s.jsonl.gz', '--under', 'scr'], 'did you mean "src"'],
  [['tree', '-o', 'out.xyz'], '--format'],
  [['summary.json', '-o', './summary.json'], 'is one of the files being read'],
  [['tree', 's.jsonl.gz', '--by', 'language'], 'the source "s" holds no line counts'],
  [['-', '-'], 'only once'],
])('%j cannot be given, and says what would help', (words, advice) => {
  const { stdout, stderr, code } = report(...words);
  expect([stdout, code]).toEqual(['', 2]);
  expect(stderr).toContain(advice);
});

test('a report from a snapshot equals the report from the live tree', () =>
  forAll(6, trees, (files) => {
    const [tree, here] = [folder(files), folder()];
    stocktake(['scan', tree, '--lines', '--duplicates', '-o', 's.jsonl'], { cwd: here });
    for (const view of ['dir', 'file', 'duplicates']) {
      const from = (source) =>
        stocktake(['report', source, '--lines', '--duplicates', '--by', view, '--json'], {
          cwd: here,
        }).json;
      expect(from('s.jsonl')).toEqual(from(tree));
    }
  }));

test('a stored scan without line counts is not sorted by them', () => {
  const { code, stderr } = report('s.jsonl.gz', '--by', 'dir', '--sort', 'lines');
  expect([code, stderr]).toEqual([2, expect.stringContaining('--lines')]);
});
