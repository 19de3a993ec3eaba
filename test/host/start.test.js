import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  existsSync,
  readFileSync,
  readdirSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Plugin } from '@oclif/core';
import { describe, expect, test } from 'vitest';
import { folder, read } from '../support/files.js';
import { AS_UNKNOWN_USER, needs } from '../support/needs.js';
import { foldersIn, homeWith, plugin } from '../support/plugin.js';
import { BIN, ROOT, environment, stocktake } from '../support/run.js';

/** A copy of the package that a test may change, and a function that runs it. */
function installedCopy() {
  const root = folder();
  for (const name of ['bin', 'dist', 'plugins', 'package.json', 'oclif.manifest.json'])
    cpSync(join(ROOT, name), join(root, name), {
      recursive: true,
      filter: (path) => !path.endsWith('.map'),
    });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'), 'junction');
  const options = { env: environment({ env: { NODE_COMPILE_CACHE: folder() } }), encoding: 'utf8' };
  const run = (...words) =>
    spawnSync(process.execPath, [join(root, 'bin', 'run.js'), ...words], options);
  return { root, run };
}

describe('the cache of compiled code', () => {
  needs('posix');
  const env = { NODE_COMPILE_CACHE: undefined };
  const compiledIn = (home) => join(foldersIn(home).cache, 'compiled-code');
  /** Options for Node.js with which a run seems to have taken this long. */
  const lasting = (seconds) => [
    '--require',
    join(folder({ 'uptime.cjs': `process.uptime = () => ${seconds};` }), 'uptime.cjs'),
  ];

  function warmHome() {
    const home = folder();
    stocktake(['scan'], { home, env, node: lasting(0) });
    const [kind] = readdirSync(compiledIn(home));
    return { home, path: join(compiledIn(home), kind, 'dist._core') };
  }

  test("lies in the user's cache folder, private, and is written once", () => {
    const { home, path } = warmHome();
    const { ino, mode } = statSync(path);
    stocktake(['scan'], { home, env });
    expect([statSync(path).ino, mode & 0o777]).toEqual([ino, 0o600]);
  });

  test('is kept apart for each main command and for help, but not for any word that is typed', () => {
    const home = folder();
    for (const line of [
      '--version',
      'scna',
      'plugins',
      'scan',
      'scan -h',
      'validate --help',
      'validate',
    ])
      stocktake(line.split(' '), { home, env });
    const kinds = readdirSync(compiledIn(home)).map((name) => name.split(process.arch)[1]);
    expect(kinds.sort()).toEqual(['-help', '-other', '-scan', '-validate']);
  });

  test.each([
    [
      'has 4 kB of zeros in the middle',
      (bytes) => bytes.fill(0, bytes.length >> 1, (bytes.length >> 1) + 4096),
    ],
    [
      'has one bit flipped',
      (bytes) => bytes.fill(bytes.at(-900) ^ 1, bytes.length - 900, bytes.length - 899),
    ],
    ['is cut short', (bytes) => bytes.subarray(0, 5000)],
    ['is empty', () => ''],
    ['could have been written by others', (bytes, path) => (chmodSync(path, 0o666), bytes)],
  ])('is replaced if it %s', (_, damage) => {
    const { home, path } = warmHome();
    const { ino } = statSync(path);
    writeFileSync(path, damage(readFileSync(path), path));
    expect(stocktake(['scan'], { home, env })).toMatchObject({ code: 0, stderr: '' });
    expect(statSync(path).ino).not.toBe(ino);
  });

  test('from a long or failed run is replaced by that of a better run, and never by a worse', () => {
    const home = folder();
    const runs = {
      long: [['scan'], lasting(60)],
      failed: [['scan', 'missing'], lasting(0)],
      good: [['scan'], lasting(0)],
    };
    let last;
    const writers = ['long', 'long', 'failed', 'failed', 'good', 'long', 'failed', 'good'].filter(
      (name) => {
        const [words, node] = runs[name];
        stocktake(words, { home, env, node });
        const [kind] = readdirSync(compiledIn(home));
        const before = last;
        last = statSync(join(compiledIn(home), kind, 'dist._core')).ino;
        return last !== before;
      },
    );
    expect(writers).toEqual(['long', 'failed', 'good']);
  });

  test('is not used for a file that has changed, even to a text of the same length', () => {
    const { root, run } = installedCopy();
    const file = join(root, 'plugins/completion/dist/hooks/flags.cjs');
    expect(run('--help').stdout).toContain('Install Tab');
    writeFileSync(file, readFileSync(file, 'utf8').replace('Install Tab', 'Arrange Tab'));
    expect(run('--help').stdout).toContain('Arrange Tab');
  });

  test('gives code that can import a plugin, which shares its modules', () => {
    const commands = {
      same: 'async run() { this.log(String(await this.config.findCommand("scan").load().then((Scan) => Scan.prototype instanceof Command))); }',
    };
    const home = homeWith({ p: plugin('p', { commands }) });
    const outputs = [1, 2].map(() => stocktake(['same'], { home, env }).stdout);
    expect(outputs).toEqual(['true\n', 'true\n']);
  });

  test('is not written by a program that imports the package, nor when it is turned off', () => {
    const [home, TMPDIR] = [folder(), folder()];
    const imports = ['index', 'sdk'].map(
      (name) => `await import('${pathToFileURL(join(ROOT, 'dist', `${name}.js`))}');`,
    );
    const options = { env: environment({ home, env: { ...env, TMPDIR } }) };
    expect(
      spawnSync(process.execPath, ['--input-type=module', '-e', imports.join('')], options).status,
    ).toBe(0);
    stocktake(['scan'], { home, env: { ...env, NODE_DISABLE_COMPILE_CACHE: '1' } });
    expect([readdirSync(home), readdirSync(TMPDIR)]).toEqual([[], []]);
  });

  test('does not make a home folder that is missing', () => {
    const home = join(folder(), 'missing');
    expect([stocktake(['scan'], { home, env }).code, existsSync(home)]).toEqual([0, false]);
  });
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
