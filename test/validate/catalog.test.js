import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, put } from '../support/files.js';
import { stocktake } from '../support/run.js';

const withKeys = (...keys) => ({ properties: Object.fromEntries(keys.map((key) => [key, {}])) });

/** Each with the patterns that SchemaStore has for such a schema. */
const SCHEMAS = {
  'container-test': [['container-structure-test.yaml'], { required: ['schemaVersion'] }],
  workflow: [['**/.github/workflows/*.yaml'], { required: ['jobs'] }],
  database: [['manifest.json'], withKeys('name', 'engines', 'provides', 'scripts')],
  'web-app': [
    ['manifest.json'],
    { properties: { name: {}, start_url: {}, short_name: {}, icons: { type: 'array' } } },
  ],
  tasks: [
    ['tasks.json'],
    { type: 'object', ...withKeys('version', 'tasks', 'presentation', 'runner') },
  ],
  sigma: [['**/sigma/**/*.yml'], withKeys('logsource', 'detection')],
  form: [['**/.github/ISSUE_TEMPLATE/!(config).yml'], { required: ['body'] }],
  chooser: [['**/.github/ISSUE_TEMPLATE/config.yml'], {}],
  spice: [['**/*@*/**/settings-schema.json'], {}],
  metadata: [['**/metadata/*/*.yml'], { required: ['License'] }],
};
const schemas = Object.entries(SCHEMAS);
const CATALOG = {
  catalog: JSON.stringify({ schemas: schemas.map(([url, [fileMatch]]) => ({ url, fileMatch })) }),
  ...Object.fromEntries(schemas.map(([name, [, schema]]) => [name, JSON.stringify(schema)])),
};

function validate(files, { from = '.', words = ['--json'] } = {}) {
  const catalog = join(folder(CATALOG), 'catalog');
  return stocktake(['validate', '--catalog', catalog, ...words], {
    cwd: join(folder(files), from),
  });
}

const schemaOf = ({ json }) => json.files[0].schema?.split('/').at(-1);

test.each([
  ['.github/workflows/container-structure-test.yaml', 'jobs: {}', 'workflow'],
  ['container-structure-test.yaml', 'schemaVersion: 2', 'container-test'],
  ['data/tasks.json', '[{"title": "shop", "done": false}]', undefined],
  ['data/tasks.json', '{"owner": "me", "tasks": []}', undefined],
  ['data/tasks.json', '{"version": "2", "tasks": [], "presentation": {}, "runner": 1}', 'tasks'],
  ['manifest.json', '{"name": "a", "start_url": "/", "short_name": "a", "icons": 5}', 'web-app'],
  ['manifest.json', '{"name": "a"}', undefined],
  ['rules/sigma/a.yml', 'logsource: a\ndetection: b', 'sigma'],
  ['.github/ISSUE_TEMPLATE/bug.yml', 'body: []', 'form'],
  ['.github/ISSUE_TEMPLATE/config.yml', 'contact_links: []', 'chooser'],
  ['.github/ISSUE_TEMPLATE/config-bug.yml', 'body: []', 'form'],
  ['.github/ISSUE_TEMPLATE/config.old.yml', 'body: []', 'form'],
  ['.github/ISSUE_TEMPLATE/my-config.yml', 'body: []', 'form'],
  ['.github/ISSUE_TEMPLATE/old/bug.yml', 'body: []', undefined],
  ['clock@me/files/settings-schema.json', '{}', 'spice'],
  ['clock/files/settings-schema.json', '{}', undefined],
])('%s holding %s has the schema %s', (name, content, expected) => {
  expect(schemaOf(validate({ [name]: content }))).toBe(expected);
});

test('"!(a|b)" rules out those names, also where no other schema claims them', () => {
  const cwd = folder({
    catalog: JSON.stringify({ schemas: [{ url: 'form', fileMatch: ['.forms/!(config|x).yml'] }] }),
    form: '{"required": ["body"]}',
    ...Object.fromEntries(['config', 'x', 'xy'].map((name) => [`.forms/${name}.yml`, 'a: 1'])),
  });
  const { findings } = stocktake(['validate', '--catalog', 'catalog', '--json'], { cwd }).json;
  expect(findings.map(({ path }) => path)).toEqual(['.forms/xy.yml']);
});

test("SARIF leaves primaryLocationLineHash to GitHub's uploader, and has a key of its own", () => {
  const { json } = validate({ 'a.json': '{' }, { words: ['--format', 'sarif'] });
  expect(Object.keys(json.runs[0].results[0].partialFingerprints)).toEqual(['stocktake/v1']);
});

test.each(['sigma', 'metadata'])(
  'a folder named %s above a clone gives its files no schema',
  (name) => {
    const files = { [`${name}/clone/.git/HEAD`]: '', [`${name}/clone/a.yml`]: 'a: 1' };
    expect(schemaOf(validate(files, { from: `${name}/clone` }))).toBeUndefined();
    expect(schemaOf(validate(files))).toBeUndefined();
    expect(
      schemaOf(validate({ [`${name}/copy/a.yml`]: 'a: 1' }, { from: `${name}/copy` })),
    ).toBeUndefined();
  },
);

test('from a subfolder, patterns still see the path from the root of the repository', () => {
  const files = { '.git/HEAD': '', '.github/workflows/ci.yaml': 'a: 1' };
  expect(schemaOf(validate(files, { from: '.github/workflows' }))).toBe('workflow');
});

test('a match that is not sure is said to be none', () => {
  expect(validate({ 'manifest.json': '{"icons": 5}' }, { words: [] }).stdout).toContain(
    'no schema in the catalog is a sure match',
  );
});

test('the text names the schema once a file, and the way to opt out works', () => {
  const files = { '.github/workflows/ci.yaml': 'a: 1\n---\nb: 1\n' };
  const { stdout, code } = validate(files, { words: [] });
  expect([
    stdout.match(/schema: .*workflow, because the catalog gives it to/g).length,
    code,
  ]).toEqual([1, 2]);
  const [, flag, value] = /to opt out, add (\S+) '(.*)'/.exec(stdout);
  expect(validate(files, { words: [flag, value] }).code).toBe(0);
});

test("of a catalog's schema, the whole is compiled only to explain a failure", () => {
  const reference = (name) => ({ [name]: { $ref: `${name}.json` } });
  const cwd = folder({
    'catalog.json': JSON.stringify({ schemas: [{ url: 'root.json', fileMatch: ['widget.yaml'] }] }),
    'root.json': JSON.stringify({ properties: { ...reference('used'), ...reference('spare') } }),
    'used.json': '{"type": "integer"}',
    'spare.json': '{"type": "string"}',
  });
  const validate = (text, ...flags) =>
    stocktake(['validate', 'widget.yaml', '--catalog', 'catalog.json', ...flags], {
      cwd: put(cwd, { 'widget.yaml': text }),
    });
  expect(validate('used: 1\nspare: 2').stdout).toMatch(/widget.yaml:2:8: error/);
  expect(validate('used: one').stdout).toMatch(/widget.yaml:1:7: error/);
  expect(validate('used: one', '-v').stderr).toContain('compiling root.json');
  const { stdout, stderr } = validate('used: 1', '-v');
  expect([stdout, stderr.includes('compiling')]).toEqual([
    expect.stringContaining('1 against a schema'),
    false,
  ]);
});
