// Whatever our own parsers are given, they return a result or throw an error that is meant for users.
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatAnswer } from '../../plugins/completion/src/protocol.ts';
import { resolve } from '../../plugins/completion/src/resolver.ts';
import { FORMATS } from '../../src/documents/document.ts';
import { parseDocument } from '../../src/documents/read.ts';
import { isStocktakeError } from '../../src/errors.ts';
import { renderForTerminal } from '../../src/report/formats/terminal.ts';
import { buildOverview } from '../../src/report/overview.ts';
import { LOOKAHEAD, LineCounter } from '../../src/scan/lines/line-counter.ts';
import { SYNTAXES } from '../../src/scan/lines/syntaxes.ts';
import { plainText } from '../../src/sdk/markup/markup.ts';
import { route } from '../../src/host/parser/route.ts';
import { tokenize } from '../../src/host/parser/tokenize.ts';
import { readSource } from '../../src/sources/read-source.ts';
import { isInventory } from '../../src/snapshot/source.ts';
import { summarize } from '../../src/report/summarize.ts';
import { parseDate } from '../../src/text/dates.ts';
import { FILE_DISPLAY } from '../../src/text/display.ts';
import { comparePaths, nameFromBytes, nameToBytes } from '../../src/text/names.ts';
import { parseSize } from '../../src/text/sizes.ts';
import { folder, read } from '../support/files.js';
import { foldersIn } from '../support/plugin.js';
import { ROOT, stocktake } from '../support/run.js';
import { forAll } from '../support/trees.js';

const soup = (...pieces) =>
  fc.array(
    fc.oneof(
      { weight: 8, arbitrary: fc.constantFrom(...pieces) },
      fc.string({ unit: 'binary', maxLength: 2 }),
    ),
    { maxLength: 30, size: 'max' },
  );
const text = (...pieces) => soup(...pieces).map((parts) => parts.join(''));

async function cleanly(work) {
  try {
    return await work();
  } catch (error) {
    expect(isStocktakeError(error) && error.exitCode === 2, error.stack).toBe(true);
    return undefined;
  }
}

const NCDU =
  '[1,2,{"timestamp":1},\n[{"name":"/r","dev":1},{"name":"a","asize":5,"dsize":512,"ino":7,"hlnkc":true,"mtime":9},\n[{"name":"d","read_error":true},{"name":"b","notreg":true}]]]\n';

test.each(['snapshot-v1.jsonl', 'summary-v1.json', 'ncdu'])('a mangled %s', (name) => {
  const sample = name === 'ncdu' ? NCDU : read(ROOT, 'test', 'fixtures', name);
  const tokens = sample.split(/("[^"]*"|\d+|\W)/).filter(Boolean);
  const stray = fc.constantFrom(
    '',
    'null',
    '-1',
    '1e999',
    '1.5',
    '[]',
    '{}',
    '""',
    '"/"',
    '".."',
    '"a/b"',
    'true',
    '\n',
    '[',
    ']',
    ',',
    '"dir"',
    '"__proto__"',
  );
  return forAll(
    1500,
    fc.array(fc.tuple(fc.nat(tokens.length - 1), stray), { minLength: 1, maxLength: 2 }),
    fc.integer({ min: 1, max: 900 }),
    (edits, size) => {
      const bytes = Buffer.from(
        edits.reduce((all, [at, token]) => all.with(at, token), tokens).join(''),
      );
      async function* chunks() {
        for (let at = 0; at < bytes.length; at += size) {
          yield bytes.subarray(at, at + size);
        }
      }
      return cleanly(async () => {
        const source = await readSource(chunks(), 'in');
        const report = buildOverview(isInventory(source) ? await summarize(source) : source, {
          top: 10,
        });
        expect(renderForTerminal(report, FILE_DISPLAY)).not.toMatch(/NaN|undefined/);
      });
    },
  );
});

test('sizes and dates', () =>
  forAll(
    3000,
    text(
      '1',
      '0',
      '999999',
      '.',
      '-',
      ' ',
      'k',
      'MiB',
      'B',
      'd',
      'y',
      'T',
      ':',
      'Z',
      '+',
      '2026-02-28',
      '23:59',
    ),
    async (input) => {
      const [size, date] = [
        await cleanly(() => parseSize(input)),
        await cleanly(() => parseDate(input)),
      ];
      expect(Number.isSafeInteger(size ?? 0) && !Number.isNaN(date?.getTime())).toBe(true);
    },
  ));

test('help markup', () =>
  forAll(
    1500,
    text(
      '[',
      ']',
      '[/]',
      '[bold]',
      '[link=x]',
      '\\',
      '*',
      '`',
      '- ',
      '1. ',
      '\n',
      '\n\n',
      '  ',
      '#',
      '>',
      '|',
      '(x)',
      'word',
      '\b',
    ),
    fc.constantFrom('plain', 'tags', 'markdown'),
    async (input, mode) => {
      expect(await plainText(`start\n\n${input}`, mode)).toMatch(/^start/);
    },
  ));

test('config files, whose problems always have a place', () =>
  forAll(
    3000,
    text(
      '{',
      '}',
      '[',
      ']',
      '"',
      "'",
      ':',
      ': ',
      ',',
      '=',
      '\n',
      ' ',
      '- ',
      'a',
      '1',
      '&a ',
      '*a',
      '<<',
      '!t ',
      '? ',
      '#',
      '//',
      '/*',
      '\\',
      '.',
      '---\n',
    ),
    fc.constantFrom(...FORMATS),
    async (input, format) => {
      const { problem, placeOf } = await parseDocument(input, format);
      expect(problem?.line ?? 1).toBeLessThanOrEqual(input.split(/\r\n?|\n/).length);
      expect(placeOf(['a', 0]).value.start).toBeLessThanOrEqual(input.length);
    },
  ));

test('completion words', () => {
  const home = folder();
  stocktake(['__complete', ''], { home });
  const index = JSON.parse(read(join(foldersIn(home).cache, 'completion-index.json')));
  return forAll(
    2000,
    soup(
      '',
      '-',
      '--',
      '=',
      '-o',
      '-vj',
      '--by',
      '--by=',
      '--format=',
      '--no-',
      'scan',
      'report',
      'plugins',
      'help',
      'config:set',
      '~',
      '/',
      '$(x)',
      '\n',
    ),
    (words) => {
      const answer = resolve(index, { words, route, tokenize, folders: { home } }, () => [
        { value: 'a\nb' },
      ]);
      expect(formatAnswer(answer)).toMatch(/^([^\n\t]+(\t[^\n\t]*)?\n)*:(values|paths)\n$/);
    },
  );
});

test('line counting gives every line one kind, wherever the buffers end', () => {
  const source = text(
    '/*',
    '*/',
    '//',
    '"',
    '"""',
    "'",
    '`',
    '${',
    '}',
    '\\',
    '\n',
    '\n',
    '\r\n',
    '#',
    '--[[',
    ']]',
    '<<EOF',
    'EOF',
    'r#"',
    'R"(',
    '=begin',
    '/',
    'x',
    ' ',
  );
  return forAll(
    4000,
    source,
    fc.constantFrom(...Object.keys(SYNTAXES)),
    fc.nat(60),
    (input, language, cut) => {
      const bytes = Buffer.from(`${input}\n`);
      const count = (limits) => {
        const counter = new LineCounter(language);
        limits.reduce((at, limit) => counter.feed(bytes, at, limit), 0);
        return counter.finish(false);
      };
      const { code, comment, blank } = count([bytes.length]);
      expect(code + comment + blank).toBe(input.split('\n').length);
      expect(count([Math.min(cut, LOOKAHEAD, bytes.length), bytes.length])).toEqual({
        code,
        comment,
        blank,
      });
    },
  );
});

test('any bytes survive as a name, and names sort as their bytes do', () => {
  const name = fc.uint8Array({ min: 0x30, maxLength: 6 }).map((array) => Buffer.from(array));
  return forAll(2000, name, name, (a, b) => {
    expect(nameToBytes(nameFromBytes(a))).toEqual(a);
    expect(Math.sign(comparePaths(nameFromBytes(a), nameFromBytes(b)))).toBe(Buffer.compare(a, b));
  });
});
