import { expect, test } from 'vitest';
import { runCommand } from '../../dist/testing.js';
import { folder, many } from '../support/files.js';
import { plugin } from '../support/plugin.js';
import { stocktake } from '../support/run.js';

test.each([0, 1, 1001])(
  'JSON of %i rows, written in pieces, is what one piece would be',
  (count) => {
    const cwd = folder({
      'old/': '',
      'new/': '',
      ...many(count, (index) => [`new/${index}`, index]),
    });
    for (const flags of [[], ['--against', 'old'], ['-o', 'r.csv']]) {
      const { stdout, json } = stocktake(['report', 'new', '--by', 'file', '--json', ...flags], {
        cwd,
      });
      expect([json.rows.length, stdout]).toEqual([
        count,
        `${JSON.stringify(json, undefined, 2)}\n`,
      ]);
    }
  },
);

test('a CSV has its byte order mark and every column, though only its last row needs them', () => {
  const cwd = folder({ ...many(1001, (index) => [`${index}`, 5]), é: 1, ü: { same: 'é' } });
  const lines = stocktake(['report', '--by', 'file', '--format', 'csv'], { cwd }).stdout.split(
    '\r\n',
  );
  expect([lines[0], lines.length]).toEqual(['\ufeffname,modified,bytes,files,links,note', 1004]);
});

test("a plugin's format may stream, and one that does not still gets its rows as a list", async () => {
  const streams =
    "{ name: 'streams', render: () => 'whole', *stream({ tables }) { for (const { name } of rowsOf(tables[0])) yield name; } }";
  const whole =
    "{ name: 'whole', render: ({ tables, json }) => tables[0].rows.map(({ name }) => name).join() + json.rows.length }";
  const options = {
    plugins: [plugin('p', { hooks: { 'stocktake:formats': `() => [${streams}, ${whole}]` } })],
    files: { a: 'xx', b: 'x' },
  };
  const written = async (format) =>
    (await runCommand(['report', '--by', 'file', '--format', format], options)).stdout;
  expect([await written('streams'), await written('whole')]).toEqual(['ab', 'a,b2']);
});

test("a plugin's format that fails is named, and leaves the old file as it was", async () => {
  const formats = "() => [{ name: 'odd', render() { throw new Error('no ink'); } }]";
  const { exitCode, stderr, readFile } = await runCommand(
    ['report', '--format', 'odd', '-o', 'out'],
    { plugins: [plugin('p', { hooks: { 'stocktake:formats': formats } })], files: { out: 'old' } },
  );
  expect(stderr).toContain('the format "odd" failed: no ink');
  expect([exitCode, readFile('out')]).toEqual([1, 'old']);
});
