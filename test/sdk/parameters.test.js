import { readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Args, Flags } from '../../dist/sdk.js';
import { runCommand } from '../../dist/testing.js';
import { needs } from '../support/needs.js';
import { homeWith, plugin } from '../support/plugin.js';
import { openTerminal } from '../support/terminal.js';

const ECHO =
  'async run() { const { args, flags } = await this.parse(); return { value: args.v ?? flags.v }; }';
const run = (body, words, options) =>
  runCommand(['try', ...words], {
    plugins: [plugin('p', { commands: { try: body } })],
    ...options,
  });

async function valueOf(role, declaration, words, options) {
  const { stdout } = await run(
    `static ${role.toLowerCase()} = { v: ${role}.${declaration} }; ${ECHO}`,
    ['--json', ...words],
    options,
  );
  const { value, error } = JSON.parse(stdout);
  return error ? error.message : value;
}

describe.each([
  ['Flags', (text) => ['--v', text], '--v'],
  ['Args', (text) => [text], 'V'],
])('%s', (role, wordsFor, label) => {
  test.each([
    ['integer()', '0x1F', 31],
    ['integer()', '0o17', 15],
    ['integer()', '-0b11', -3],
    ['integer()', '1.5', /"1.5" is not a whole number/],
    ['integer({ min: 1, max: 9 })', '10', /"10" is too large/],
    ['integer({ min: 1, max: 9, clamp: true })', '10', 9],
    ['float({ min: 0 })', '1e-3', 0.001],
    ['float()', 'NaN', /"NaN" is not a number/],
    ['size()', '500kB', 500_000],
    ['size()', '2 MiB', 2_097_152],
    ['size()', '1.5g', 1_610_612_736],
    ['date()', '2026-01-31T09:00+01:00', '2026-01-31T08:00:00.000Z'],
    ['date()', '2026-02-30', /"2026-02-30" is not a date/],
    ["choice({ choices: ['red', 'green'] })", 'RED', 'red'],
    ["choice({ choices: ['red', 'green'] })", 'blue', /"blue" is not one of red or green/],
    ['path({ file: false })', 'a.txt', /"a.txt" is not a folder/],
    ['path({ folder: false })', '.', /"." is a folder/],
    ['string({ multiple: true })', 'a', ['a']],
    ['custom({ parse: (text) => text.split("x").map(Number) })', '3x4', [3, 4]],
    ['custom({ parse: (text) => new URL(text) })', 'nope', /"nope" was refused: Invalid URL/],
    [
      "custom({ type: { placeholder: 'P', parse() { throw new BadParameter('is odd'); } } })",
      '3',
      /"3" is odd/,
    ],
    [
      'integer({ validate(value, { name }, { command }) { throw new BadParameter(`is ${value + 1} for ${name} of ${command.id}`); } })',
      '3',
      /"3" is 4 for v of try/,
    ],
  ])('%s reads %j', async (declaration, text, expected) => {
    const value = await valueOf(role, declaration, wordsFor(text), { files: { 'a.txt': '' } });
    expect(value).toEqual(
      expected instanceof RegExp ? expect.stringMatching(`^${label} ${expected.source}`) : expected,
    );
  });
});

test.each([
  ["counter({ char: 'c' })", ['-ccc', '-c'], 4],
  ['counter()', [], 0],
  ["toggle({ off: 'wet' })", ['--v', '--wet'], false],
  ["toggle({ off: 'wet' })", [], undefined],
  ['boolean({ default: true })', ['--no-v'], false],
  ["integer({ char: 'n' })", ['-qn5'], 5],
  ['integer()', ['--v=1', '--v', '-2'], -2],
  ["size({ default: '2kB' })", [], 2000],
  ["string({ multiple: true, default: ['a'] })", ['--v', 'b', '--v', 'c'], ['b', 'c']],
  ['string({ required: true })', [], '--v is required'],
  ['path({ exists: true })', ['--v', 'gone'], 'cannot read "gone": no such file or folder'],
])('Flags.%s with %j', async (declaration, words, expected) => {
  expect(await valueOf('Flags', declaration, words)).toEqual(expected);
});

test('a toggle and a counter can be positionals, and a path can be resolved', async () => {
  expect(await valueOf('Args', "toggle({ on: 'dry', off: 'wet' })", ['dry'])).toBe(true);
  expect(await valueOf('Args', 'counter()', ['3'])).toBe(3);
  expect(await valueOf('Args', 'path({ resolve: true, writable: true })', ['new'])).toMatch(
    /.[\\/]work[\\/]new$/,
  );
});

test.each([
  () => Flags.integer({ min: 2, max: 1 }),
  () => Flags.integer({ parse: Number }),
  () => Args.custom({ parse: Number, type: { placeholder: 'N', parse: Number } }),
  () => Flags.string({ required: true, default: 'a' }),
  () => Flags.choice({ choices: ['a'], default: 'b' }),
  () => Flags.float({ clamp: true }),
  () => Args.path({ file: false, folder: false }),
  () => Flags.inputFile({ encoding: 'klingon' }),
])('a contradiction fails where it is declared: %s', (declare) => {
  expect(declare).toThrow(/contradictory/);
});

describe('files', () => {
  const COPY = `static args = { from: Args.inputFile({ encoding: 'latin1' }), to: Args.outputFile() };
    static flags = { fail: Flags.boolean(), unused: Flags.outputFile() };
    async run() {
      const { args, flags } = await this.parse();
      await args.to.write(await args.from.text());
      if (flags.fail) throw new StocktakeError('no');
    }`;
  const files = { in: Buffer.from('J\xf6rg', 'latin1'), out: 'earlier' };

  test('are decoded, written on success, and not opened unless used', async () => {
    const { readFile, cwd } = await run(COPY, ['in', 'out', '--unused', 'never'], { files });
    expect([readFile('out'), readdirSync(cwd).sort()]).toEqual(['Jörg', ['in', 'out']]);
  });

  test('are left as they were on failure', async () => {
    const { readFile, cwd, exitCode } = await run(COPY, ['in', 'out', '--fail'], { files });
    expect([readFile('out'), readdirSync(cwd).length, exitCode]).toEqual(['earlier', 2, 1]);
  });

  test('are stdin and stdout for "-"', async () => {
    expect((await run(COPY, ['-', '-'], { stdin: 'piped' })).stdout).toBe('piped');
  });
});

test("the context has a topic's state and flags, extra arguments, and where values came from", async () => {
  const commands = {
    'db/index':
      "static flags = { url: Flags.string() }; async setUp() { console.error('set up'); return { url: (await this.parse()).flags.url }; }",
    'db/dump': `static allowExtraArgs = true;
      static flags = { a: Flags.string({ env: 'A' }), b: Flags.string(), c: Flags.string({ default: 'x' }) };
      run() { const { state, extraArgs, source } = this.context; return { state, extraArgs, kinds: ['url', 'a', 'b', 'c'].map((name) => source(name).kind) }; }`,
  };
  const options = {
    plugins: [plugin('p', { commands })],
    env: { A: '1' },
    files: { 'stocktake.config.toml': '[db.dump]\nb = 2' },
  };
  const { stdout } = await runCommand(
    ['db', '--url', 'u', 'dump', '--json', '--other', 'x', '--', '-y'],
    options,
  );
  expect(JSON.parse(stdout)).toEqual({
    state: { url: 'u' },
    extraArgs: ['--other', 'x', '-y'],
    kinds: ['flag', 'environment', 'file', 'default'],
  });
  for (const words of [['db'], ['db', 'dump', '--help']]) {
    expect(await runCommand(words, options)).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('--url'),
    });
  }
});

test('a secret is kept out of help, logs, errors and config show', async () => {
  const body = `static flags = { token: Flags.string({ secret: true, default: 'hunter1' }) };
    async run() { const { token } = (await this.parse()).flags; this.terminal.debug('using ' + token); throw new Error('refused ' + token); }`;
  const options = {
    plugins: [plugin('p', { commands: { try: body } })],
    env: { STOCKTAKE_TRY_TOKEN: 'hunter2' },
  };
  for (const words of [
    ['try', '--help'],
    ['try', '-vv'],
    ['try', '--json', '--token', 'hunter3'],
    ['config', 'show', '--json'],
    ['config', 'schema'],
  ]) {
    const { stdout, stderr } = await runCommand(words, options);
    expect(stdout + stderr).toMatch(/token|refused/);
    expect(stdout + stderr).not.toContain('hunter');
  }
});

test('config show hides the password in a URL, and config get gives the value', async () => {
  const url = 'http://me:hunter1@127.0.0.1:1/c.json';
  const options = { env: { STOCKTAKE_VALIDATE_CATALOG: url } };
  for (const flags of [[], ['--json']]) {
    const { stdout } = await runCommand(['config', 'show', ...flags], options);
    expect(stdout).toContain('"http://***@127.0.0.1:1/c.json"');
    expect(stdout).not.toContain('hunter');
  }
  expect((await runCommand(['config', 'get', 'validate.catalog'], options)).stdout).toBe(
    `${url}\n`,
  );
});

test('a plugin adds a format, a rule with its flag, a help renderer and defaults', async () => {
  const hooks = {
    'stocktake:formats':
      "() => [{ name: 'count', endings: ['.count'], render: ({ tables }) => String(tables[0].rows.length) }]",
    'stocktake:rules':
      "() => [defineRule({ id: 'ban', summary: '', flags: { ban: Flags.string() }, start: ({ flags, report }) => ({ entry: ({ path }) => path === flags.ban && report({ path, message: 'no' }) }) })]",
    'stocktake:help': "({ page }) => 'help for ' + page.command.id",
    'stocktake:defaults': "() => ({ ban: { texts: ['a.txt'], source: { kind: 'default' } } })",
  };
  const options = { plugins: [plugin('p', { hooks })], files: { 'a.txt': '' } };
  expect((await runCommand(['report', '.', '-o', 'r.count'], options)).readFile('r.count')).toBe(
    '1',
  );
  expect((await runCommand(['validate'], options)).stdout).toContain('a.txt: error: no  [ban]');
  expect((await runCommand(['scan', '-h'], options)).stdout).toBe('help for scan\n');
});

describe('prompts', () => {
  const LOGIN = `static flags = { age: Flags.integer({ prompt: 'Your age' }), password: Flags.string({ secret: true, prompt: { message: 'Password', confirm: true } }) };
    async run() { const { age, password } = (await this.parse()).flags; this.log('result', age, password.length, await this.terminal.confirm('Sure?')); }`;

  test('are refused at once in a pipe, naming the flag that answers', async () => {
    expect(await run(LOGIN, [], { stdin: '5\n' })).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('--age'),
    });
    expect(await run(LOGIN, ['--age', '5', '--password', 'p'])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('--yes'),
    });
    expect((await run(LOGIN, ['--age', '5', '--password', 'p', '-y'])).stdout).toBe(
      'result 5 1 true\n',
    );
  });

  test('are answered from a list in a test', async () => {
    expect(
      (await run(LOGIN, [], { terminal: true, answers: ['7', 'abc', 'abc', 'n'] })).stdout,
    ).toBe('result 7 3 false\n');
  });

  describe('in a real terminal', () => {
    needs('posix', 'tmux');

    test('ask again after a bad answer, hide a secret, and give 130 for Ctrl+C', async () => {
      const terminal = await openTerminal({
        home: homeWith({ p: plugin('p', { commands: { login: LOGIN } }) }),
      });
      onTestFinished(terminal.close);
      terminal.enter('stocktake login > out; cat out');
      const dialogue = [
        [/Your age$/, 'old'],
        [/not a whole number[^]*Your age$/, '7'],
        [/Password.*$/, 'sesame'],
        [/confirm.*$/, 'other'],
        [/differ[^]*Password.*$/, 'sesame'],
        [/differ[^]*confirm.*$/, 'sesame'],
        [/Sure\?/, 'y'],
      ];
      for (const [question, answer] of dialogue) {
        await terminal.shows(question);
        terminal.enter(answer);
      }
      expect(await terminal.shows(/result 7 6 true/)).not.toContain('sesame');
      terminal.enter('clear; stocktake login; echo exit=$?');
      await terminal.shows(/^\? Your age$/);
      terminal.press('C-c');
      await terminal.shows(/exit=130/);
    });
  });
});
