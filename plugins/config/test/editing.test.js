import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand } from '../../../dist/testing.js';
import { folder, read, utf16 } from '../../../test/support/files.js';
import { foldersIn } from '../../../test/support/plugin.js';
import { start, stocktake } from '../../../test/support/run.js';

test.each([
  [
    'toml',
    '# why\n[scan]  # here\ntop   = 3  # few\n',
    'set scan.top 5',
    '# why\n[scan]  # here\ntop   = 5  # few\n',
  ],
  [
    'toml',
    '[scan]\n  top = 3 # few\n\n# next\n[report]\n',
    'set scan.exclude a b',
    '[scan]\n  top = 3 # few\n  exclude = ["a", "b"]\n\n# next\n[report]\n',
  ],
  ['toml', '# of scan\n[scan]\n', 'set verbose 1', 'verbose = 1\n\n# of scan\n[scan]\n'],
  ['toml', '[scan]\n# none yet\n', 'set scan.lines true', '[scan]\nlines = true\n# none yet\n'],
  ['toml', 'scan.top = 3', 'set scan.jobs 2', 'scan.top = 3\nscan.jobs = 2\n'],
  ['toml', 'scan = { top = 3 }\n', 'set scan.jobs 2', 'scan = { top = 3, jobs = 2 }\n'],
  [
    'toml',
    'verbose = 1\r\n',
    'set --profile ci validate.format github',
    'verbose = 1\r\n\r\n[profiles.ci.validate]\r\nformat = "github"\r\n',
  ],
  [
    'toml',
    '[scan]\n# keep\nexclude = [\n  "a",\n]\ntop = 3\n',
    'unset scan.exclude',
    '[scan]\n# keep\ntop = 3\n',
  ],
  ['toml', 'scan = { top = 3, jobs = 2 }\n', 'unset scan.jobs', 'scan = { top = 3 }\n'],
  [
    'yaml',
    '# why\nscan:\n    top: 3   # few\n',
    'set scan.top 5',
    '# why\nscan:\n    top: 5   # few\n',
  ],
  [
    'yaml',
    'scan:\n    top: 3\n# end\n',
    'set report.by ext',
    'scan:\n    top: 3\nreport:\n    by: ext\n# end\n',
  ],
  [
    'yaml',
    'scan:\n  exclude:\n    - a\n  top: 3\n',
    'set scan.exclude *.log b',
    'scan:\n  exclude:\n    - "*.log"\n    - b\n  top: 3\n',
  ],
  ['yaml', 'scan:\nverbose: 0\n', 'set scan.top 5', 'scan:\n  top: 5\nverbose: 0\n'],
  ['yaml', '# only this\n', 'set scan.top 5', '# only this\nscan:\n  top: 5\n'],
  ['yaml', 'scan:\n  top: 3\n# end\n', 'unset scan.top', 'scan:\n# end\n'],
  [
    'jsonc',
    '{\n\t// why\n\t"verbose": 0 // few\n}\n',
    'set scan.top 5',
    '{\n\t// why\n\t"verbose": 0, // few\n\t"scan": {\n\t\t"top": 5\n\t}\n}\n',
  ],
  [
    'jsonc',
    '{\n  "quiet": false, // a\n  "verbose": 0 // b\n}\n',
    'unset verbose',
    '{\n  "quiet": false // a\n}\n',
  ],
  ['json', '{ "scan": { "top": 3 } }', 'set scan.top 5', '{ "scan": { "top": 5 } }'],
])('in %s, %j after "config %s"', async (ending, before, line, after) => {
  const name = `stocktake.config.${ending}`;
  const { readFile, exitCode } = await runCommand(['config', ...line.split(' ')], {
    files: { [name]: before },
  });
  expect([readFile(name), exitCode]).toEqual([after, 0]);
});

test('set, get and unset work on the user file, and on package.json', () => {
  const options = {
    home: folder(),
    cwd: folder({ 'package.json': '{\n  "name": "x",\n  "stocktake": {}\n}\n' }),
  };
  const config = (...words) => stocktake(['config', ...words], options);
  config('set', '--user', 'scan.top', '7');
  config('set', 'scan.top', '8');
  expect(read(foldersIn(options.home).config, 'config.toml')).toBe('[scan]\ntop = 7\n');
  expect(JSON.parse(read(options.cwd, 'package.json'))).toEqual({
    name: 'x',
    stocktake: { scan: { top: 8 } },
  });
  const values = [[], ['unset', 'scan.top'], ['unset', '--user', 'scan.top']].map(
    (words) => config(...words) && config('get', 'scan.top').stdout,
  );
  expect(values).toEqual(['8\n', '7\n', '10\n']);
  expect(config('get', 'scan.max-files').code).toBe(1);
});

test('a file keeps its encoding', () => {
  const cwd = folder({ 'stocktake.config.toml': utf16('# é\n') });
  stocktake(['config', 'set', 'quiet', 'no'], { cwd });
  expect(readFileSync(join(cwd, 'stocktake.config.toml'))).toEqual(utf16('# é\nquiet = false\n'));
});

test.each([
  [['scan.top', 'many'], 'is not a whole number'],
  [['scan.tpo', '1'], 'did you mean "scan.top"?'],
  [['scan.top', '1', '2'], 'takes one value'],
  [['validate.fetch', 'true'], '--user'],
])('set %j is refused, and nothing is written', (words, message) => {
  const cwd = folder();
  expect(stocktake(['config', 'set', ...words], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test('runs that set keys at once lose none of them', async () => {
  const cwd = folder();
  const keys = ['scan.top', 'scan.jobs', 'scan.max-files', 'report.top', 'report.depth'];
  await Promise.all(keys.map((key) => start(['config', 'set', key, '3'], { cwd }).ended));
  const { settings } = stocktake(['config', 'show', '--json'], { cwd }).json;
  expect(
    settings
      .filter(({ value }) => value === 3)
      .map(({ key }) => key)
      .sort(),
  ).toEqual(keys.toSorted());
  expect(readdirSync(cwd)).toEqual(['stocktake.config.toml']);
});

test('init writes a starter that is valid and sets nothing, and asks before overwriting', async () => {
  const cwd = folder();
  stocktake(['config', 'init'], { cwd });
  expect(read(cwd, 'stocktake.config.toml')).toContain(
    '# Rows per table, or 0 for all.\n# top = 10',
  );
  expect(stocktake(['validate', '--json'], { cwd })).toMatchObject({
    stderr: '',
    json: { ok: true, files_with_schema: 1 },
  });
  const files = { 'stocktake.config.toml': '# mine' };
  const attempts = [
    [[], {}],
    [[], { terminal: true, answers: ['n'] }],
    [['--yes'], {}],
  ];
  const results = await Promise.all(
    attempts.map(([flags, options]) =>
      runCommand(['config', 'init', ...flags], { files, ...options }),
    ),
  );
  expect(
    results.map(({ exitCode, readFile }) => [
      exitCode,
      readFile('stocktake.config.toml') === '# mine',
    ]),
  ).toEqual([
    [2, true],
    [0, true],
    [0, false],
  ]);
});
