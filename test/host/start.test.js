import { spawnSync } from 'node:child_process';
import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Plugin } from '@oclif/core';
import { describe, expect, test } from 'vitest';
import { folder, read } from '../support/files.js';
import { AS_UNKNOWN_USER, needs } from '../support/needs.js';
import { foldersIn, homeWith, plugin } from '../support/plugin.js';
import { BIN, ROOT, environment, stocktake } from '../support/run.js';

/** A copy of the package that a test may change, and a function that runs it. */
function installedCopy() {
  const root = folder();
  for (const name of ['bin', 'dist', 'plugins', 'package.json', 'oclif.manifest.json']) {
    cpSync(join(ROOT, name), join(root, name), {
      recursive: true,
      filter: (path) => !path.endsWith('.map'),
    });
  }
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
  const options = { env: environment(), encoding: 'utf8' };
  const run = (...words) =>
    spawnSync(process.execPath, [join(root, 'bin', 'run.js'), ...words], options);
  return { root, run };
}

describe('the cache of compiled code', () => {
  needs('posix');
  /** Stands in for the function of Node.js 22, and prints the folder that it is given. */
  const STAND_IN = "require('node:module').enableCompileCache = (folder) => console.error(folder);";
  const folderGiven = (home) =>
    stocktake(['scan'], { home, node: ['--require', join(folder({ 'a.cjs': STAND_IN }), 'a.cjs')] })
      .stderr;

  test("lies in the user's cache folder", () => {
    const home = folder();
    expect(folderGiven(home)).toBe(`${join(foldersIn(home).cache, 'compiled-code')}\n`);
  });

  test('is not kept in a home folder that is missing', () => {
    expect(folderGiven(join(folder(), 'missing'))).toBe('');
  });
});

test("a plugin shares the program's modules", () => {
  const commands = {
    same: 'async run() { this.log(String(await this.config.findCommand("scan").load().then((Scan) => Scan.prototype instanceof Command))); }',
  };
  expect(stocktake(['same'], { home: homeWith({ p: plugin('p', { commands }) }) }).stdout).toBe(
    'true\n',
  );
});

test('with source maps on, a stack trace names the line of the source', () => {
  const home = homeWith({
    trace: plugin('trace', {
      commands: { trace: "async run() { this.log(new Error('here').stack); }" },
    }),
  });
  const { stdout } = stocktake(['trace'], { home, node: ['--enable-source-maps'] });
  const [, line] = /src[\\/]sdk[\\/]command\.ts:(\d+)/.exec(stdout);
  expect(read(ROOT, 'src/sdk/command.ts').split('\n')[line - 1]).toContain('await this.run()');
});

test.each(['--version', '--help', 'scan'])('%s loads no ES module', (word) => {
  const loadsOne = (home) =>
    /^ESM /m.test(stocktake([word], { home, cwd: folder(), env: { NODE_DEBUG: 'esm' } }).stderr);
  const hooked = plugin('p', { hooks: { init: '' } });
  expect([loadsOne(folder()), loadsOne(homeWith({ p: hooked }))]).toEqual([false, true]);
});

/** The strings of an array in the program, as it is when the run ends. */
function listAtExit(expression, words, options) {
  const list = `process.on('exit', () => require('node:fs').writeSync(2, ${expression}.join('\\n')));`;
  const node = ['--require', join(folder({ 'list.cjs': list }), 'list.cjs')];
  return stocktake(words, { ...options, node }).stderr.split('\n');
}

test.each(['--version', '--help', 'scan'])('%s loads none of the slow built-in modules', (word) => {
  const loaded = listAtExit('process.moduleLoadList', [word]);
  const names = ['crypto', 'os', 'worker_threads'];
  expect(names.filter((name) => loaded.includes(`NativeModule ${name}`))).toEqual(['os']);
});

test("the bundled oclif searches for a plugin's commands without the installed libraries", () => {
  const home = homeWith({ p: plugin('p', { commands: { hi: 'async run() {}' } }) });
  const loaded = listAtExit('Object.keys(require.cache)', ['hi'], { home });
  expect(loaded).toContain(join(ROOT, 'dist', 'main.cjs'));
  expect(loaded.filter((file) => file.startsWith(join(ROOT, 'node_modules')))).toEqual([]);
});

describe('the plugins that come with the package', () => {
  test('are opened as oclif would open them', async () => {
    const commands = {
      dump: 'async run() { this.log(JSON.stringify([...this.config.plugins.values()].filter(({ type }) => type === "core"))); }',
    };
    const opened = stocktake(['dump'], { home: homeWith({ p: plugin('p', { commands }) }) }).json;
    expect(opened.length).toBeGreaterThan(5);
    for (const { options, ...ours } of opened) {
      const oclifs = new Plugin(options);
      await oclifs.load();
      // The first two are private to oclif.
      const differing = {
        commandDiscoveryOpts: undefined,
        flexibleTaxonomy: undefined,
        options: undefined,
      };
      expect(ours).toEqual(JSON.parse(JSON.stringify({ ...oclifs, ...differing })));
    }
  });

  test('are searched for their commands if a manifest is missing', () => {
    const { root, run } = installedCopy();
    rmSync(join(root, 'plugins/config/oclif.manifest.json'));
    expect(run('config', 'get', 'scan.top')).toMatchObject({
      status: 0,
      stdout: '10\n',
      stderr: '',
    });
  });
});

describe('a user who is not in the password file', () => {
  needs('unknownUser');

  test.each([
    ['no SHELL', {}],
    ['no SHELL and no HOME', { HOME: undefined }],
  ])('can run commands with %s', (_, env) => {
    const [program, ...prefix] = AS_UNKNOWN_USER;
    for (const words of [
      ['scan'],
      ['validate'],
      ['--version'],
      ['help', 'scan'],
      ['plugins'],
      ['config', 'show'],
    ]) {
      const options = { cwd: folder(), env: environment({ env }), encoding: 'utf8' };
      const { status, stderr } = spawnSync(
        program,
        [...prefix, process.execPath, BIN, ...words],
        options,
      );
      expect([status, stderr], words.join(' ')).toEqual([0, '']);
    }
  });
});
