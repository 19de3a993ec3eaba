import { describe, expect, onTestFinished, test } from 'vitest';
import { SLOW_TO_COMPARE, folder, many } from '../support/files.js';
import { needs } from '../support/needs.js';
import { shell, start, stocktake } from '../support/run.js';
import { openTerminal } from '../support/terminal.js';

const ESCAPE = '\u001b[';

test('global flags work before and after the command', () => {
  for (const words of [
    ['--json', 'scan'],
    ['scan', '--json'],
    ['-vq', '--no-color', 'scan', '--json'],
    ['--json', 'plugins'],
  ]) {
    expect(stocktake(words)).toMatchObject({ code: 0, stderr: '', json: expect.any(Object) });
  }
});

test.each([
  [['scna'], 2, 'unknown_command', 'did you mean "stocktake scan"?'],
  [['plugins', 'instal'], 2, 'unknown_command', 'did you mean "stocktake plugins install"?'],
  [['scan', '--max-file', '1'], 2, 'unknown_flag', 'did you mean --max-files?'],
  [['--top', '3', 'scan'], 2, 'unknown_flag', 'after its name'],
  [['scan', '--top'], 2, 'missing_value', '--top N'],
  [['config', 'get', 'a.b', 'c'], 2, 'unexpected_argument', 'quote'],
  [['report', '.', '--by', 'exts'], 2, 'bad_parameter', 'did you mean "ext"?'],
  [['report', 'nowhere'], 1, 'not_found', 'spelling'],
])('%j fails alike with and without --json', (words, exitCode, code, hint) => {
  const [plain, json] = [stocktake(words), stocktake([...words, '--json'])];
  expect(json.json).toEqual({
    error: { code, message: expect.any(String), hint: expect.stringContaining(hint) },
  });
  expect(plain.stderr).toBe(`error: ${json.json.error.message}\n  hint: ${json.json.error.hint}\n`);
  expect([plain.stdout, plain.code, json.code]).toEqual(['', exitCode, exitCode]);
});

test('a stack trace is shown only with --verbose', () => {
  expect(stocktake(['scan', 'nowhere', '-v']).stderr).toMatch(/\n +at isFolder /);
});

test('--quiet prints nothing, and -v and -vv say more and more on stderr', () => {
  expect(stocktake(['scan', '-q'])).toMatchObject({ stdout: '', stderr: '' });
  expect(stocktake(['scan', '-v']).stderr).toMatch(/^(debug: .*\n)+$/);
  expect(stocktake(['scan', '-vv']).stderr).toContain('trace: ');
});

test.each([
  [[], {}, false],
  [[], { FORCE_COLOR: '1' }, true],
  [[], { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
  [['--color'], { NO_COLOR: '1' }, true],
  [['--no-color'], { FORCE_COLOR: '1' }, false],
])('colour with %j and %j: %s, in results, help and errors alike', (flags, env, expected) => {
  const outputs = [
    stocktake([...flags, 'scan'], { env }).stdout,
    stocktake([...flags, '--help'], { env }).stdout,
    stocktake([...flags, 'help', 'scan'], { env: { ...env, STOCKTAKE_PANELS: '0' } }).stdout,
    stocktake([...flags, 'oops'], { env }).stderr,
  ];
  expect(outputs.map((output) => output.includes(ESCAPE))).toEqual(Array(4).fill(expected));
});

test('--json is never coloured, and covers help and the version too', () => {
  expect(stocktake(['scan', '--json', '--color']).stdout).not.toContain(ESCAPE);
  expect(stocktake(['scan', '--help', '--json']).json.id).toBe('scan');
  expect(stocktake(['--version', '--json']).json.name).toBe('stocktake');
});

describe('pipes', () => {
  needs('posix');
  const big = () => folder(many(4000, (index) => [`a-file-with-a-long-name-${index}`, 0]));

  test.each(['scan -o -', 'report . --by file --top 0', 'report . --by file --json'])(
    '%s | head -1 stops quietly',
    (line) => {
      expect(shell(`stocktake ${line} | head -1`, { cwd: big() })).toMatchObject({
        stderr: '',
        code: 0,
      });
    },
  );

  test("a reader that waits longer than oclif's ten seconds still gets everything", async () => {
    const { ended, collect } = start(['report', '.', '--by', 'file', '--json'], {
      cwd: big(),
      unread: true,
    });
    // The pause is the input: a slow reader.
    setTimeout(collect, 12_000);
    expect((await ended).json.rows).toHaveLength(4000);
  });

  test('piped stdin is not taken for the path', () => {
    expect(shell('echo /nowhere | stocktake scan --json').json.path).toBe('.');
  });
});

describe('in a terminal', () => {
  needs('posix', 'tmux');

  async function scanning(flags) {
    const terminal = await openTerminal({
      cwd: folder({ a: SLOW_TO_COMPARE, b: SLOW_TO_COMPARE }),
    });
    onTestFinished(terminal.close);
    terminal.enter(`stocktake scan --duplicates ${flags}; echo exit=$?`);
    return terminal;
  }

  test('progress moves, and Ctrl+C erases it, restores the cursor and gives 130', async () => {
    const terminal = await scanning('');
    const first = await terminal.shows(/Scanning +comparing/);
    await expect.poll(() => terminal.screen(), { timeout: 10_000 }).not.toBe(first);
    expect(terminal.hasCursor()).toBe(false);
    terminal.press('C-c');
    expect(await terminal.shows(/exit=130/)).not.toContain('Scanning');
    expect(terminal.hasCursor()).toBe(true);
  });

  test('there is none under --json', async () => {
    const terminal = await scanning('--json -v');
    await terminal.shows(/debug: scanning/);
    // A run that starts later and has drawn its progress shows that this one has had the time to.
    const control = await scanning('');
    await control.shows(/Scanning +comparing/);
    expect(terminal.screen()).not.toContain('comparing');
  });
});
