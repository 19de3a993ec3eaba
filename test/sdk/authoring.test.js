import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { complete, runCommand } from '../../dist/testing.js';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { homeWith, plugin } from '../support/plugin.js';
import { stocktake } from '../support/run.js';
import { openTerminal } from '../support/terminal.js';

const pluginOf = (body) => plugin('p', { commands: { try: body } });
const run = (body, words = [], options = {}) =>
  runCommand(['try', ...words], { plugins: [pluginOf(body)], ...options });
const ECHO =
  'async run() { const { args, flags } = await this.parse(); this.log(JSON.stringify([args.v, flags.v])); }';

test('a callback changes a value, typed or default, and keeps it by returning nothing', async () => {
  const body = `static args = { v: Args.string({ multiple: true, callback: (v) => v === 'b' ? undefined : v.toUpperCase() }) };
    static flags = { v: Flags.integer({ default: 2, callback: async (v) => v * 10 }) }; ${ECHO}`;
  expect((await run(body, ['a', 'b'])).stdout).toBe('[["A","b"],20]\n');
  expect((await run(body, ['--v', '0'])).stdout).toBe('[[],0]\n');
});

test('an argument may be one of two words, or a count', async () => {
  const toggle = `static args = { v: Args.toggle({ on: 'dry', off: 'wet' }) }; ${ECHO}`;
  expect((await run(toggle, ['wet'])).stdout).toBe('[false,null]\n');
  expect((await run(toggle, ['damp'])).stderr).toMatch(/dry.*wet/s);
  const counter = `static args = { v: Args.counter() }; ${ECHO}`;
  expect((await run(counter)).stdout).toBe('[0,null]\n');
  expect((await run(counter, ['3'])).stdout).toBe('[3,null]\n');
});

describe('an eager flag', () => {
  const body = `static args = { v: Args.path({ required: true, exists: true }) };
    static flags = {
      n: Flags.integer({ required: true }),
      v: Flags.boolean({ eager: true, callback(isOn, _, { terminal, exit }) { terminal.print('called'); if (isOn) exit(); } }),
    }; ${ECHO}`;

  test.each([[[]], [['missing', '--n', 'x']]])(
    'ends the run before %j is checked',
    async (words) => {
      expect(await run(body, [...words, '--v'])).toMatchObject({
        stdout: 'called\n',
        stderr: '',
        exitCode: 0,
      });
    },
  );

  test('is called once, and not for help or completion', async () => {
    expect((await run(body, ['.', '--n', '1'])).stdout).toBe('called\n[".",false]\n');
    expect((await run(body, ['--v', '--help'])).stdout).not.toContain('called');
    expect(await run(body, ['.'])).toMatchObject({ exitCode: 2 });
    expect(await complete(['try', '--v', '--n'], { plugins: [pluginOf(body)] })).toContainEqual({
      value: '--n',
    });
  });
});

test.each([
  ['is not a name', 'V "R2" is not a name'],
  ['must be letters', 'V "R2" must be letters'],
  ['Only Camila is allowed.', 'V "R2": Only Camila is allowed.'],
  ['names must be letters', 'V "R2": names must be letters'],
])('BadParameter(%j) reads %j', async (message, expected) => {
  const body = `static args = { v: Args.string({ validate() { throw new BadParameter('${message}'); } }) }; ${ECHO}`;
  expect((await run(body, ['R2'])).stderr).toBe(`error: ${expected}\n`);
});

test('a file is appended to if the command succeeds, and only then', async () => {
  const body = `static args = { v: Args.outputFile({ append: true }), code: Args.integer() };
    async run() { const { args } = await this.parse(); await args.v.write('new\\n'); this.context.exit(args.code); }`;
  const after = async (files, code) => (await run(body, ['log', code], { files })).readFile('log');
  expect(await after({ log: 'old\n' }, '0')).toBe('old\nnew\n');
  expect(await after({ log: 'old\n' }, '1')).toBe('old\n');
  expect(await after({}, '0')).toBe('new\n');
  expect((await run(body, ['no/log', '0'])).stderr).toContain('cannot write "no/log"');
});

test.each([
  ['', []],
  ['\ufeffa\r\n\nb', ['a', '', 'b']],
  // The character and the line ending lie across the ends of chunks.
  [`${'x'.repeat(262_143)}é${'y'.repeat(262_142)}\r\nz\n`, ['xyy', 'z']],
])('a file is read by lines, case %#', async (text, expected) => {
  const body = `static args = { v: Args.inputFile() };
    async run() { const all = []; for await (const line of (await this.parse()).args.v.lines()) all.push(line.replace(/x+éy+/, 'xyy')); return all; }`;
  for (const [word, options] of [
    ['in', { files: { in: text } }],
    ['-', { stdin: text }],
  ]) {
    expect(JSON.parse((await run(body, [word, '--json'], options)).stdout)).toEqual(expected);
  }
});

test('markup colours print and table cells, and a value stays text', async () => {
  const body = `run() {
    this.terminal.print(markup\`[bold]a[/] [red]\${'[blue]b\\u001b'}[/]\`);
    this.terminal.table(['x', 'y'], [[markup\`[green]ok[/] \${'w'.repeat(40)} [red]end[/]\`, '[red]1']]);
  }`;
  expect((await run(body, [], { env: { TERMINAL_WIDTH: '24' } })).stdout).toBe(
    'a [blue]b\\x1B\nx                 y\nok www…wwwww end  [red]1\n',
  );
  const { stdout } = await run(body, ['--color'], { env: { TERMINAL_WIDTH: '24' } });
  for (const part of [
    '\u001b[1ma\u001b[22m',
    '\u001b[31m[blue]b',
    '\u001b[32mok\u001b[39m',
    '\u001b[31mend',
  ]) {
    expect(stdout).toContain(part);
  }
});

test("a command's own flag that has a global one's name is its own", async () => {
  const body = `static flags = { color: Flags.choice({ choices: ['red'] }) };
    async run() { this.log((await this.parse()).flags.color); }`;
  expect((await run(body, ['--color', 'red'])).stdout).toBe('red\n');
});

describe('progress, in a terminal', () => {
  needs('posix', 'tmux');
  async function started(line, options) {
    const terminal = await openTerminal(options);
    onTestFinished(() => terminal.close());
    terminal.enter(line);
    return terminal;
  }

  test('steps are listed, one has a bar with its rate and time left, and all is erased', async () => {
    const body = `async run() {
      const { existsSync } = await import('node:fs');
      await this.terminal.steps([
        { title: 'First', run() {} },
        { title: 'Second', run: async (progress) => {
          for (let done = 0; !existsSync('stop'); done++) {
            progress.set(done * 1000, 1e7, 'bytes');
            if (done === 30) this.terminal.warn('meanwhile');
            // The pace is the input: it gives the bar its rate.
            await new Promise((resume) => setTimeout(resume, 10));
          }
        } },
        { title: 'Third', run: () => this.log('done') },
      ]);
    }`;
    const cwd = folder();
    const terminal = await started('stocktake try', { cwd, home: homeWith({ p: pluginOf(body) }) });
    await terminal.shows(
      /meanwhile\n✓ First\n. Second {2}\S{20} {2}[\d.]+ .B of 10.0 MB, [\d.]+ kB\/s, \d+ (s|min) left\n {2}Third$/,
    );
    writeFileSync(join(cwd, 'stop'), '');
    expect(await terminal.shows(/done\n\$$/)).toBe('$ stocktake try\nwarning: meanwhile\ndone\n$');
    expect(terminal.hasCursor()).toBe(true);
  });

  test('the search for duplicates has a bar', async () => {
    const terminal = await started('stocktake scan --duplicates', {
      cwd: folder({ a: { allocated: 1e9 }, b: { allocated: 1e9 } }),
    });
    expect(await terminal.shows(/ of .*comparing/)).toMatch(/░ {2}[\d.]+ \w?B of [\d.]+ \wB/);
  });
});

describe('in a real process', () => {
  needs('posix', 'tmux');

  test('what console.log prints during steps stays, and a step that fails is named', async () => {
    const body = `async run() {
      const { existsSync } = await import('node:fs');
      const untilMade = async (path) => {
        while (!existsSync(path)) await new Promise(setImmediate);
      };
      await this.terminal.steps([
        { title: 'First', run: () => untilMade('first') },
        { title: 'Second', async run() { console.log('stray'); await untilMade('second'); throw new StocktakeError('lost'); } },
      ]);
    }`;
    const cwd = folder();
    const terminal = await openTerminal({ cwd, home: homeWith({ p: pluginOf(body) }) });
    onTestFinished(() => terminal.close());
    terminal.enter('stocktake try');
    await terminal.shows(/First\s+Second/);
    writeFileSync(join(cwd, 'first'), '');
    await terminal.shows(/stray\n✓ First/);
    writeFileSync(join(cwd, 'second'), '');
    expect(await terminal.shows(/lost\n\$$/)).toBe(
      '$ stocktake try\nstray\n✗ Second\nerror: lost\n$',
    );
  });

  test('onClose runs after Ctrl+C, though the command pays no heed to the signal', async () => {
    const body = `async run() {
      this.context.onClose(() => this.terminal.info('tidied'));
      process.kill(process.pid, 'SIGINT');
      // The pause is the input: work that goes on after the signal.
      await new Promise((resume) => setTimeout(resume, 60_000));
    }`;
    expect(stocktake(['try'], { home: homeWith({ p: pluginOf(body) }) })).toMatchObject({
      code: 130,
      stderr: 'tidied\n',
    });
  });
});
