import { expect, test } from 'vitest';
import { homeWith, plugin } from '../../support/plugin.js';
import { stocktake } from '../../support/run.js';

const home = homeWith({
  archive: plugin('archive', {
    commands: {
      purge: `static flags = { year: Flags.integer({ char: 'y' }) };
        async run() { if (await this.terminal.confirm('Purge?')) this.log('purged'); }`,
      search: `static flags = {
          query: Flags.string({ char: 'q' }),
          invert: Flags.boolean({ char: 'v' }),
          color: Flags.string(),
        };
        async run() {
          const { query, invert, color } = (await this.parse()).flags;
          const { quiet, verbosity, display } = this.terminal;
          await this.terminal.write(JSON.stringify({ query, invert, color, quiet, verbosity, level: display.style.level }));
        }`,
      once: `static made = 0; made = ++this.constructor.made; async run() { return { made: this.made }; }`,
    },
  }),
});

test("a command's own -y does not answer a confirmation", () => {
  for (const year of [['-y', '2020'], ['-y2020']]) {
    expect(stocktake(['purge', ...year], { home })).toMatchObject({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('--yes'),
    });
  }
  expect(stocktake(['purge', '-y', '2020', '--yes'], { home }).stdout).toBe('purged\n');
});

test("a command's own -q, -v and --color are only its own", () => {
  expect(stocktake(['search', '-q', 'x', '-v', '--color', 'red'], { home })).toMatchObject({
    stderr: '',
    json: { query: 'x', invert: true, color: 'red', quiet: false, verbosity: 0, level: 0 },
  });
  expect(stocktake(['search', '--quiet', '--verbose'], { home }).json).toMatchObject({
    quiet: true,
    verbosity: 1,
    invert: false,
  });
});

test('a value that looks like a global flag is a value', () => {
  expect(stocktake(['search', '--query=--quiet'], { home }).json).toMatchObject({
    query: '--quiet',
    quiet: false,
  });
});

test('a command is built once', () => {
  expect(stocktake(['once', '--json'], { home }).json).toEqual({ made: 1 });
});
