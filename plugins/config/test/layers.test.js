import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { folder, put, read, utf16 } from '../../../test/support/files.js';
import { foldersIn, homeWith, plugin } from '../../../test/support/plugin.js';
import { ROOT, stocktake } from '../../../test/support/run.js';

const ECHO = `static flags = {
    name: Flags.string({ default: 'default', validate(value) { if (value === 'bad') throw new BadParameter('is bad'); } }),
    list: Flags.string({ multiple: true }), on: Flags.boolean(), path: Flags.path(), save: Flags.outputFile(),
    ask: Flags.string({ prompt: true, default: 'unasked' }), hook: Flags.string({ projectConfig: false }),
  };
  async run() { return (await this.parse()).flags; }`;
const newHome = () =>
  homeWith({
    p: plugin('p', {
      commands: {
        echo: ECHO,
        need: 'static flags = { it: Flags.size({ required: true }) }; async run() { return (await this.parse()).flags; }',
      },
    }),
  });
const inProject = (text, words, name = 'stocktake.config.toml') =>
  stocktake([...words, '--json'], { home: newHome(), cwd: folder({ [name]: text }) });

const LAYERS = ['default', 'system', 'user', 'project', 'config', 'environment', 'flag'];

function withLayers(layers) {
  const options = { home: newHome(), cwd: folder({ 'deep/er/': '' }), env: {} };
  const words = [];
  const toml = (layer) => `[echo]\nname = "${layer}"\nlist = ["${layer}"]\n`;
  const actions = {
    system: () => put(options.home, { 'system/config.toml': toml('system') }),
    user: () => put(foldersIn(options.home).config, { 'config.toml': toml('user') }),
    project: () => put(options.cwd, { 'stocktake.config.toml': toml('project') }),
    config: () => words.push('--config', join(folder({ 'c.toml': toml('config') }), 'c.toml')),
    environment: () =>
      Object.assign(options.env, {
        STOCKTAKE_ECHO_NAME: 'environment',
        STOCKTAKE_ECHO_LIST: 'environment',
      }),
    flag: () => words.push('--name', 'flag', '--list', 'flag'),
  };
  for (const layer of layers) {
    actions[layer]?.();
  }
  return (...command) =>
    stocktake([...command, ...words, '--json'], { ...options, cwd: join(options.cwd, 'deep/er') })
      .json;
}

test.each(
  LAYERS.flatMap((higher, index) => LAYERS.slice(0, index).map((lower) => [higher, lower])),
)('%s beats %s, and replaces its list', (higher, lower) => {
  expect(withLayers([lower, higher])('echo')).toMatchObject({ name: higher, list: [higher] });
});

test('config show has the layer, file and line of a value, and what it overrides', () => {
  const setting = withLayers(['user', 'project'])('config', 'show').settings.find(
    ({ key }) => key === 'echo.name',
  );
  expect(setting).toMatchObject({
    value: 'project',
    layer: 'project',
    file: expect.stringMatching(/stocktake\.config\.toml$/),
    line: 2,
  });
  expect(setting.overrides).toMatchObject([
    { value: 'user', layer: 'user', line: 2 },
    { value: 'default', layer: 'default' },
  ]);
});

test('--no-config ignores every file, but not the environment', () => {
  expect(withLayers(['system', 'user', 'project'])('echo', '--no-config').name).toBe('default');
  expect(withLayers(['environment'])('echo', '--no-config').name).toBe('environment');
});

test.each([
  ['stocktake.config.toml', utf16('[need]\r\nit = "2kB"\r\n')],
  ['stocktake.config.yaml', 'need:\n  it: 2kB\n'],
  ['stocktake.config.yml', 'need: {it: 2000}'],
  ['stocktake.config.json', '{"need": {"it": "2kB"}}'],
  ['stocktake.config.jsonc', '{"need": {"it": "2kB",}} // why'],
  ['package.json', '{"name": "x", "stocktake": {"need": {"it": "2kB"}}}'],
])("%s satisfies a required flag, through the flag's parser", (name, text) => {
  expect(inProject(text, ['need'], name)).toMatchObject({ json: { it: 2000 }, stderr: '' });
});

test('a config file of format 1 opens whole', () => {
  const { settings } = inProject(read(ROOT, 'test/fixtures/config-v1.toml'), [
    'config',
    'show',
    '--profile',
    'ci',
  ]).json;
  expect(
    Object.fromEntries(
      settings.filter(({ layer }) => layer === 'project').map(({ key, value }) => [key, value]),
    ),
  ).toEqual({
    verbose: 1,
    'scan.max-files': 100_000,
    'scan.exclude': ['node_modules'],
    'validate.budget': ['dist/**=2MB'],
    'validate.format': 'github',
  });
});

test('a profile applies only when it is named, and must exist', () => {
  const text = '[echo]\nname = "base"\non = true\n[profiles.ci.echo]\nname = "ci"';
  expect(inProject(text, ['echo']).json.name).toBe('base');
  expect(inProject(text, ['--profile', 'ci', 'echo']).json).toMatchObject({ name: 'ci', on: true });
  expect(inProject(text, ['echo', '--profile', 'cl'])).toMatchObject({
    code: 2,
    json: { error: { hint: 'did you mean "ci"?' } },
  });
});

test('the command line can switch off a boolean, empty a list and silence a global flag', () => {
  const text = 'verbose = 2\n[echo]\non = true\nlist = "a"';
  expect(inProject(text, ['echo']).stderr).toContain('trace:');
  expect(inProject(text, ['echo', '--no-on', '--no-list', '--no-verbose'])).toMatchObject({
    json: { on: false, list: [] },
    stderr: '',
  });
});

test('a "quiet" in a file gives way to -v, and never silences config itself', () => {
  const cwd = folder({ 'stocktake.config.toml': 'quiet = true' });
  const printed = [['scan'], ['scan', '-v'], ['config', 'get', 'quiet']].map(
    (words) => stocktake(words, { cwd }).stdout !== '',
  );
  expect(printed).toEqual([false, true, true]);
});

test.each(['[scan]\ntop = 3', 'scan: {top: 3}', '{"scan": {"top": 3}}'])(
  '--config - reads %j from stdin',
  (input) => {
    expect(stocktake(['config', 'get', 'scan.top', '--config', '-'], { input }).stdout).toBe('3\n');
  },
);

test.each(['set scan.top 3', 'unset scan.top'])('config %s cannot change stdin', (words) => {
  const { stderr, code } = stocktake(['config', ...words.split(' '), '--config', '-']);
  expect([stderr, code]).toEqual([expect.stringContaining('is stdin, which cannot be changed'), 2]);
});

test('a folder whose name starts with two dots is inside, like any other', () => {
  const cwd = folder({ '..data/a.toml': '[scan]\ntop = "many"', '..data/b.toml': '[scan' });
  for (const file of ['..data/a.toml', '..data/b.toml']) {
    expect(stocktake(['scan', '--config', file], { cwd }).stderr).toContain(`error: ${file}:`);
  }
});

test('a relative path is relative to the file that holds it', () => {
  const cwd = folder({ 'stocktake.config.toml': '[echo]\npath = "data/x"', 'sub/': '' });
  expect(stocktake(['echo', '--json'], { home: newHome(), cwd: join(cwd, 'sub') }).json.path).toBe(
    join(cwd, 'data/x'),
  );
});

test.each([
  ['[echo]\nname = "bad"', 'stocktake.config.toml:2:8: name "bad" is bad'],
  ['[echo]\non = "maybe"', 'stocktake.config.toml:2:6: on "maybe" is not true or false'],
  ['[echo]\nname = [1]', 'stocktake.config.toml:2:8: name must be one value, not a list'],
  ['echo = 1', 'stocktake.config.toml:1:8: "echo" must be a table of settings'],
  ['[echo]\nname = ', 'stocktake.config.toml:2:7: expected a value after "="'],
])('%j is an error with its place', (text, message) => {
  expect(inProject(text, ['echo'])).toMatchObject({ code: 2, json: { error: { message } } });
});

test('a wrong variable is named', () => {
  expect(stocktake(['scan'], { env: { STOCKTAKE_SCAN_MAX_FILES: 'lots' } })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('STOCKTAKE_SCAN_MAX_FILES "lots" is not a whole number'),
  });
});

test('an unknown key is a warning with the nearest known one', () => {
  const { stderr, code } = inProject('top = 1\n[scan]\nmax_files = 1\n[reprot]', ['scan']);
  expect(stderr.split('\n')).toEqual([
    'warning: stocktake.config.toml:1:1: unknown key "top"; put it under [scan]',
    'warning: stocktake.config.toml:3:1: unknown key "scan.max_files"; did you mean "max-files"?',
    'warning: stocktake.config.toml:4:2: unknown key "reprot"; did you mean "report"?',
    '',
  ]);
  expect(code).toBe(0);
});

describe.each(['verbose = [', 'verbose = "loud"'])('the broken file %j', (text) => {
  const run = (...words) => stocktake(words, { cwd: folder({ 'stocktake.config.toml': text }) });

  test('blocks neither help, completion nor plugins', () => {
    for (const words of [
      ['scan', '--help'],
      ['help', 'scan'],
      ['plugins'],
      ['autocomplete', 'script', 'bash'],
    ]) {
      expect(run(...words).code).toBe(0);
    }
    expect(run('__complete', 'report', '--format', 'mark').stdout).toMatch(/^markdown/);
  });

  test('can be validated', () => {
    expect(run('validate', 'stocktake.config.toml', '--json')).toMatchObject({
      code: 2,
      json: { findings: [{ path: 'stocktake.config.toml', line: 1 }] },
    });
  });
});

test('validate checks our own files against the schema of the installed commands', () => {
  const { findings } = inProject('[echo]\nname = "x"\n[profiles.ci.report]\nby = "exts"', [
    'validate',
  ]).json;
  expect(findings).toMatchObject([
    { line: 4, rule: 'schema', message: expect.stringContaining('did you mean "ext"?') },
  ]);
});

describe('a project file', () => {
  test.each([
    ['choose where output goes', '[echo]\nsave = "x"', 'echo.save', { save: undefined }],
    ['answer a prompt', '[echo]\nask = "x"', 'echo.ask', { ask: 'unasked' }],
    ['confirm', 'yes = true', 'yes', { yes: false }],
    [
      'confirm through a profile',
      '[profiles.p.echo]\nyes = true',
      'profiles.p.echo.yes',
      { yes: false },
    ],
    ['set what a plugin has marked', '[echo]\nhook = "rm"', 'echo.hook', { hook: undefined }],
  ])('cannot %s, and the key is named', (_, text, key, expected) => {
    const { json, stderr } = inProject(`${text}\n[profiles.p]`, ['echo', '--profile', 'p']);
    expect(stderr).toContain(`ignored "${key}"`);
    for (const [name, value] of Object.entries(expected)) {
      expect(json[name]).toBe(value);
    }
  });

  test('cannot run code or load a plugin', () => {
    const evil = plugin('evil', { hooks: { init: "() => console.error('RAN')" } });
    const cwd = folder({
      'stocktake.config.js': "console.error('RAN')",
      'package.json': JSON.stringify({
        oclif: { plugins: [evil] },
        stocktake: { plugins: { link: { path: evil } }, config: 'stocktake.config.js' },
      }),
    });
    const { stderr, code } = stocktake(['scan'], { cwd });
    expect([code, stderr.includes('RAN'), stderr.includes('"config"')]).toEqual([0, false, true]);
  });

  test('is the only kind so limited', () => {
    expect(inProject('yes = true', ['echo', '--config', 'stocktake.config.toml'])).toMatchObject({
      json: { yes: true },
      stderr: '',
    });
  });
});

test('without a config file no parser is loaded', () => {
  const env = { NODE_DEBUG: 'module' };
  const loaded = (files) =>
    stocktake(['scan'], { cwd: folder(files), env }).stderr.match(/_(toml|yaml|json)\b/g);
  expect(loaded({ 'package.json': '{"name": "stocktake"}' })).toBeNull();
  expect(new Set(loaded({ 'stocktake.config.toml': '' }))).toEqual(new Set(['_toml']));
});
