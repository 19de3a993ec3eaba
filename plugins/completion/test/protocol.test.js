import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { folder, put, read } from '../../../test/support/files.js';
import { foldersIn, homeWith, plugin } from '../../../test/support/plugin.js';
import { stocktake } from '../../../test/support/run.js';

const TRY = `static markup = 'markdown'; static summary = 'Run \`id\` **now**';
  static flags = {
    first: Flags.integer({ validate() { console.log('VALIDATED'); process.exit(3); } }),
    seen: Flags.string({ prompt: true, complete: async (partial, { values, resilient }) => [partial + values.first + resilient] }),
    noisy: Flags.string({ complete() { console.log('noise'); console.error('noise'); return ['quiet']; } }),
    throws: Flags.string({ complete() { throw new Error('boom'); } }),
    hangs: Flags.string({ complete() { for (;;); } }),
  };`;
let options;

beforeAll(() => {
  const files = {
    'src/lib/a': 1,
    'src/app/b': 1,
    'sub.txt': 1,
    '.secret/': '',
    'stocktake.config.toml': '[profiles.ci]',
  };
  const hooks = { 'stocktake:formats': "() => [{ name: 'mermaid', render: String }]" };
  options = {
    home: put(homeWith({ p: plugin('p', { commands: { try: TRY }, hooks }) }), { 'docs/': '' }),
    cwd: folder(files),
  };
  stocktake(['scan', '-o', 's.jsonl.gz'], options);
});

const answer = (words, where = options) => stocktake(['__complete', ...words], where);
const values = (line, where) =>
  answer(line.split(' '), where)
    .stdout.split('\n')
    .slice(0, -2)
    .map((row) => row.split('\t')[0]);

test('the answer is lines of value and description, in plain text, and then a directive', () => {
  expect(answer(['tr'])).toMatchObject({
    stdout: 'try\tRun id now\n:values\n',
    stderr: '',
    code: 0,
  });
});

test.each([
  [
    '',
    [
      'autocomplete',
      'browse',
      'config',
      'help',
      'history',
      'plugins',
      'report',
      'scan',
      'try',
      'validate',
    ],
  ],
  ['-v --config x plugins u', ['uninstall', 'update']],
  ['help plugins l', ['link']],
  ['scan --lines --l', []],
  ['scan --exclude a --ex', ['--exclude', '--exclude-from', '--exclude-caches']],
  [
    'scan --no-',
    [
      '--no-exclude',
      '--no-exclude-from',
      '--no-exclude-caches',
      '--no-include',
      '--no-gitignore',
      '--no-one-file-system',
      '--no-follow-links',
      '--no-lines',
      '--no-duplicates',
      '--no-cache',
      '--no-disk-usage',
      '--no-save',
      '--no-json',
      '--no-quiet',
      '--no-color',
      '--no-yes',
      '--no-verbose',
      '--no-config',
    ],
  ],
  ['scan -x', ['-x']],
  ['report . --by d', ['dir', 'duplicates']],
  ['report --format=m', ['--format=markdown', '--format=mermaid']],
  ['validate --schema-cache ', ['src/']],
  ['scan --exclude a s', ['s.jsonl.gz', 'src/', 'stocktake.config.toml', 'sub.txt']],
  ['scan .s', ['.secret/']],
  ['scan ~/d', ['~/docs/']],
  ['scan -osu', ['-osub.txt']],
  ['scan -- -', []],
  ['report s', ['s.jsonl.gz', 'src/']],
  ['report su', ['sub.txt']],
  ['report s.jsonl.gz --under src/', ['src/app/', 'src/lib/']],
  ['validate --skip-rule b', ['broken-symlink', 'budget']],
  ['plugins disable p', ['panels', 'p']],
  ['config get scan.ma', ['scan.max-files']],
  ['config set report.by a', ['age']],
  ['scan --profile ', ['ci']],
  ['try --first 4 --seen x', ['x4true']],
  ['try --noisy ', ['quiet']],
  ['try --throws ', []],
  ['try --hangs ', []],
])('%j completes to %j', (line, expected) => {
  expect(values(line)).toEqual(expected);
});

test('PowerShell sends its words as JSON', () => {
  const env = { STOCKTAKE_COMPLETE_WORDS: JSON.stringify(['report', 'say "hi"', '--by', '']) };
  expect(answer([], { ...options, env }).stdout).toBe(
    'ext\nlanguage\ndir\nfile\nage\nduplicates\nowner\nreclaimable\n:values\n',
  );
});

test('commands, flags and choices are answered without loading oclif', () => {
  const traced = { ...options, env: { NODE_DEBUG: 'module' } };
  const { stdout, stderr } = answer(['report', '--by', 'e'], traced);
  expect([stdout, stderr.includes('complete.cjs'), stderr.includes('core.cjs')]).toEqual([
    'ext\n:values\n',
    true,
    false,
  ]);
  expect(stocktake(['--version'], traced).stderr).toContain('core.cjs');
});

test('the index follows a rebuilt or disabled plugin, and its damage costs only time', () => {
  const root = plugin('p', { commands: { try: 'static flags = { old: Flags.boolean() };' } });
  const where = { home: homeWith({ p: root }) };
  expect(values('try --o', where)).toEqual(['--old']);
  writeFileSync(
    join(root, 'commands/try.js'),
    read(root, 'commands/try.js').replace('old', 'other'),
  );
  expect(values('try --o', where)).toEqual(['--other']);
  const { cache } = foldersIn(where.home);
  const index = read(cache, 'completion-index.json');
  for (const damage of [
    index.slice(0, 200),
    'null',
    index.replace('"commands":[', '"commands":[null,'),
  ]) {
    put(cache, { 'completion-index.json': damage });
    expect(values('try --o', where)).toEqual(['--other']);
  }
  stocktake(['plugins', 'disable', 'p'], where);
  expect([values('tr', where), readdirSync(cache)]).toEqual([[], ['completion-index.json']]);
});
