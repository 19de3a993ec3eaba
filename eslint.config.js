import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';
import { noCycle } from './scripts/eslint-no-cycle.js';

/** For each folder of the domain, the folders that it may import. */
const DOMAIN = {
  text: [],
  files: ['text'],
  git: ['text', 'files'],
  history: ['text', 'files'],
  isolation: ['text', 'files'],
  documents: ['text'],
  snapshot: ['text', 'documents'],
  scan: ['text', 'files', 'git', 'snapshot'],
  report: ['text', 'snapshot'],
  validate: ['text', 'files', 'git', 'isolation', 'documents', 'snapshot', 'scan', 'report'],
};
/** Each may import the domain, and the layers before it. */
const LAYERS = ['sdk', 'parser', 'terminal', 'runtime', 'host', 'services', 'hooks', 'commands'];
/** A command that oclif or a test starts has to start the host itself. */
const STARTS_THE_HOST = ['src/sdk/command.ts', 'src/sdk/testing.ts'];
const ONE_WAY = 'Imports run one way: see docs/architecture.md.';
const ONE_REMOVER = "Only the folder removal changes a user's files, and only by a plan.";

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

const domain = Object.entries(DOMAIN).map(([folder, allowed]) => {
  const others = Object.keys(DOMAIN).filter(
    (other) => other !== folder && !allowed.includes(other),
  );
  const patterns = [
    folders([...others, ...LAYERS], ONE_WAY),
    {
      regex: '^(@oclif/|node:process$)',
      message: 'Domain code knows nothing of oclif or the process.',
    },
  ];
  if (folder === 'isolation') return forbidImports([`src/${folder}/**/*.ts`], patterns);
  if (folder !== 'git')
    patterns.push({ regex: '^node:child_process$', message: 'Call git through src/git.' });
  return forbidImports([`src/${folder}/**/*.ts`], patterns, {
    'no-restricted-globals': ['error', 'process', 'console'],
  });
});

const layers = LAYERS.slice(0, -1).map((layer, index) =>
  forbidImports([`src/${layer}/**/*.ts`], [folders(LAYERS.slice(index + 1), ONE_WAY)]),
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
    plugins: { local: { rules: { 'no-cycle': noCycle } } },
    rules: {
      'local/no-cycle': 'error',
      eqeqeq: 'error',
      'no-console': 'error',
      'max-lines': ['error', 300],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      '@typescript-eslint/no-meaningless-void-operator': 'off',
    },
  },
  {
    // These use their bundle's own `require`, which is quicker than a new one and can run cached code.
    files: [
      'src/host/shortcut.ts',
      'src/host/plugins/bundled-plugin.ts',
      'src/runtime/run-hook.ts',
    ],
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  { files: ['templates/**/*.ts'], extends: [typescript.configs.strict] },
  ...domain,
  ...layers,
  forbidImports(STARTS_THE_HOST, [folders(LAYERS.slice(LAYERS.indexOf('host') + 1), ONE_WAY)]),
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
