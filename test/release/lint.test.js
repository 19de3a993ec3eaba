import { Linter } from 'eslint';
import { join } from 'node:path';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { layers } from '../../scripts/eslint-layers.js';
import { noCycle } from '../../scripts/eslint-no-cycle.js';
import { folder } from '../support/files.js';

test.each([
  ["import { a } from './a.js';", ['Import cycle: a.ts -> b.ts -> c.ts -> a.ts.']],
  ["import type { A } from './a.js';", ['Import cycle: a.ts -> b.ts -> c.ts -> a.ts.']],
  ["await import('./a.js');", ['Import cycle: a.ts -> b.ts -> c.ts -> a.ts.']],
  ["import './d.js';", []],
])('the rule against cycles, where the chain ends in %s', (last, expected) => {
  const first = "import './b.js';";
  const cwd = folder({
    'a.ts': first,
    'b.ts': "export * from './c.js';",
    'c.ts': last,
    'd.ts': '',
  });
  const config = {
    files: ['*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { local: { rules: { 'no-cycle': noCycle } } },
    rules: { 'local/no-cycle': 'error' },
  };
  const messages = new Linter({ cwd }).verify(first, config, join(cwd, 'a.ts'));
  expect(messages.map(({ message }) => message)).toEqual(expected);
});

test.each([
  ['host/a.ts', "import './parser/b.js'; import '../text/c.js';", []],
  ['host/parser/a.ts', "import type { B } from '../b.js';", ['host/parser may not import host']],
  ['text/a.ts', "await import('../host/parser/b.js');", ['text may not import host/parser']],
  ['text/deep/a.ts', "export * from '../../host/b.js';", ['text may not import host']],
])('the rule of layers, in %s: %s', (file, code, expected) => {
  const root = folder();
  const mayImport = { text: [], 'host/parser': ['text'], host: ['text', 'host/parser'] };
  const config = {
    files: ['**/*.ts'],
    languageOptions: { parser: typescript.parser },
    plugins: { local: { rules: { layers } } },
    rules: { 'local/layers': ['error', { root, mayImport }] },
  };
  const messages = new Linter({ cwd: root }).verify(code, config, join(root, file));
  expect(messages.map(({ message }) => message.split(':')[0])).toEqual(expected);
});
