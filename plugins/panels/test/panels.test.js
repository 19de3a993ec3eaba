import { stripVTControlCharacters } from 'node:util';
import stringWidth from 'string-width';
import { describe, expect, test } from 'vitest';
import { runCommand } from '../../../dist/testing.js';
import { folder } from '../../../test/support/files.js';
import { plugin } from '../../../test/support/plugin.js';
import { stocktake } from '../../../test/support/run.js';

const MARKDOWN =
  'Some **bold** and `code`,\nrewrapped. See [the site](https://example.com).\\\nA kept break.\n\n- one\n- two\n\n```\n  as  is\n```';
const TAGS = 'A [bold red]warning[/] in [brackets],\nrewrapped.\n\n\b\nline one\nline two';
const described = (markup, description) =>
  `static markup = '${markup}'; static summary = ${JSON.stringify(description.split('\n')[0])}; static description = ${JSON.stringify(description)};`;

const sample = () =>
  plugin('p', {
    commands: {
      marked: described('markdown', MARKDOWN),
      tagged: described('tags', TAGS),
      bare: described('plain', 'No *markup* [bold]here[/] <%= 1 %>'),
      rich: `static summary = '${'宽'.repeat(45)} 👩‍👩‍👧'; static panel = 'Mine';
        static args = { kind: Args.choice({ choices: ['a', 'b'], required: true, summary: 'Kind.' }) };
        static flags = {
          'a-flag-with-quite-a-long-name': Flags.float({ min: 0, max: 1, default: 0.5, env: 'RATIO', summary: 'Ratio, as in --another-long-flag-name.' }),
          dry: Flags.toggle({ off: 'wet', default: true, panel: 'Mode', summary: 'https://example.com/${'long/'.repeat(12)}' }),
          old: Flags.string({ deprecated: 'use --new', required: true, summary: 'Old.' }),
        };`,
    },
  });

const help = async (words, env = {}) =>
  (await runCommand([...words, '--help'], { plugins: [sample()], env })).stdout;

describe.each([40, 80, 120])('at %i columns', (width) => {
  test.each([['scan'], ['rich'], []].map((words) => [words.join() || 'root', words]))(
    '%s',
    async (name, words) => {
      await expect(await help(words, { TERMINAL_WIDTH: String(width) })).toMatchFileSnapshot(
        `snapshots/${name}-${width}.txt`,
      );
    },
  );
});

test('at every width from 40 to 200 the boxes are whole, and nothing is cut or split', async () => {
  const plugins = [sample()];
  const letters = (text) => [...text.replace(/[\s│─╭╮╰╯\\]/g, '')].sort().join('');
  for (const command of ['rich', 'validate']) {
    const draw = async (width) =>
      (await runCommand([command, '--help'], { plugins, env: { TERMINAL_WIDTH: String(width) } }))
        .stdout;
    const widest = await draw(200);
    for (let width = 40; width < 200; width += command === 'rich' ? 1 : 7) {
      const page = await draw(width);
      const wrong = page
        .split('\n')
        .filter((line) =>
          /^[│╭╰]/.test(line) ? stringWidth(line) !== width : stringWidth(line) > width,
        );
      expect(wrong, `at ${width}`).toEqual([]);
      expect(letters(page)).toBe(letters(widest));
      expect(page.match(/--[\w-]+/g)).toEqual(widest.match(/--[\w-]+/g));
    }
  }
});

test('Markdown is rendered, and paragraphs are rewrapped', async () => {
  const page = await help(['marked'], { FORCE_COLOR: '1' });
  expect(page).toContain('\u001b[1mbold\u001b[22m');
  expect(stripVTControlCharacters(page)).toContain(
    ' Some bold and code, rewrapped. See the site (https://example.com).\n A kept break.\n\n • one\n • two\n\n     as  is',
  );
});

test('style tags are rendered, other brackets are text, and \\b keeps line breaks', async () => {
  const page = await help(['tagged'], { FORCE_COLOR: '1' });
  expect(page).toContain('\u001b[1m\u001b[31mwarning');
  expect(stripVTControlCharacters(page)).toContain(
    ' A warning in [brackets], rewrapped.\n\n line one\n line two',
  );
});

test.each([{}, { STOCKTAKE_PANELS: '0' }])(
  'with %j, markup is never left showing, and plain text is left alone',
  async (env) => {
    const page = await help([], env);
    for (const summary of [
      'Some bold and code,',
      'A warning in [brackets],',
      'No *markup* [bold]here[/] <%= 1 %>',
    ]) {
      expect(page).toContain(summary);
    }
    expect(page.includes('╭')).toBe(env.STOCKTAKE_PANELS === undefined);
  },
);

test('without Unicode it is ASCII, and in a pipe it has no colour', async () => {
  expect(await help(['scan'], { LANG: 'C', TERM: 'dumb' })).toMatch(
    /^[\n -~]*\+- Input -+\+[\n -~]*$/,
  );
});

test("switches, options and placeholders take their styles from oclif's theme", () => {
  const config = folder({
    'theme.json': JSON.stringify({ switch: 'magenta', flag: 'blue', flagOptions: '#ff0000' }),
  });
  const { stdout } = stocktake(['scan', '--help', '--color'], {
    env: { STOCKTAKE_CONFIG_DIR: config, COLORTERM: 'truecolor' },
  });
  for (const styled of ['[35m--gitignore', '[34m--exclude', '[38;2;255;0;0m GLOB']) {
    expect(stdout).toContain(styled);
  }
});

test('a usage error is boxed in a terminal, and one line in a log', async () => {
  expect(
    (await runCommand(['scan', '--tpo'], { terminal: 50, env: { NO_COLOR: '1' } })).stderr,
  ).toMatch(
    /Usage: stocktake scan.*\n╭─ Error ─+╮\n│ unknown flag "--tpo" +│\n│ hint: did you mean --top\? +│/,
  );
  expect((await runCommand(['scan', '--tpo'])).stderr).toMatch(/^error: unknown flag/);
});

describe.each([{}, { STOCKTAKE_PANELS: '0' }])('with %j', (env) => {
  const helpOf = async (body) =>
    (
      await runCommand(['try', '--help'], {
        plugins: [plugin('p', { commands: { try: body } })],
        env,
      })
    ).stdout;

  test('a page states the rule for variables once, and -v shows everything', async () => {
    const [brief, full] = [await help(['rich'], env), await help(['rich', '-v'], env)];
    expect(brief.match(/STOCKTAKE_\w+|RATIO/g)).toEqual(['RATIO', 'STOCKTAKE_RICH_NAME']);
    expect([brief.includes('--profile'), brief.includes('Apply a profile')]).toEqual([true, false]);
    for (const text of ['STOCKTAKE_RICH_DRY', 'STOCKTAKE_PROFILE', 'Apply a profile']) {
      expect(full).toContain(text);
    }
    expect((await runCommand(['help', 'scan', '-v'], { env })).stdout).toContain(
      'STOCKTAKE_SCAN_TOP',
    );
  });

  test.each([
    '`\n      Go **up** :rocket:\n\n      - one *thing*\n      - \\`:tada:\\` a:key:b\n    `',
    '`Go **up** :rocket:\n\n      - one *thing*\n      - \\`:tada:\\` a:key:b`',
  ])('indented Markdown and emoji are rendered, case %#', async (literal) => {
    const page = await helpOf(
      `static markup = 'markdown'; static description = ${literal}; static epilog = 'Made in **Oslo**.';`,
    );
    expect(page).toMatch(/Go up 🚀\n[^]* one thing\n[^]* :tada: a:key:b\n[^]*\n ?Made in Oslo.\n$/);
  });
});

test('an argument and a flag that share a panel share a box', async () => {
  const body =
    "static args = { a: Args.string({ panel: 'Mine' }) }; static flags = { b: Flags.string({ panel: 'Mine' }) };";
  const { stdout } = await runCommand(['try', '--help'], {
    plugins: [plugin('p', { commands: { try: body } })],
  });
  expect(stdout.match(/─ Mine ─[^╯]*/g)).toEqual([expect.stringMatching(/│ A [^]*-b /)]);
});

test('the help of scan fits in 60 lines, and that of help has examples', async () => {
  expect((await help(['scan'])).trimEnd().split('\n').length).toBeLessThanOrEqual(60);
  expect(await help(['help'])).toContain('$ stocktake help scan -v');
});
