// What someone who knows oclif expects: its hooks, its flags, its plugin commands and its test library.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { runCommand } from '@oclif/test';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folder, put, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { foldersIn, homeWith, plugin } from '../support/plugin.js';
import { ROOT, shell, stocktake } from '../support/run.js';

const HELLO = { commands: { hello: "run() { this.log('hello'); }" } };
const homeOf = (parts) => homeWith({ p: plugin('p', parts) });

describe('hooks', () => {
  test.each([
    ['prerun', "this.error('log in first', { exit: 7 })", 7, 'error: log in first\n'],
    ['prerun', "throw new UsageError('log in first')", 2, 'error: log in first\n'],
    ['prerun', 'this.exit(3)', 3, ''],
    ['prerun', 'null.x', 1, expect.stringContaining('a bug in plugin p')],
    ['init', "this.error('log in first')", 2, 'error: log in first\n'],
  ])(
    "%s with %s stops the plugin's own command, and no other",
    (event, statement, code, stderr) => {
      const home = homeOf({ ...HELLO, hooks: { [event]: `function () { ${statement}; }` } });
      expect(stocktake(['hello'], { home })).toMatchObject({ code, stdout: '', stderr });
      expect(stocktake(['scan', '--json'], { home })).toMatchObject({
        code: 0,
        json: { total_files: 0 },
        stderr: expect.stringContaining(`skipped the ${event} hook of plugin p`),
      });
    },
  );

  test.each([
    "Promise.reject(new Error('late'))",
    "Promise.reject('late')",
    "setTimeout(() => { throw new Error('late'); })",
    "setImmediate(() => { throw 'late'; })",
  ])('what init leaves behind with %s is named, and scan delivers', (statement) => {
    const home = homeOf({ hooks: { init: `() => { ${statement}; }` } });
    expect(stocktake(['scan', join(ROOT, 'src'), '--lines', '--json'], { home })).toMatchObject({
      code: 0,
      json: { error_count: 0 },
      stderr: 'warning: the init hook of plugin p failed later: late\n',
    });
  });

  test("colour in a hook's message is not spelled out", () => {
    const hook =
      "function ({ id }) { this.warn(`\\u001b[33m${id}\\u001b[39m is not a command`); this.error('no'); }";
    const { stderr } = stocktake(['nope'], {
      home: homeOf({ hooks: { command_not_found: hook } }),
    });
    expect(stderr).toMatch(/^warning: nope is not a command\n/);
  });
});

describe("oclif's own file flags", () => {
  const source = `import oclif from ${JSON.stringify(import.meta.resolve('@oclif/core'))};
    export default class Plain extends oclif.Command {
      static args = { place: oclif.Args.directory({ exists: true }) };
      static flags = { in: oclif.Flags.file({ exists: true }) };
      async run() { await this.parse(Plain); }
    }`;
  const run = (...words) =>
    stocktake(words, {
      home: homeOf({ commands: { plain: source } }),
      cwd: folder({ 'a.txt': 1, 'all/': '' }),
    });

  test.each([
    [['--in', 'gone'], 'error: --in: No file found at gone'],
    [['gone'], 'error: No directory found at gone'],
  ])('make %j a usage error', (words, message) => {
    expect(run('plain', ...words)).toMatchObject({
      code: 2,
      stderr: `${message}\n  hint: see "stocktake plain --help"\n`,
    });
  });

  test('complete paths', () => {
    expect(run('__complete', 'plain', '--in', 'a').stdout).toBe('a.txt\nall/\n:paths\n');
    expect(run('__complete', 'plain', 'a').stdout).toBe('all/\n:paths\n');
  });
});

describe('plugin commands', () => {
  needs('posix', 'tar');
  // npm is told to ask no registry for anything.
  const offline = (home = folder()) => ({ home, env: { npm_config_offline: 'true' } });
  const tarballOf = (root) => {
    const path = join(folder(), 'p.tgz');
    shell(`tar -czf ${path} .`, { cwd: root });
    return path;
  };
  const added = (options) =>
    stocktake(['plugins', '--core', '--json'], options)
      .json.plugins.filter(({ origin }) => /installed|linked/.test(origin))
      .map(({ name }) => name);

  test('link installs a missing dependency, unless told not to, and inspect shows which it has', () => {
    const library = tarballOf(
      folder({ 'package.json': '{"name": "library", "version": "3.1.0"}' }),
    );
    const root = plugin('p', {
      ...HELLO,
      manifest: { dependencies: { library: `file:${library}` } },
    });
    const options = { ...offline(), cwd: root };
    expect(stocktake(['plugins', 'link', '--no-install'], options)).toMatchObject({
      code: 0,
      stderr: '',
    });
    expect(stocktake(['plugins', 'inspect'], options).stdout).toMatch(
      /^p 1.0.0\n[^]*commands +hello\n[^]*library \(missing\)/,
    );
    expect(stocktake(['plugins', 'link'], options)).toMatchObject({ code: 0, stderr: '' });
    expect(stocktake(['plugins', 'inspect', 'p', '--json'], options).json.plugins).toMatchObject([
      { name: 'p', origin: 'linked', root, dependencies: [{ name: 'library', version: '3.1.0' }] },
    ]);
    expect(stocktake(['hello'], options).stdout).toBe('hello\n');
  }, 120_000);

  test('reset mends what is installed, or removes it and leaves a linked folder', () => {
    const linked = plugin('q', { hooks: { init: '() => {}' } });
    const options = offline(homeWith({ q: linked }));
    const { data } = foldersIn(options.home);
    stocktake(['plugins', 'install', tarballOf(plugin('p', HELLO))], options);
    put(data, { 'node_modules/p/commands/hello.js': 'broken(' });
    expect(stocktake(['plugins', 'reset', '--reinstall'], options).stdout).toContain(
      'Reinstalled p 1.0.0',
    );
    expect([stocktake(['hello'], options).stdout, added(options)]).toEqual(['hello\n', ['q', 'p']]);

    put(linked, { 'hooks/init.js': 'for (;;);' });
    expect(stocktake(['plugins', 'reset', '--json'], options).json).toEqual({
      uninstalled: ['q', 'p'],
    });
    expect([
      added(options),
      existsSync(join(data, 'node_modules/p')),
      read(linked, 'hooks/init.js'),
    ]).toEqual([[], false, 'for (;;);']);
  }, 120_000);

  test('reset --hard gets past a damaged list', () => {
    const options = offline();
    put(foldersIn(options.home).data, { 'package.json': '{' });
    expect(stocktake(['plugins', 'reset'], options)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('reset --hard'),
    });
    expect(stocktake(['plugins', 'reset', '--hard'], options).code).toBe(0);
    expect(stocktake(['plugins', 'link', plugin('p', HELLO)], options).code).toBe(0);
  });

  test('autocomplete --refresh-cache drops the index, and renews an old script', () => {
    const options = offline();
    const script = '.config/fish/completions/stocktake.fish';
    stocktake(['autocomplete', 'install', 'fish'], options);
    stocktake(['__complete', ''], options);
    const [current, index] = [
      read(options.home, script),
      join(foldersIn(options.home).cache, 'completion-index.json'),
    ];
    put(options.home, { [script]: '# Tab completion for stocktake.' });
    expect(existsSync(index)).toBe(true);
    expect(stocktake(['autocomplete', '--refresh-cache'], options).code).toBe(0);
    expect([existsSync(index), read(options.home, script)]).toEqual([false, current]);
  });
});

describe('each core command runs under @oclif/test', () => {
  const tree = () => folder({ 'a.json': '{}' });
  const cases = {
    scan: [() => [tree()], /1 file/],
    report: [() => [tree(), '--by', 'ext'], /\.json/],
    validate: [() => [tree()], /1 file checked/],
    history: [() => [tree()], /No snapshot is saved/],
    'history:prune': [() => [tree()], /no saved snapshot|nothing/i],
    help: [() => ['scan'], /Take stock of a directory tree/],
    plugins: [() => [], /@oclif\/plugin-help/],
    'plugins:inspect': [() => ['@oclif/plugin-help'], /commands +help/],
    'plugins:disable': [() => ['@oclif/plugin-help'], /Disabled/],
    'plugins:enable': [() => ['@oclif/plugin-help'], /Enabled/],
    'plugins:create': [() => ['audit'], /audit/],
    'plugins:link': [() => [plugin('p', HELLO)], /Linked p/],
    'plugins:install': [() => ['./gone.tgz'], /cannot read ".\/gone.tgz"/],
    'plugins:uninstall': [() => ['@oclif/plugin-help'], /cannot be uninstalled/],
    'plugins:update': [() => [], /No plugin has a newer version/],
    'plugins:reset': [() => [], /No plugin is installed/],
  };

  test('none is left out', () => {
    const { commands } = JSON.parse(read(ROOT, 'oclif.manifest.json'));
    expect([...Object.keys(commands), 'help'].sort()).toEqual(Object.keys(cases).sort());
  });

  test.each(Object.entries(cases))('%s', async (id, [words, expected]) => {
    const home = folder();
    for (const kind of ['CONFIG', 'DATA', 'CACHE']) {
      vi.stubEnv(`STOCKTAKE_${kind}_DIR`, join(home, kind));
    }
    process.chdir(home);
    onTestFinished(() => {
      process.chdir(ROOT);
      vi.unstubAllEnvs();
    });
    const { stdout, stderr, error } = await runCommand([id, ...words()], { root: ROOT });
    expect(error?.message ?? stdout + stderr).toMatch(expected);
  });

  test('with its result, and its usage errors', async () => {
    const { result, stdout } = await runCommand(['scan', tree(), '--json'], { root: ROOT });
    expect([result.total_files, JSON.parse(stdout)]).toEqual([1, result]);
    expect((await runCommand(['scan', '--top', 'x'], { root: ROOT })).error.message).toContain(
      'is not a whole number',
    );
  });
});
