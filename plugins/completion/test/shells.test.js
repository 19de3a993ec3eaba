import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { folder, put, read, utf16 } from '../../../test/support/files.js';
import { commit, git } from '../../../test/support/git.js';
import { can, needs } from '../../../test/support/needs.js';
import { homeWith, plugin } from '../../../test/support/plugin.js';
import { BIN, environment, stocktake, until } from '../../../test/support/run.js';
import { openTerminal } from '../../../test/support/terminal.js';

const AWKWARD = [
  'a space',
  "b'single",
  'c"double',
  'd:colon',
  'e$HOME',
  'f`id`',
  'g\\back',
  'h=é*',
];
/** Prints the value that it was given, so that a test sees what the shell really passed. */
const PICK = `static summary = 'Has \`touch ran\` and $(touch ran)';
  static args = { path: Args.path() };
  static flags = { value: Flags.string({ complete: () => ${JSON.stringify(AWKWARD)} }) };
  async run() { const { args, flags } = await this.parse(); this.log('got<' + (flags.value ?? args.path) + '>'); }`;

const ALIASES = `alias stk=stocktake\nalias big="stocktake report --under 'a b'"\n`;
const START_UP = {
  bash: { '.bashrc': `PS1='$ '\n${ALIASES}` },
  zsh: { '.zshrc': `PS1='$ '\n${ALIASES}autoload -Uz compinit && compinit -u\n` },
  fish: {
    '.config/fish/config.fish':
      "function fish_prompt; echo -n '$ '; end\nset fish_greeting\nset fish_autosuggestion_enabled 0\n" +
      ALIASES,
    '.local/share/fish/generated_completions/': '',
  },
};

describe.each(['bash', 'zsh', 'fish'])('pressing Tab in %s', (shell) => {
  needs('posix', 'tmux', 'git', shell);
  let [terminal, home, cwd] = [];

  beforeAll(async () => {
    if (!can('posix', 'tmux', 'git', shell)) {
      return;
    }
    home = put(homeWith({ p: plugin('p', { commands: { pick: PICK } }) }), {
      ...START_UP[shell],
      'notes/': '',
    });
    cwd = folder({ 'my dir/in $ide.txt': 1, 'src/': '', 'stray.txt': 1 });
    git(cwd, ['init', '--quiet']);
    git(cwd, ['tag', 'v1.2', commit(cwd)]);
    stocktake(['autocomplete', 'install', shell], { home });
    terminal = await openTerminal({ command: shell, home, cwd, width: 120 });
  });
  afterAll(() => terminal?.close());

  const lastLine = () =>
    terminal
      .screen()
      .split('\n')
      .findLast((line) => line.startsWith('$'));
  async function type(...parts) {
    terminal.press('C-e', 'C-u');
    terminal.enter('clear');
    await until(() => terminal.screen() === '$', terminal.screen);
    for (const part of parts) {
      part === '\t' ? terminal.press('Tab') : terminal.type(part);
    }
  }

  test.each([
    [['stocktake sc', '\t'], 'stocktake scan @'],
    [['stocktake scan --lines --dup', '\t'], 'stocktake scan --lines --duplicates @'],
    [['stocktake report --format=mar', '\t'], 'stocktake report --format=markdown @'],
    [['stocktake scan --exclude a sr', '\t'], 'stocktake scan --exclude a src/@'],
    [['stocktake scan ~/no', '\t'], 'stocktake scan ~/notes/@'],
    [['stocktake scan --output=~/no', '\t'], 'stocktake scan --output=~/notes/@'],
    [['stocktake scan --output=st', '\t'], 'stocktake scan --output=stray.txt @'],
    [['stocktake report --since ma', '\t'], 'stocktake report --since main @'],
    [['stocktake scan --json > st', '\t'], 'stocktake scan --json > stray.txt @'],
    [['stocktake scan --json >>st', '\t'], 'stocktake scan --json >>stray.txt @'],
    [['stocktake scan 2>/dev/null sr', '\t'], 'stocktake scan 2>/dev/null src/@'],
    [['stocktake 2>err < /dev/null sc', '\t'], 'stocktake 2>err < /dev/null scan @'],
    [['stocktake report --by > out ag', '\t'], 'stocktake report --by > out age @'],
    [['echo a | X=1 stocktake sc', '\t'], 'echo a | X=1 stocktake scan @'],
    [['stocktake scan $HOME/no', '\t'], 'stocktake scan $HOME/notes/@'],
    [['stocktake scan --output=$HOME/no', '\t'], 'stocktake scan --output=$HOME/notes/@'],
    [['stk sc', '\t'], 'stk scan @'],
    [['big --by ag', '\t'], 'big --by age @'],
    [['stocktake report git:ma', '\t'], 'stocktake report git:main @'],
    [['stocktake report --against=git:v', '\t'], 'stocktake report --against=git:v1.2 @'],
  ])('%j gives %j', async (keys, expected) => {
    await type(...keys, '@');
    await expect.poll(lastLine, { timeout: 15_000 }).toBe(`$ ${expected}`);
  });

  test.each([
    ...AWKWARD.map((value) => [[`--value ${value[0]}`, '\t'], value]),
    [['--value=a', '\t'], 'a space'],
    [['--value d:c', '\t'], 'd:colon'],
    [['--value a\\ s', '\t'], 'a space'],
    [["--value 'a s", '\t'], 'a space'],
    [['--value "e', '\t'], 'e$HOME'],
    [['my', '\t', '\t'], 'my dir/in $ide.txt'],
  ])('%j is passed as the one word %j', async ([first, ...keys], value) => {
    await type(`stocktake pick ${first}`, ...keys);
    terminal.press('Enter');
    expect(await terminal.shows(/got<|rror/)).toContain(`got<${value}>`);
  });

  test('descriptions are shown as text, and nothing on the line or in them is run', async () => {
    await type('stocktake --profile "$(touch ran)" p', '\t', ...(shell === 'bash' ? ['\t'] : []));
    await terminal.shows(/pick.*Has `touch ran` and \$\(touch ran\)/);
    expect(existsSync(join(cwd, 'ran'))).toBe(false);
  });

  test('a plugin that has just been linked is known in the same shell', async () => {
    stocktake(['plugins', 'link', plugin('fresh', { commands: { 'brand-new': 'run() {}' } })], {
      home,
    });
    await type('stocktake bra', '\t', '@');
    await expect.poll(lastLine, { timeout: 15_000 }).toBe('$ stocktake brand-new @');
  });

  test('with the plugin disabled, Tab completes files, as disable says', async () => {
    expect(stocktake(['plugins', 'disable', 'completion'], { home }).stdout).toContain(
      'file names only',
    );
    await type('stocktake scan st', '\t', '@');
    await expect.poll(lastLine, { timeout: 15_000 }).toBe('$ stocktake scan stray.txt @');
  });
});

describe('installing', () => {
  needs('posix', 'bash', 'zsh');
  const contentsOf = (home) =>
    readdirSync(home, { recursive: true })
      .filter((name) => !name.startsWith('.zcomp'))
      .sort()
      .map((name) => [name, statSync(join(home, name)).isFile() && readFileSync(join(home, name))]);

  test.each([
    ['bash', {}, '.bashrc'],
    ['bash', { '.bashrc': Buffer.from('# J\xf6rg, no last line break', 'latin1') }, '.bashrc'],
    [
      'bash',
      { '.bashrc': '_completion_loader() { :; }; complete -D -F _completion_loader\n' },
      '.local/share/bash-completion/completions/stocktake',
    ],
    ['zsh', { '.zshrc': '# mine\n' }, '.zshrc'],
    [
      'zsh',
      {
        '.zshrc': 'fpath+=~/.zfunc; autoload -Uz compinit; compinit -u\n',
        '.zfunc/_stocktake': 'by hand',
      },
      '.zfunc/_stocktake',
    ],
    ['fish', {}, '.config/fish/completions/stocktake.fish'],
    [
      'powershell',
      { '.config/powershell/Microsoft.PowerShell_profile.ps1': utf16('# mine\r\n') },
      '.config/powershell/Microsoft.PowerShell_profile.ps1',
    ],
  ])(
    'for %s, case %#, says what it changed, is safe to repeat and is undone exactly',
    (shell, files, last) => {
      const home = folder(files);
      const before = contentsOf(home);
      // A real PowerShell would leave files of its own.
      const env = shell === 'powershell' ? { PATH: '' } : {};
      const run = (verb) =>
        stocktake(['autocomplete', verb, shell, '--json'], { home, env }).json.changes;
      expect(run('install').at(-1).path).toBe(join(home, last));
      const installed = contentsOf(home);
      expect([run('install'), contentsOf(home)]).toEqual([[], installed]);
      run('uninstall');
      expect(contentsOf(home)).toEqual(before);
    },
  );

  test("Typer's two flags find the shell by themselves", () => {
    const options = { home: folder(), env: { SHELL: '/usr/bin/fish' } };
    const { stdout } = stocktake(['--show-completion'], options);
    expect(stocktake(['--install-completion'], options).stdout).toContain('Start a new fish');
    expect(read(options.home, '.config/fish/completions/stocktake.fish')).toBe(stdout);
    expect(stocktake(['--show-completion']).stderr).toContain('cannot tell which shell');
  });
});

test('the lines in a PowerShell profile are ASCII, which version 5.1 reads rightly in any code page', () => {
  const home = join(folder({ 'Jörg 家/': '' }), 'Jörg 家');
  const { path } = stocktake(['autocomplete', 'install', 'powershell', '--json'], {
    home,
  }).json.changes.at(-1);
  expect(path.startsWith(home)).toBe(true);
  expect(readFileSync(path, 'latin1')).toMatch(/^[\r\n -~]*\[char\]0xf6[\r\n -~]*$/);
});

describe('PowerShell', () => {
  needs('pwsh');

  test('completes through its profile, in a home whose name is not ASCII', () => {
    const home = join(folder({ 'Jörg 家/': '' }), 'Jörg 家');
    stocktake(['autocomplete', 'install', 'powershell'], { home });
    const script = `function stocktake { & '${process.execPath}' '${BIN}' @args }
      'stocktake report --by ag', 'stocktake scan my' | ForEach-Object { (TabExpansion2 $_ $_.Length).CompletionMatches.CompletionText }`;
    const env = { POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' };
    const { stdout, stderr } = spawnSync('pwsh', ['-Command', script], {
      cwd: folder({ 'my dir/': '' }),
      env: environment({ home, env }),
      encoding: 'utf8',
    });
    expect([stdout.trim().split(/\r?\n/), stderr]).toEqual([['age', "'my dir/'"], '']);
  });
});
