import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** For each folder of src, the folders that it may import. */
const MAY_IMPORT = {
  text: [],
  files: ['text'],
  git: ['text', 'files'],
  documents: ['text'],
  snapshot: ['text', 'documents'],
  scan: ['text', 'files', 'snapshot'],
  report: ['text', 'snapshot'],
  validate: ['text', 'files', 'documents', 'snapshot', 'scan', 'report'],
};
const ALL_FOLDERS = [...Object.keys(MAY_IMPORT), 'sdk', 'host', 'services', 'hooks', 'commands'];

function forbidImports(files, patterns, more = {}) {
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002f')}/]`,
    message,
  }));
  return {
    files,
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...dynamic],
      ...more,
    },
  };
}

function folders(names, message) {
  return { regex: `^(\\.\\./)+(${names.join('|')})/`, message };
}

const domain = Object.entries(MAY_IMPORT).map(([folder, allowed]) =>
  forbidImports(
    [`src/${folder}/**/*.ts`],
    [
      folders(
        ALL_FOLDERS.filter((other) => other !== folder && !allowed.includes(other)),
        'Imports run one way: see docs/architecture.md.',
      ),
      {
        regex: '^(@oclif/|node:process$)',
        message: 'Domain code knows nothing of oclif or the process.',
      },
    ],
    { 'no-restricted-globals': ['error', 'process', 'console'] },
  ),
);

export default defineConfig(
  { ignores: ['**/dist/', 'test/fixtures/'] },
  js.configs.recommended,
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: globals.node } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/report/page.test.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'plugins/*/src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      eqeqeq: 'error',
      'no-console': 'error',
      'max-lines': ['error', 300],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/no-meaningless-void-operator': 'off',
    },
  },
  { files: ['templates/**/*.ts'], extends: [typescript.configs.strict] },
  ...domain,
  forbidImports(
    ['src/sdk/**/*.ts'],
    [folders(['services', 'hooks', 'commands'], 'The SDK knows no command.')],
  ),
  forbidImports(
    ['src/host/**/*.ts'],
    [folders(['services', 'hooks', 'commands'], 'The host knows no command.')],
  ),
  forbidImports(
    ['plugins/*/src/**/*.ts'],
    [
      {
        regex: '^(\\.\\./)+(src|dist)/|^stocktake/(?!sdk$)',
        message: 'A plugin imports only the public entry points.',
      },
    ],
  ),
);
