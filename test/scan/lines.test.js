import { join } from 'node:path';
import * as linguist from 'linguist-languages';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { scan } from '../../dist/index.js';
import { RULES } from '../../src/scan/lines/heuristics.ts';
import { languageIndex } from '../../src/scan/lines/linguist.ts';
import { SYNTAXES } from '../../src/scan/lines/syntaxes.ts';
import { kindOf } from '../../src/snapshot/language-kinds.ts';
import { folder, many, read, utf16 } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, entriesOf, shell, stocktake } from '../support/run.js';

const SETTLED = Object.values(RULES).flatMap((rules) => rules.map(([language]) => language));
const REAL_PYTHON = join(ROOT, 'node_modules', 'npm', 'node_modules', 'node-gyp');

async function linesOf(name, content) {
  for await (const batch of scan(folder({ [name]: content }), { lines: true }).entries) {
    const file = batch.find(({ type }) => type === 'file');
    if (file) {
      return file.lines && Object.values(file.lines);
    }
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
    4,
    3,
    0,
  ],
  ['a.lua', '--[==[\n]]\n]==]\nprint("--")\n', 'Lua', 1, 3, 0],
  ['tool', '#!/usr/bin/env -S python3.12 -u\n# real\n', 'Python', 1, 1, 0],
  ['run', '#!/bin/sh\necho ${#a} $#\n# real\ncat <<EOF\n# text\nEOF\n', 'Shell', 5, 1, 0],
  ['Dockerfile', '# real\nFROM scratch\n', 'Dockerfile', 1, 1, 0],
  ['A.H', 'int a;\n', 'C', 1, 0, 0],
  ['a.h', '// real\nnamespace a {\nclass B;\n}\n', 'C++', 3, 1, 0],
  ['a.h', '#ifdef __cplusplus\nextern "C" {\n#endif\n/* a class of\n * errors */\n', 'C', 3, 2, 0],
  ['a.h', '@interface A\n@end\n', 'Objective-C', 2, 0, 0],
  ['a.m', 'function y = f(x)\n% real\ny = x;\n', 'MATLAB', 2, 1, 0],
  ['a.m', '#import "a.h"\n// real\n', 'Objective-C', 1, 1, 0],
  ['a.plist', '<?xml version="1.0"?>\n<!-- real -->\n<plist/>\n', 'XML Property List', 2, 1, 0],
  ['a.pl', 'parent(a, b).\nup(X) :- parent(X, _).\n% real\n', 'Prolog', 2, 1, 0],
  ['de.ts', '<?xml version="1.0"?>\n<!DOCTYPE TS>\n', 'XML', 2, 0, 0],
  ['vector', '// -*- C++ -*-\nint a;\n', 'C++', 1, 1, 0],
  [
    'a.py',
    'q = ' + '"'.repeat(3) + '\nSELECT a\nFROM b\nWHERE c\n' + '"'.repeat(3) + '\n',
    'Python',
    5,
    0,
    0,
  ],
  [
    'a.py',
    "r'''Module.'''\nclass A(\n  B,\n):  # why\n  'Doc.'\n  'Not.'\nif a:\n  'Not.'\n",
    'Python',
    6,
    2,
    0,
  ],
  ['a.tsx', 'const a = <p>Use src/* here</p>;\nrun();\n// real\n', 'TSX', 2, 1, 0],
  [
    'a.jsx',
    "f(<a b='>' {...c}>\n// text, it's\n{d /* real\nreal */\n}<br/></a>);\n// real\n",
    'JavaScript',
    4,
    2,
    0,
  ],
  ['a.tsx', 'const f = <T,>(a: T) => a < b;\ntype G = <T>(a: T) => T;\n// real\n', 'TSX', 2, 1, 0],
  [
    'a.vue',
    '<template>\n<p>Use src/* here</p>\n// text\n</template>\n<script>\n// real\n</script>\n<style>\n/* real */\n</style>\n',
    'Vue',
    8,
    2,
    0,
  ],
  [
    'a.svelte',
    '<script lang="ts">\n// real\n</script>\n<!-- real -->\n<p>It\'s /* text\n</p>\n',
    'Svelte',
    4,
    2,
    0,
  ],
  ['a.astro', '---\n// real\n---\n// text\n', 'Astro', 3, 1, 0],
  [
    'a.html',
    '<SCRIPT>\n// real\na = "<!--"; // </Script>\n// text\n<!-- real -->\n',
    'HTML',
    3,
    2,
    0,
  ],
  ['a.php', "<p>It's open</p>\n<?php\n// real\n$a = '?>';\n# real ?>\n// text\n", 'PHP', 5, 1, 0],
  ['notes.unheard-of', '# text\n\ntext', 'Text', 2, 0, 1],
])('%s: %j', async (name, content, ...expected) => {
  expect(await linesOf(name, content)).toEqual(expected);
});

test('a notebook counts by its code cells', async () => {
  const cells = [
    { cell_type: 'markdown', source: ['# Title\n', 'Text'] },
    {
      cell_type: 'code',
      source: ['# real\n', 'a = 1\n', 'print(a)'],
      outputs: [{ text: Array(500).fill('1\n') }],
    },
  ];
  expect(await linesOf('a.ipynb', JSON.stringify({ cells }, undefined, 1))).toEqual([
    'Jupyter Notebook',
    2,
    1,
    0,
  ]);
  expect(await linesOf('a.ipynb', '{\n"cells": [\n')).toEqual(['JSON', 2, 0, 0]);
});

describe('the headline', () => {
  const lines = (count) => 'a = 1\n'.repeat(count);

  test('is source code, and the rest is shown apart', () => {
    const cwd = folder({
      'a.ts': 'run();\n',
      'package-lock.json': lines(5000),
      'run.log': lines(3000),
      'rows.csv': lines(2000),
      'logo.svg': lines(200),
      'Form.cs': `// <auto-generated />\n${lines(1000)}`,
      'app.js': `${'run();'.repeat(500)}\n`,
      'vendor/lib.go': lines(7),
    });
    const { json } = stocktake(['scan', '--lines', '--json'], { cwd });
    expect(json).toMatchObject({
      source_lines: 1,
      lines: {
        TypeScript: { kind: 'programming', code: 1, generated: { files: 0, code: 0 } },
        JSON: { kind: 'data', code: 5000, generated: { files: 1, code: 5000 } },
        'C#': { code: 1000, generated: { files: 1, code: 1000, comment: 1, blank: 0 } },
      },
    });
    const stored = folder({ 's.json': JSON.stringify(json) });
    for (const { stdout } of [
      stocktake(['scan', '--lines'], { cwd }),
      stocktake(['report', 's.json'], { cwd: stored }),
    ]) {
      expect(stdout).toMatch(
        / 1 line of code\n[^]*Languages.*\nTypeScript .*100%.*\n\nNot counted as code.*\nJSON +data/,
      );
    }
  });

  test.each([
    ['a.go', '// Code generated by mockgen. DO NOT EDIT.\n', 0],
    ['a.py', '# Generated by the protocol buffer compiler.  DO NOT EDIT!\n', 0],
    ['a.js', '/**\n * @generated\n */\n', 0],
    ['a.py', '# Generated by Django 5.0 on 2026-01-01\n', 1],
    ['a.py', '# Checks that the generated files are fresh.\n', 1],
  ])('of %s starting with %j is %i', (name, header, expected) => {
    expect(
      stocktake(['scan', '--lines', '--json'], { cwd: folder({ [name]: header + lines(1) }) }).json
        .source_lines,
    ).toBe(expected);
  });

  test('follows .gitattributes, from above the folder too', () => {
    const root = folder({
      '.git/HEAD': '',
      '.gitattributes':
        'app/gen/** linguist-generated\n*.q linguist-language=python\nlib/ linguist-vendored\n',
      'app/.gitattributes':
        'theirs/* linguist-vendored=true\nvendor/** -linguist-vendored\ngen/mine.c linguist-generated=false\n',
      'app/gen/deep/a.c': lines(1),
      'app/gen/mine.c': lines(2),
      'app/theirs/a.c': lines(4),
      'app/vendor/a.c': lines(8),
      'app/lib/a.c': lines(16),
      'app/a.q': `# real\n${lines(32)}`,
    });
    expect(stocktake(['scan', 'app', '--lines', '--json'], { cwd: root }).json).toMatchObject({
      source_lines: 2 + 8 + 16 + 32,
      lines: { Python: { code: 32, comment: 1 } },
    });
  });
});

test("each language has Linguist's name and kind", () => {
  const kinds = new Map(Object.values(linguist).map(({ name, type }) => [name, type]));
  expect([...kinds].filter(([name, kind]) => kindOf(name) !== kind)).toEqual([]);
  expect(SETTLED.filter((name) => !kinds.has(name))).toEqual([]);
});

test("every file of a real tree has the lines of code that TypeScript's parser finds", () => {
  const tree = join(ROOT, 'node_modules', 'npm', 'lib');
  const codeLines = (path) => {
    const file = ts.createSourceFile(path, read(tree, path), ts.ScriptTarget.Latest);
    const lineOf = (position) => file.getLineAndCharacterOfPosition(position).line;
    const found = new Set(file.text.startsWith('#!') ? [0] : []);
    const visit = (node) => {
      const children = node.getChildren(file).filter((child) => !ts.isJSDoc(child));
      children.forEach(visit);
      if (children.length > 0 || node.getWidth(file) === 0) {
        return;
      }
      for (let line = lineOf(node.getStart(file)); line <= lineOf(node.end - 1); line++) {
        found.add(line);
      }
    };
    visit(file);
    return file.text.split('\n').filter((text, line) => found.has(line) && text.trim()).length;
  };
  const ours = entriesOf(tree, '--lines').filter(({ path }) => path.endsWith('.js'));
  expect(ours.length).toBeGreaterThan(50);
  expect(ours.map(({ path, code }) => [path, code])).toEqual(
    ours.map(({ path }) => [path, codeLines(path)]),
  );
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
    true,
  ]);
});

test('there are rules for over a hundred languages, each under a name that Linguist has', () => {
  const { extensions, names } = languageIndex();
  const reachable = new Set([...extensions.values(), ...names.values(), ...SETTLED]);
  expect(Object.keys(SYNTAXES).filter((language) => !reachable.has(language))).toEqual([]);
  expect(Object.keys(SYNTAXES).length).toBeGreaterThan(100);
});

test('threads change nothing, and the snapshot gives lines per folder', () => {
  const cwd = folder(
    many(3000, (index) => [`tree/d${index % 3}/${index}.go`, `// c\n${'x\n'.repeat(index % 3)}`]),
  );
  expect(entriesOf(cwd, '--lines', '-j', '3')).toEqual(entriesOf(cwd, '--lines', '-j', '1'));
  const { json } = stocktake(['scan', 'tree', '--lines', '--json', '-o', 's.jsonl'], { cwd });
  expect(json.lines).toMatchObject({ Go: { files: 3000, code: 3000, comment: 3000, blank: 0 } });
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
    ['TypeScript', join(ROOT, 'src'), 'ts'],
  ])('on real %s', (_, cwd, ending) => {
    const theirs = shell(`cloc --json --skip-uniqueness --include-ext=${ending} .`, { cwd }).json
      .SUM;
    const { rows } = stocktake(
      ['report', '--lines', '--by', 'ext', '--include', `*.${ending}`, '--json'],
      { cwd },
    ).json;
    const [ours] = rows;
    const all = theirs.code + theirs.comment + theirs.blank;
    expect(Math.abs(ours.code / theirs.code - 1)).toBeLessThan(0.01);
    for (const kind of ['comment', 'blank']) {
      expect(Math.abs(ours[kind] - theirs[kind]) / all).toBeLessThan(0.01);
    }
  });
});

describe("beside Python's parser", () => {
  needs('posix', 'python3');

  test('every file of a real tree has the same lines of code and of comment', () => {
    const script = join(ROOT, 'test', 'support', 'code-lines.py');
    const theirs = shell('python3 "$SCRIPT"', { cwd: REAL_PYTHON, env: { SCRIPT: script } }).json;
    const ours = entriesOf(REAL_PYTHON, '--lines').filter(({ path }) => path.endsWith('.py'));
    expect(theirs['gyp/pylib/gyp/generator/make.py'][0]).toBeGreaterThan(1000);
    expect(
      Object.fromEntries(ours.map(({ path, code, comment }) => [path, [code, comment]])),
    ).toEqual(theirs);
  });
});
