import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folder, read, utf16 } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, shell, stocktake } from '../support/run.js';

const FIXTURES = join(ROOT, 'test', 'fixtures');
const SNAPSHOT = read(FIXTURES, 'snapshot-v1.jsonl');
const SUMMARY = read(FIXTURES, 'summary-v1.json');
const lines = SNAPSHOT.trim().split('\n');
const reportOn = (content, ...flags) =>
  stocktake(['report', 'in', ...flags], { cwd: folder({ in: content }) });

test.each([
  ['a snapshot of format 1', SNAPSHOT],
  ['a summary of format 1', SUMMARY],
  ['gzip', gzipSync(SNAPSHOT)],
  ['a BOM, CRLF and no last line break', `\ufeff${lines.join('\r\n')}`],
  ['a snapshot from PowerShell 5', utf16(SNAPSHOT.replaceAll('\n', '\r\n'))],
  ['a summary from PowerShell 5', utf16(SUMMARY.replaceAll('\n', '\r\n'))],
  ['keys that a later release adds', SNAPSHOT.replaceAll('}\n', ',"later":1}\n')],
])('%s opens whole', (_, content) => {
  expect(reportOn(content, '--json').json).toMatchObject(JSON.parse(SUMMARY));
});

test('stdin is read for "-", and only then', () => {
  expect(stocktake(['report', '-', '--json'], { input: gzipSync(SNAPSHOT) }).json).toMatchObject(
    JSON.parse(SUMMARY),
  );
  expect(stocktake(['report', '--json'], { input: SNAPSHOT }).json).toMatchObject({
    path: '.',
    total_files: 0,
  });
});

test('a bare by_ext is enough, and what it does not say is not made up', () => {
  const bare = '{"by_ext": {".a": 1, ".b": 3}}';
  expect(reportOn(bare, '--by', 'ext', '--json').json.rows).toEqual([
    { name: '.b', files: 3, bytes: null },
    { name: '.a', files: 1, bytes: null },
  ]);
  expect(reportOn(bare).stdout).toMatch(/\n4 files\n[^]*\.b +3 +75%/);
});

test.each([
  ['cut at a line', `${lines.slice(0, 4).join('\n')}\n`, /in:5: cut off/],
  ['cut inside a line', SNAPSHOT.slice(0, SNAPSHOT.indexOf(lines[3]) + 9), /in:4: cut off/],
  ['cut inside gzip', gzipSync(SNAPSHOT).subarray(0, -4), /in:\d+: cut off/],
  [
    'corrupt gzip',
    Buffer.concat([gzipSync(SNAPSHOT).subarray(0, -8), Buffer.alloc(8)]),
    /in: damaged: its gzip data/,
  ],
  ['a garbled line', lines.with(2, '{oops').join('\n'), /in:3: damaged/],
  ['a missing line', lines.toSpliced(-2, 1).join('\n'), /damaged: it holds \d+ entries/],
  [
    'lines out of order',
    [...lines.slice(0, 2), ...lines.slice(2, -1).reverse(), lines.at(-1)].join('\n'),
    /in:\d: damaged/,
  ],
  ['a size that is text', SNAPSHOT.replace(/"size":(\d+)/, '"size":"$1"'), /in:2: damaged: "size"/],
  ['two snapshots in one', SNAPSHOT + SNAPSHOT, /more after the closing line/],
  [
    'a newer snapshot',
    SNAPSHOT.replace('"version":1', '"version":2'),
    /newer than this program\n.*upgrade/,
  ],
  ['a newer summary', SUMMARY.replace('"version": 1', '"version": 2'), /newer than this program/],
  ['a cut-off summary', SUMMARY.slice(0, 300), /in:\d+: damaged/],
  ['other JSON', '{"name": "x"}', /in:1: not a snapshot/],
  ['a picture', Buffer.from('89504e470d0a1a0a', 'hex'), /not a snapshot/],
  ['nothing', '', /it is empty/],
  ['an endless line', gzipSync(`${lines[0]}\n${'x'.repeat(50e6)}`), /in:2: .*limit of 1\.0 MB/],
  ['a summary that unpacks to too much', gzipSync(`{${' '.repeat(70e6)}`), /limit of 64\.0 MB/],
  ['a cut-off ncdu export', '[1,2,{},\n[{"name":"/"},\n{"name":"a"', /in:3: cut off/],
  [
    'an ncdu export with a bad size',
    '[1,2,{},\n[{"name":"/"},\n{"name":"a","asize":-1}]]',
    /in:3: damaged/,
  ],
  [
    'an ncdu export nested without end',
    `[1,2,{},${'[{"name":"a"},'.repeat(5000)}`,
    /nest more than 4,096/,
  ],
])('%s is refused, and nothing is written', (_, content, message) => {
  const cwd = folder({ in: content, 'out.csv': 'earlier' });
  const { stdout, stderr, code } = stocktake(['report', 'in', '-o', 'out.csv'], { cwd });
  expect(stderr).toMatch(message);
  expect([stdout, code, read(cwd, 'out.csv'), readdirSync(cwd).length]).toEqual([
    '',
    2,
    'earlier',
    2,
  ]);
});

test("newer gdu's totals on folders are not counted twice, nor is what ncdu left out", () => {
  const content =
    '[1,2,{},[{"name":"/","asize":9,"dsize":512,"items":3},{"name":"z","asize":9,"dsize":512},{"name":"m","excluded":"otherfs"},{"name":"p","excluded":"pattern"}]]';
  expect(reportOn(content, '--json').json).toMatchObject({
    total_files: 1,
    total_dirs: 1,
    total_bytes: 9,
    disk_bytes: 512,
  });
});

describe('ncdu and gdu', () => {
  needs('linux', 'ncdu', 'gdu');
  const tree = () =>
    folder({
      't/a/big': 50_000,
      't/b/same': { same: 't/a/big' },
      't/é "q"\\\n\x7f': 10,
      't/link': { link: 'a' },
      't/empty/': '',
    });
  const totals = ({ json }) => [
    json.total_files,
    json.total_dirs,
    json.total_bytes,
    json.disk_bytes,
  ];

  test("ncdu's export has the totals of a scan", () => {
    const cwd = tree();
    shell("touch t/$'\\xff'", { cwd });
    expect(totals(shell('ncdu -0e -o - t | stocktake report - --json', { cwd }))).toEqual(
      totals(stocktake(['scan', 't', '--json'], { cwd })),
    );
  });

  test("gdu's export has its files and bytes", () => {
    const cwd = tree();
    // Its export does not say which files are hard links.
    expect(
      totals(shell('rm t/b/same; gdu -p -o - t | stocktake report - --json', { cwd })).slice(0, 3),
    ).toEqual([3, 3, 50_011]);
  });

  test('ncdu reads our export and writes it back with the same totals, and gdu sees what it sees itself', () => {
    const cwd = tree();
    stocktake(['report', 't', '-o', 't.ncdu'], { cwd });
    expect(totals(shell('ncdu -0 -f t.ncdu -o - | stocktake report - --json', { cwd }))).toEqual(
      totals(stocktake(['scan', 't', '--json'], { cwd })),
    );
    const size = (source) => parseInt(shell(`gdu -npsa --no-prefix ${source}`, { cwd }).stdout);
    expect(size('-f t.ncdu')).toBe(size('t'));
  });
});
