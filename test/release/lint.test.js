import { Linter } from 'eslint';
import { join } from 'node:path';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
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
