import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { folder, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { homeWith, plugin } from '../support/plugin.js';
import { shell, stocktake } from '../support/run.js';

const unzipped = (...parts) => gunzipSync(readFileSync(join(...parts))).toString();

describe('a run never sees the file that it writes', () => {
  test.each([
    [['validate', '--forbid', '*.tmp', '-o', 'out.sarif']],
    [['validate', '--forbid', 'out*', '--max-file-size', '10', '-o', 'out.json']],
    [['validate', '--budget', '**=10', '-o', 'sub/out.json']],
    [['validate', '--baseline', '../before.jsonl', '--max-growth', '0', '-o', 'out.json']],
  ])('%j passes, the second time too', (words) => {
    const cwd = join(folder({ 'tree/a.json': '{}', 'tree/sub/': '' }), 'tree');
    stocktake(['scan', '-o', '../before.jsonl'], { cwd });
    expect([stocktake(words, { cwd }).code, stocktake(words, { cwd }).code]).toEqual([0, 0]);
  });

  test.each(['scan', 'report'])('%s counts the same files each time', (command) => {
    const cwd = folder({ a: 5 });
    const count = () =>
      stocktake([command, '.', '--json', '-o', 'out.json'], { cwd }).json.total_files;
    expect([count(), count()]).toEqual([1, 1]);
  });
});

describe('an input is never overwritten', () => {
  needs('posix');
  const FILES = {
    'a.json': '{"a": 1}',
    'link.json': { link: 'a.json' },
    'hard.json': { same: 'a.json' },
    'b.json': '{"$schema": "s.json"}',
    's.json': '{}',
    'stocktake.config.json': '{"validate": {"strict": true}}',
  };

  test.each([
    'validate a.json -o a.json',
    'validate a.json -o ./link.json',
    'validate hard.json -o a.json',
    'validate . -o a.json',
    'validate - -o a.json < a.json',
    'validate a.json --schema s.json -o s.json',
    'validate b.json -o s.json',
    'validate a.json -o stocktake.config.json',
    'report a.json -o link.json',
    'report . --against a.json -o a.json',
  ])('%s is refused', (line) => {
    const cwd = folder(FILES);
    const contents = () => readdirSync(cwd).map((name) => [name, read(cwd, name)]);
    const before = contents();
    const { code, stderr } = shell(`stocktake ${line}`, { cwd });
    expect([code, stderr]).toEqual([2, expect.stringContaining('is one of the files being read')]);
    expect(contents()).toEqual(before);
  });
});

test.each([
  ['validate', 'out.sarif.gz', '"version": "2.1.0"'],
  ['validate', 'OUT.JSON.GZ', '"ok": true'],
  ['report', 'out.csv.gz', 'name,files'],
  ['scan', 'out.jsonl.gz', 'stocktake-snapshot'],
])('%s -o %s is gzipped, in the format of its name', (command, name, content) => {
  const cwd = folder({ 'tree/a.json': '{}' });
  expect(stocktake([command, 'tree', '-o', name], { cwd }).code).toBe(0);
  expect(unzipped(cwd, name)).toContain(content);
});

test.each([
  [['scan', '-o', '-']],
  [['report', '.', '--format', 'csv']],
  [['validate', '--format', 'sarif']],
])('%j cannot share stdout with --json', (words) => {
  expect(stocktake([...words, '--json'])).toMatchObject({
    code: 2,
    json: { error: { message: expect.stringContaining('both need all of stdout') } },
  });
});

test('scan says so when the name of its snapshot promises another format', () => {
  expect(stocktake(['scan', '-o', 'usage.html']).stderr).toContain(
    'will hold a snapshot, not html',
  );
});

test.each(['extensions', 'endings'])(
  "a plugin's %s choose its format and guide completion",
  (key) => {
    const home = homeWith({
      notes: plugin('notes', {
        commands: {
          open: `static args = { file: Args.path({ ${key}: ['.note'] }) }; async run() { return this.context.command.args[0].paths; }`,
        },
        hooks: {
          'stocktake:formats': `() => [{ name: 'note', ${key}: ['.note'], render: () => 'noted' }]`,
        },
      }),
    });
    const cwd = folder({ 'b.txt': '' });
    stocktake(['report', '.', '-o', 'a.note'], { cwd, home });
    expect(read(cwd, 'a.note')).toBe('noted');
    expect(stocktake(['open', '--json'], { home }).json).toMatchObject({
      extensions: ['.note'],
      endings: ['.note'],
    });
    const offered = stocktake(['__complete', 'open', ''], { cwd, home }).stdout;
    expect([offered.includes('a.note'), offered.includes('b.txt')]).toEqual([true, false]);
  },
);
