import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { layers } from './scripts/eslint-layers.js';
import { noCycle } from './scripts/eslint-no-cycle.js';

/** For each folder of the domain, the others that it may import. */
const DOMAIN = {
  text: [],
  files: ['text'],
  'json-schema': ['text'],
  git: ['text', 'files'],
  documents: ['text'],
  snapshot: ['text', 'documents'],
  scan: ['text', 'files', 'git', 'snapshot'],
  report: ['text', 'snapshot'],
  'validate/isolation': ['text', 'files'],
  validate: [
    ...['text', 'files', 'json-schema', 'git', 'documents', 'snapshot', 'scan', 'report'],
    'validate/isolation',
  ],
};
/** Each may import the domain, and the layers before it. */
const ABOVE_THE_DOMAIN = [
  ...['sdk', 'host/parser', 'host/terminal', 'host/runtime', 'host'],
  ...['sources', 'services', 'hooks', 'commands'],
];
/** They serve plugins, and so must reach above their layer: to start the host, and to open a source. */
const DOORS = ['sdk/command.ts', 'sdk/testing.ts', 'sdk/plugin-api.ts'];

const MAY_IMPORT = {
  ...DOMAIN,
  ...Object.fromEntries(
    ABOVE_THE_DOMAIN.map((layer, index) => [
      layer,
      [...Object.keys(DOMAIN), ...ABOVE_THE_DOMAIN.slice(0, index)],
    ]),
  ),
};

const SOURCE = join(import.meta.dirname, 'src');
for (const entry of readdirSync(SOURCE, { withFileTypes: true })) {
  if (entry.isDirectory() && !(entry.name in MAY_IMPORT)) {
    throw new Error(`src/${entry.name} is in no layer: add it to eslint.config.js`);
  }
}

const NO_OCLIF = {
  regex: '^(@oclif/|node:process$)',
  message: 'Domain code knows nothing of oclif or the process.',
};
const NO_PROGRAMS = { regex: '^node:child_process$', message: 'Call git through src/git.' };
const ONE_REMOVER = "Only the folder removal changes a user's files, and only by a plan.";

function forbidImports(files, patterns) {
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll('/', '\\u002f')}/]`,
    message,
  }));
  return {
    files,
    rules: {
      'no-restricted-imports': ['error', { patterns }],
      'no-restricted-syntax': ['error', ...dynamic],
    },
  };
}

const domainFiles = [
  ...Object.keys(DOMAIN).map((folder) => `src/${folder}/**/*.ts`),
  'src/sources/history/{store,retention}.ts',
];
const CODE_LINES = { skipBlankLines: true, skipComments: true };

export default defineConfig(
  { ignores: ['**/dist/', 'coverage/', 'test/fixtures/'] },
  js.configs.recommended,
  { rules: { curly: 'error', 'no-nested-ternary': 'error', complexity: ['error', 15] } },
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: globals.node } },
  { files: ['bin/*.js'], languageOptions: { sourceType: 'commonjs' } },
  { files: ['test/report/page.test.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts', 'plugins/*/src/**/*.ts'],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { local: { rules: { 'no-cycle': noCycle, layers } } },
    rules: {
      'local/no-cycle': 'error',
      'local/layers': ['error', { root: SOURCE, mayImport: MAY_IMPORT, exempt: DOORS }],
      eqeqeq: 'error',
      'no-console': 'error',
      'max-lines': ['error', { max: 300, ...CODE_LINES }],
      'max-lines-per-function': ['error', { max: 60, ...CODE_LINES }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/no-meaningless-void-operator': 'off',
    },
  },
  {
    // These load a bundle by a path that is known only at run time, and spare the run the loader of ES modules.
    files: [
      'src/host/shortcut.ts',
      'src/host/start.ts',
      'src/host/plugins/bundled-plugin.ts',
      'src/host/runtime/run-hook.ts',
    ],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['templates/**/*.ts'], extends: [typescript.configs.strict] },
  forbidImports(domainFiles, [NO_OCLIF, NO_PROGRAMS]),
  forbidImports(['src/git/*.ts', 'src/validate/isolation/*.ts'], [NO_OCLIF]),
  {
    files: domainFiles,
    ignores: ['src/validate/isolation/*.ts'],
    rules: { 'no-restricted-globals': ['error', 'process', 'console'] },
  },
  {
    files: ['plugins/browse/src/**/*.ts'],
    ignores: ['plugins/browse/src/removal/*.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            { regex: '/removal/(delete|spares|trash|same-\\w+)\\.js$', message: ONE_REMOVER },
            {
              regex: '/removal/aside\\.js$',
              importNames: ['Aside', 'renameWithoutReplacing'],
              message: ONE_REMOVER,
            },
            {
              regex: '^node:fs',
              importNamePattern: '^(rm|unlink|rename|truncate|write|default)',
              message: ONE_REMOVER,
            },
          ],
        },
      ],
    },
  },
  {
    files: ['plugins/browse/src/removal/*.ts'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^\\.\\./', message: 'Removal knows nothing of the screen.' }] },
      ],
    },
  },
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
