import { parse } from 'csv-parse/sync';
import { marked } from 'marked';
import stringWidth from 'string-width';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder, many, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { stocktake } from '../support/run.js';

describe('hostile names are intact and inert', () => {
  needs('posix');
  const NAMES = [
    'a,b',
    'say "hi"',
    'back\\slash',
    'two\nlines',
    '\u001b[31mred',
    'x</script><b>',
    '=1+1',
    'a|b`c',
    '@someone',
    'é',
  ];
  const render = (format) =>
    stocktake(['report', '.', '--by', 'file', '--format', format], {
      cwd: folder(Object.fromEntries(NAMES.map((name, index) => [name, 99 - index]))),
    }).stdout;
  const spelled = NAMES.map((name) => name.replace('\n', '\\n').replace('\u001b', '\\x1B'));

  test.each(['table', 'json', 'csv', 'markdown', 'html'])(
    '%s holds no escape character',
    (format) => {
      expect(render(format)).not.toContain('\u001b');
    },
  );

  test('JSON escapes the controls and direction marks that it could hold raw', () => {
    const name = 'a\x7f\x9b\u2028\u202e\n';
    const { stdout, json } = stocktake(['report', '.', '--by', 'file', '--json'], {
      cwd: folder({ [name]: 1 }),
    });
    expect(stdout).toContain('\n      "name": "a\\u007f\\u009b\\u2028\\u202e\\n",\n');
    expect(json.rows[0].name).toBe(name);
  });

  test('in a table', () => {
    expect(
      render('table')
        .split('\n')
        .slice(4, -1)
        .map((line) => line.split(/ {2,}/)[0]),
    ).toEqual(spelled);
  });

  test('in JSON', () => {
    expect(JSON.parse(render('json')).rows.map(({ name }) => name)).toEqual(NAMES);
  });

  test('in CSV, where no cell is a formula', () => {
    const csv = render('csv');
    expect(csv).toMatch(/^\ufeffname,.*\r\n/);
    expect(parse(csv, { bom: true, columns: true }).map(({ name }) => name)).toEqual(
      NAMES.map((name) => name.replace('\u001b', '\\x1B').replace(/^[=@]/, "'$&")),
    );
  });

  test('in Markdown, as a renderer shows it', () => {
    const cells = Array.from(
      marked(render('markdown')).matchAll(/<tr>\n<td[^>]*><code>([^<]*)<\/code><\/td>/g),
      ([, html]) => html,
    );
    const decoded = cells.map((html) =>
      html.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code)).replaceAll('&quot;', '"'),
    );
    expect(decoded).toEqual(spelled);
  });
});

test.each([40, 57, 80])(
  'at %i columns no line is wider, and the columns line up, with wide characters too',
  (width) => {
    const cwd = folder({
      [`${'漢'.repeat(26)}/${'字'.repeat(26)}.txt`]: 9000,
      'e\u0301👩‍👩‍👧.md': 500,
      ...many(14, (index) => [`deep/er/${index}.e${index}`, 7]),
    });
    const options = { cwd, env: { TERMINAL_WIDTH: String(width) } };
    const outputs = [
      ['scan', '--lines', '--duplicates'],
      ['report', '.', '--against', 'deep'],
      ['report', '.', '--by', 'file'],
    ].map((words) => stocktake(words, options).stdout);
    for (const line of outputs.join('').split('\n')) {
      expect(stringWidth(line)).toBeLessThanOrEqual(width);
    }
    const sizeEnds = outputs[2]
      .split('\n')
      .slice(4)
      .flatMap((line) => /^.*\d k?B/.exec(line) ?? [])
      .map((start) => stringWidth(start));
    expect(sizeEnds).toHaveLength(16);
    expect(new Set(sizeEnds).size).toBe(1);
  },
);

describe('a group of 3,000 copies', () => {
  const copies = many(3000, (index) => [`copy-number-${index}`, 'same']);
  let cwd;
  beforeAll(() => {
    cwd = folder(copies);
  });
  const render = (format, env) =>
    stocktake(['report', '.', '--by', 'duplicates', '--format', format], { cwd, env }).stdout;

  test('is folded for people, and whole in a pipe', () => {
    expect(render('table', { TERMINAL_WIDTH: '80' })).toContain('and 2,979 more');
    expect(render('markdown')).toContain('_and 2,989 more_');
    expect(render('html')).toContain('<summary>and 2,996 more</summary>');
    expect(render('table').match(/copy-number/g)).toHaveLength(3000);
  });

  test('is whole in CSV, with no cell too long for Excel and its waste counted once', () => {
    const rows = parse(render('csv'), { columns: true });
    expect(rows.flatMap(({ paths }) => paths.split('\n')).sort()).toEqual(
      Object.keys(copies).sort(),
    );
    expect(Math.max(...rows.map(({ paths }) => paths.length))).toBeLessThanOrEqual(32_767);
    expect(rows.map(({ wasted_bytes }) => wasted_bytes)).toEqual(['11996', '']);
  });
});

test('without Unicode, everything drawn is ASCII', () => {
  expect(
    stocktake(['scan'], {
      cwd: folder({ 'a/b/c.txt': 5 }),
      env: { LANG: 'C', WT_SESSION: undefined },
    }).stdout,
  ).toMatch(/^[\n -~]*#[\n -~]*$/);
});

test.each([
  ['r.csv', /^view,name,/],
  ['R.MD', /^### /],
  ['r.json', /^\{\n {2}"version"/],
  ['r.html', /^<!doctype html>/],
  ['r.ncdu', /^\[1,2,/],
])('the ending of %s picks its format, and --quiet still delivers it', (name, start) => {
  const cwd = folder({ 't/a': 1 });
  expect(stocktake(['report', 't', '-q', '-o', name], { cwd })).toMatchObject({
    stdout: '',
    stderr: '',
    code: 0,
  });
  expect(read(cwd, name)).toMatch(start);
});

test.each(['table', 'csv', 'markdown', 'html'])(
  'a comparison with a move is shown as %s',
  (format) => {
    const cwd = folder({ 'old/from/a': 10, 'new/to/a': 10 });
    expect(
      stocktake(['report', 'new', '--against', 'old', '--format', format], { cwd }).stdout,
    ).toMatch(/to.*moved[^]*from/);
  },
);

test('an HTML report carries the notice of the library in its script', () => {
  const { stdout } = stocktake(['report', '.', '--format', 'html']);
  expect(stdout).toMatch(/d3-hierarchy .*\s+Copyright .* Mike Bostock\s+Permission to use/);
});
