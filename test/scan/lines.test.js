import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { languageIndex } from '../../src/scan/lines/linguist.ts';
import { SYNTAXES } from '../../src/scan/lines/syntaxes.ts';
import { folder, many, utf16 } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, entriesOf, shell, stocktake } from '../support/run.js';

const REAL_PYTHON = join(ROOT, 'node_modules', 'npm', 'node_modules', 'node-gyp');

async function linesOf(name, content) {
  for await (const batch of scan(folder({ [name]: content }), { lines: true }).entries) {
    const file = batch.find(({ type }) => type === 'file');
    if (file) return file.lines && Object.values(file.lines);
  }
}

test.each([
  ['a.c', utf16('// one\r\nint 漢;\r\n\r\n'), 'C', 1, 1, 1],
  ['a.c', '\ufeff// first\nint a;', 'C', 1, 1, 0],
  ['a.c', '// old Mac\rint a;\r\r', 'C', 1, 1, 1],
  ['a.c', '/* a\n\n b */ int a; /* c\n*/\n', 'C', 1, 2, 1],
  ['a.ts', 'const a = `\n/* text\n${b({ c: `/*` })}\n`;\n// real\n', 'TypeScript', 4, 1, 0],
  ['a.js', 'const slash = /[/*"`]/;\nrun();\n// real\n', 'JavaScript', 2, 1, 0],
  ['a.php', '<?php\n$a = "/*";\n$b = <<<END\n/* text\nEND;\n#[Pure]\n# real\n', 'PHP', 6, 1, 0],
  [
    'a.rs',
    'let a = \'"\';\n// real\nfn f<\'a>(b: &\'a str) {}\n/* /* x */\n*/\nr#"\n// " text\n"#;\n',
    'Rust',
    5,
    3,
    0,
  ],
  ['a.cs', 'var a = @"a:\\";\n// real\n', 'C#', 1, 1, 0],
  ['a.cpp', 'auto a = "x\\\\"; /*\nreal */\nauto b = R"z(\n// text)"\n)z";\n', 'C++', 4, 1, 0],
  [
    'a.py',
    'def f():\n    """Doc\n    more."""\n    a = "#"\n    b = """\n"""\n# real\n',
    'Python',
    3,
    4,
    0,
  ],
  ['a.lua', '--[==[\n]]\n]==]\nprint("--")\n', 'Lua', 1, 3, 0],
  ['tool', '#!/usr/bin/env -S python3.12 -u\n# real\n', 'Python', 1, 1, 0],
  ['run', '#!/bin/sh\necho ${#a} $#\n# real\ncat <<EOF\n# text\nEOF\n', 'Shell', 5, 1, 0],
  ['Dockerfile', '# real\nFROM scratch\n', 'Dockerfile', 1, 1, 0],
  ['A.H', 'int a;\n', 'C', 1, 0, 0],
  ['notes.unheard-of', '# text\n\ntext', 'Text', 2, 0, 1],
])('%s: %j', async (name, content, ...expected) => {
  expect(await linesOf(name, content)).toEqual(expected);
});

test('a binary file has no lines', async () => {
  expect(await linesOf('a.c', Buffer.from('ELF\0\0\x01\n'))).toBeUndefined();
});

test('a file of many buffers, and one that is a single line, count as their parts do', async () => {
  const part = 'let a = `/*\n`; /* b\n c */\n\n// d\n';
  expect(await linesOf('big.js', part.repeat(400_001))).toEqual([
    'JavaScript',
    800_002,
    800_002,
    400_001,
  ]);
  expect(await linesOf('wide.js', utf16(part.repeat(50_001)))).toEqual([
    'JavaScript',
    100_002,
    100_002,
    50_001,
  ]);
  expect(await linesOf('min.js', `${'"/*";'.repeat(900_000)}\n// end`)).toEqual([
    'JavaScript',
    1,
    1,
    0,
  ]);
});

test('there are rules for over a hundred languages, each under a name that Linguist has', () => {
  const { extensions, names } = languageIndex();
  const reachable = new Set([...extensions.values(), ...names.values()]);
  expect(Object.keys(SYNTAXES).filter((language) => !reachable.has(language))).toEqual([]);
  expect(Object.keys(SYNTAXES).length).toBeGreaterThan(100);
});

test('threads change nothing, and the snapshot gives lines per folder', () => {
  const cwd = folder(
    many(3000, (index) => [`tree/d${index % 3}/${index}.go`, `// c\n${'x\n'.repeat(index % 3)}`]),
  );
  expect(entriesOf(cwd, '--lines', '-j', '3')).toEqual(entriesOf(cwd, '--lines', '-j', '1'));
  const { json } = stocktake(['scan', 'tree', '--lines', '--json', '-o', 's.jsonl'], { cwd });
  expect(json.lines).toEqual({ Go: { files: 3000, code: 3000, comment: 3000, blank: 0 } });
  expect(
    stocktake(['report', 's.jsonl', '--by', 'dir', '--json'], { cwd }).json.rows.map(
      ({ code }) => code,
    ),
  ).toEqual([2000, 1000, 0]);
});

describe('within 1% of cloc', () => {
  needs('linux', 'cloc');

  test.each([
    ['C', '/usr/include/linux', 'h'],
    ['Python', REAL_PYTHON, 'py'],
    ['TypeScript', join(ROOT, 'src'), 'ts'],
  ])('on real %s', (language, cwd, ending) => {
    // cloc loses its place in make.py, at a triple quote on a line that starts with "#".
    // Python's tokenizer is the judge of that file, below.
    const theirs = shell(
      `cloc --json --skip-uniqueness --include-ext=${ending} --not-match-f='^make.py$' .`,
      { cwd },
    ).json.SUM;
    const ours = stocktake(
      [
        'scan',
        '--lines',
        '--json',
        '--exclude',
        '*',
        '--exclude',
        '!*/',
        '--exclude',
        `!*.${ending}`,
        '--exclude',
        'make.py',
      ],
      { cwd },
    ).json.lines[language];
    const all = theirs.code + theirs.comment + theirs.blank;
    expect(Math.abs(ours.code / theirs.code - 1)).toBeLessThan(0.01);
    for (const kind of ['comment', 'blank'])
      expect(Math.abs(ours[kind] - theirs[kind]) / all).toBeLessThan(0.01);
  });
});

describe("beside Python's tokenizer", () => {
  needs('posix', 'python3');

  test('every file of a real tree has the same lines of code', () => {
    const script = join(ROOT, 'test', 'support', 'code-lines.py');
    const theirs = shell('python3 "$SCRIPT"', { cwd: REAL_PYTHON, env: { SCRIPT: script } }).json;
    const ours = entriesOf(REAL_PYTHON, '--lines').filter(({ path }) => path.endsWith('.py'));
    expect(theirs['gyp/pylib/gyp/generator/make.py']).toBeGreaterThan(1000);
    expect(Object.fromEntries(ours.map(({ path, code = 0 }) => [path, code]))).toEqual(theirs);
  });
});
