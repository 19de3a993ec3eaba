import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Config } from '@oclif/core';
import { describe, expect, test } from 'vitest';
import { foldersOf } from '../../../src/files/folders.ts';
import { folder, read } from '../../support/files.js';
import { needs } from '../../support/needs.js';
import { foldersIn, homeWith, plugin } from '../../support/plugin.js';
import { ROOT, shell, stocktake } from '../../support/run.js';

const HELLO = { commands: { hello: "run() { this.log('hello'); }" } };
const stateOf = (name, home) =>
  stocktake(['plugins', '--json'], { home }).json.plugins.find((one) => one.name === name)?.state;

test("our folders are oclif's", async () => {
  const { configDir: config, dataDir: data, cacheDir: cache } = await Config.load(ROOT);
  expect(foldersOf(process.env, process.platform)).toMatchObject({ config, data, cache });
});

test('the list has every plugin, with its state and what it adds', () => {
  const hooks = { 'stocktake:formats': "() => [{ name: 'mine', render: () => '' }]" };
  const { stdout } = stocktake(['plugins'], {
    home: homeWith({ p: plugin('p', { ...HELLO, hooks }) }),
  });
  expect(stdout).toMatch(/^p +1\.0\.0 +linked +enabled +command hello, format mine$/m);
  expect(stdout).toMatch(/^panels .* shipped +enabled +help renderer$/m);
  expect(stdout).toMatch(/plugin-autocomplete .* replaced +\(by completion\)/);
});

describe.each([[['panels']], [['completion']], [['config']], [['panels', 'completion', 'config']]])(
  'with %j disabled',
  (names) => {
    test('the core is whole, and only they are gone', () => {
      const options = {
        home: folder(),
        cwd: folder({ 'stocktake.config.toml': '[scan]\ntop = 1\n', 'a.json': '{}' }),
      };
      const run = (...words) => stocktake(words, options);
      expect(run('plugins', 'disable', ...names).code).toBe(0);
      for (const words of [['report', '.'], ['validate'], ['help', 'scan']]) {
        expect(run(...words)).toMatchObject({ code: 0, stderr: '' });
      }
      expect(run('scan', '--json').json.largest_files).toHaveLength(
        names.includes('config') ? 2 : 1,
      );
      expect(run('scan', '--help').stdout).toMatch(
        names.includes('panels') ? /INPUT FLAGS[^]*\[default: 10/ : /─ Input ─/,
      );
      expect(run('autocomplete', '--help').stdout.includes('Refresh cache')).toBe(
        names.includes('completion'),
      );
      run('plugins', 'enable', ...names);
      expect(stateOf(names[0], options.home)).toBe('enabled');
    });
  },
);

describe('stock completion', () => {
  needs('posix');
  test('serves when ours is disabled', () => {
    const home = folder();
    expect(
      shell('stocktake plugins disable completion && stocktake autocomplete bash', { home }).code,
    ).toBe(0);
    expect(read(foldersIn(home).cache, 'autocomplete/functions/bash/stocktake.bash')).toContain(
      '--max-files',
    );
  });
});

test.each([
  [
    'is for another host',
    { ...HELLO, manifest: { peerDependencies: { stocktake: '>=99' } } },
    'it needs stocktake >=99',
  ],
  ['has a syntax error', { commands: { hello: 'run( {' } }, 'Unexpected'],
  [
    'contradicts itself',
    { commands: { hello: 'static flags = { n: Flags.integer({ min: 2, max: 1 }) };' } },
    'min 2 is above max 1 (at commands/hello.js:2:',
  ],
  ['was never built', { oclif: { commands: './dist' } }, 'not been built'],
  ['throws in a hook', { hooks: { init: "() => { throw new Error('boom\\nmore'); }" } }, 'boom'],
  ['exits in a hook', { hooks: { init: '() => process.exit(7)' } }, 'process.exit'],
  [
    "uses oclif's exit in a hook",
    { hooks: { prerun: 'function () { this.exit(0); }' } },
    'asked to exit',
  ],
  [
    'hangs in a hook',
    { hooks: { init: '() => new Promise(() => setInterval(() => {}, 99))' } },
    'more than 5 seconds',
  ],
  ['returns nonsense', { hooks: { 'stocktake:flags': '() => [1]' } }, 'must return'],
  [
    'claims a core command',
    { commands: { scan: "run() { this.log('mine'); }" } },
    '"scan" belongs to stocktake',
  ],
  [
    'claims one by an alias',
    { commands: { other: "static aliases = ['scan']; run() {}" } },
    '"scan" belongs to stocktake',
  ],
])('a plugin that %s is named in one line, and the rest works', (_, source, reason) => {
  const home = homeWith({ bad: plugin('bad', source) });
  const { json, stderr, code } = stocktake(['scan', '--json'], { home });
  expect(stderr).toMatch(/^warning: .*plugin bad: .*\n$/);
  expect(stderr).toContain(reason);
  expect([json.total_files, code]).toEqual([0, 0]);
  expect(stocktake(['plugins', 'disable', 'bad'], { home })).toMatchObject({ code: 0, stderr: '' });
  expect(stocktake(['scan'], { home }).stderr).toBe('');
});

test('what a hook prints cannot spoil a result', () => {
  const home = homeWith({ p: plugin('p', { hooks: { init: "() => console.log('noise')" } }) });
  expect(stocktake(['scan', '--json'], { home })).toMatchObject({
    json: { total_files: 0 },
    stderr: 'noise\n',
  });
});

test("under --json, neither a command's stray output nor a stray failure spoils the document", () => {
  const commands = {
    noisy: "run() { console.log('noise'); return { ok: 1 }; }",
    late: "async run() { Promise.reject(new Error('late')); await new Promise((done) => this.context.signal.addEventListener('abort', done)); }",
  };
  const home = homeWith({ p: plugin('p', { commands }) });
  expect(stocktake(['noisy', '--json'], { home })).toMatchObject({
    json: { ok: 1 },
    stderr: 'noise\n',
  });
  expect(stocktake(['late', '--json'], { home })).toMatchObject({
    json: { error: { code: 'internal', message: 'unexpected failure: late' } },
    code: 1,
  });
});

test("a disabled plugin's command says how to get it back, and its settings raise no warning", () => {
  const options = {
    home: homeWith({ hello: plugin('hello', HELLO) }),
    cwd: folder({ 'stocktake.config.toml': '[hello]' }),
  };
  expect(
    stocktake(['plugins', 'disable', 'hello'], options).stderr +
      stocktake(['scan'], options).stderr,
  ).toBe('');
  expect(stocktake(['hello'], options).stderr).toContain('stocktake plugins enable hello');
});

test("a bug in a plugin's command is blamed on the plugin", () => {
  const home = homeWith({ p: plugin('p', { commands: { hello: 'run() { null.x; }' } }) });
  expect(stocktake(['hello'], { home })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('a bug in plugin p'),
  });
});

test('a plain oclif command gets the global flags, config and our errors', () => {
  const source = `import oclif from ${JSON.stringify(import.meta.resolve('@oclif/core'))};
    export default class Plain extends oclif.Command {
      static flags = { count: oclif.Flags.integer({ required: true }) };
      async run() { this.log('count', (await this.parse(Plain)).flags.count); }
    }`;
  const options = {
    home: homeWith({ p: plugin('p', { commands: { plain: source } }) }),
    cwd: folder({ 'stocktake.config.toml': '[plain]\ncount = 4' }),
  };
  expect(stocktake(['--no-color', 'plain', '-v'], options).stdout).toBe('count 4\n');
  expect(stocktake(['plain', '--count', '5', '--json'], options).json).toEqual({
    output: 'count 5\n',
  });
  expect(stocktake(['plain', '--count', 'x', '--json'], options)).toMatchObject({
    code: 2,
    json: { error: { message: expect.stringContaining('integer') } },
  });
});

describe('managing', () => {
  needs('posix', 'git', 'tar');
  // These packages depend on nothing, and npm is told to ask no registry for anything.
  const offline = (home) => ({ home, env: { npm_config_offline: 'true' } });
  const tarball = (root) => {
    shell('mkdir out && tar -czf out/p.tgz --exclude out --exclude node_modules .', { cwd: root });
    return join(root, 'out', 'p.tgz');
  };

  test('a folder is linked, and unlinked by its path', () => {
    const [root, options] = [plugin('p', HELLO), offline(folder())];
    expect(stocktake(['plugins', 'link', root], options).stdout).toContain(
      'Linked p 1.0.0, which adds "hello"',
    );
    expect(stocktake(['hello'], options).stdout).toBe('hello\n');
    expect(stocktake(['plugins', 'uninstall', root], options).code).toBe(0);
    expect([stateOf('p', options.home), readdirSync(root).includes('commands')]).toEqual([
      undefined,
      true,
    ]);
  });

  test('a plugin that depends on stocktake outright gets the running one, and a failed install changes nothing', () => {
    const options = offline(folder());
    const good = tarball(
      plugin('p', { ...HELLO, manifest: { dependencies: { stocktake: '^7.0.0' } } }),
    );
    expect(stocktake(['plugins', 'install', good], options)).toMatchObject({ code: 0, stderr: '' });
    const { data } = foldersIn(options.home);
    const before = [readdirSync(data), read(data, 'package.json')];
    const broken = [
      tarball(plugin('p', { commands: { hello: 'run( {' }, manifest: { version: '2.0.0' } })),
      tarball(plugin('p', { ...HELLO, manifest: { engines: { stocktake: '>=99' } } })),
      join(folder({ 'p.tgz': 'not a tarball' }), 'p.tgz'),
    ];
    for (const spec of broken) {
      expect(stocktake(['plugins', 'install', spec], options)).toMatchObject({
        code: 1,
        stdout: '',
        stderr: expect.stringMatching(/^error: cannot install .*\n {2}hint: nothing was changed/),
      });
    }
    expect([readdirSync(data), read(data, 'package.json')]).toEqual(before);
    expect(stocktake(['hello'], options).stdout).toBe('hello\n');
  }, 120_000);

  test('two plugins install from git URLs, and update follows their branches', () => {
    const options = offline(folder());
    const commit = (cwd) =>
      shell(
        'git init -q && git add -A && git -c user.name=t -c user.email=t@example.invalid commit -qm c',
        { cwd },
      );
    const roots = ['one', 'two'].map((name) =>
      plugin(name, { commands: { [name]: `run() { this.log('${name}'); }` } }),
    );
    roots.forEach(commit);
    expect(
      stocktake(['plugins', 'install', ...roots.map((root) => `git+file://${root}`)], options).code,
    ).toBe(0);
    shell("sed 's/1.0.0/1.1.0/' package.json > new && mv new package.json", { cwd: roots[1] });
    commit(roots[1]);
    expect(stocktake(['plugins', 'update', '--json'], options).json.plugins).toMatchObject([
      { name: 'two', version: '1.1.0' },
    ]);
    expect(shell('stocktake one && stocktake two', options).stdout).toBe('one\ntwo\n');
  }, 120_000);

  test('a shipped plugin cannot be uninstalled, nor a scaffold be written over something', () => {
    expect(stocktake(['plugins', 'uninstall', 'panels']).stderr).toContain(
      'plugins disable panels',
    );
    expect(
      stocktake(['plugins', 'create', 'taken'], { cwd: folder({ 'taken/a': 1 }) }),
    ).toMatchObject({ code: 2, stderr: expect.stringContaining('already there') });
  });
});
