import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { runCommand } from '../../dist/testing.js';
import { folder, read } from '../support/files.js';
import { homeWith, plugin } from '../support/plugin.js';
import { stocktake } from '../support/run.js';
import { forAll } from '../support/trees.js';
import { against, findingsIn, resultOf } from '../support/findings.js';

const PORT = '{"properties": {"port": {"type": "integer"}}, "required": ["port"]}';

function tomlOf(value) {
  if (Array.isArray(value)) {
    return `[${value.map(tomlOf).join(', ')}]`;
  }
  return typeof value === 'object' ? `{${pairsOf(value).join(', ')}}` : JSON.stringify(value);
}

const pairsOf = (table) =>
  Object.entries(table).map(([key, value]) => `${JSON.stringify(key)} = ${tomlOf(value)}`);

const SPELLINGS = {
  json: (value) => JSON.stringify(value, undefined, 2),
  jsonc: (value) => `// a comment\n${JSON.stringify(value)}`,
  json5: (value) => JSON.stringify(value).replace(/"(\w+)":/g, '$1:'),
  jsonl: (value) => `${JSON.stringify(value)}\n`,
  yaml: (value) => stringify(value),
  toml: (value) => pairsOf(value).join('\n'),
};

test('a document has one verdict: named, in a folder, on stdin, and in every format', () => {
  const key = fc.constantFrom('a', 'b', 'port', 'constructor');
  const scalar = fc.oneof(
    fc.integer({ min: -3, max: 9 }),
    fc.boolean(),
    fc.constantFrom('', 'x', 'no', '1', 'é: #', 1.5),
  );
  const table = (values) => fc.dictionary(key, values, { minKeys: 1, noNullPrototype: true });
  const document = table(fc.oneof(scalar, fc.array(scalar, { maxLength: 3 }), table(scalar)));
  const rule = fc.constantFrom(
    {},
    { type: 'integer' },
    { maximum: 3 },
    { items: { type: 'string' } },
    { required: ['a'] },
    { enum: ['no', true] },
  );
  const schema = fc.record({
    properties: table(rule),
    required: fc.uniqueArray(key, { maxLength: 1 }),
    additionalProperties: rule,
  });
  const verdictOf = ({ findings, files }, path) => [
    files.find((file) => file.path === path).state,
    findings
      .filter((finding) => finding.path === path)
      .map(({ message }) => message)
      .sort(),
  ];

  return forAll(
    12,
    document,
    schema,
    fc.constantFrom(...Object.keys(SPELLINGS)),
    async (value, rules, piped) => {
      const texts = Object.entries(SPELLINGS).map(([format, spell]) => [
        `d/a.${format}`,
        spell(value),
      ]);
      const names = texts.map(([name]) => name);
      const files = { s: JSON.stringify(rules), ...Object.fromEntries(texts) };
      const walked = await resultOf(files, 'd', '--schema', 's');
      const named = await resultOf(files, ...names, '--schema', 's');
      const words = ['validate', '-', '--type', piped, '--schema', 's', '--json'];
      const stdin = await runCommand(words, { files, stdin: SPELLINGS[piped](value) });

      const expected = verdictOf(JSON.parse(stdin.stdout), '-');
      for (const name of names) {
        expect([verdictOf(walked, name), verdictOf(named, name)]).toEqual([expected, expected]);
      }
      const code = expected[1].length > 0 ? 2 : 0;
      expect([expected[0], walked.code, named.code, stdin.exitCode]).toEqual([
        'schema',
        code,
        code,
        code,
      ]);
    },
  );
});

test('every file has a state and a reason, and the counts follow from the states', async () => {
  const files = {
    s: PORT,
    'a.json': '{"$schema": "s", "port": 1}',
    'b.toml': '',
    'c.yml': 'a: {{ b }}',
    'd.yml': { sparse: 60e6 },
  };
  const { json } = stocktake(['validate', '--json'], { cwd: folder(files) });
  const reason = expect.stringMatching(/\w/);
  expect(json).toMatchObject({ ok: false, files_checked: 2, files_with_schema: 1 });
  expect(json.files).toEqual([
    { path: 'a.json', state: 'schema', schema: 's', reason },
    { path: 'b.toml', state: 'syntax', schema: null, reason },
    { path: 'c.yml', state: 'template', schema: null, reason },
    { path: 'd.yml', state: 'unchecked', schema: null, reason },
  ]);
});

describe('stdin', () => {
  const validate = (input, ...flags) =>
    stocktake(['validate', '-', ...flags], { cwd: folder({ s: PORT }), input });

  test('is held to --schema', () => {
    expect(validate('{"port":"x"}', '--schema', 's', '--json')).toMatchObject({
      code: 2,
      json: { findings: [{ path: '-', rule: 'schema', schema: 's' }] },
    });
  });

  test.each([
    '[]',
    '[\n  1,\n  2\n]\n',
    '- {a: 1}\n',
    'a = 1\n',
    `[a]\n${'#'.repeat(60)}\nb = 1\n`,
  ])('may hold %j', (input) => {
    expect(validate(input)).toMatchObject({ code: 0, stderr: '' });
  });
});

describe('a check that was asked for and not done is exit 1', () => {
  test('for a remote reference that is not cached', () => {
    const cwd = folder({ s: '{"$ref": "http://127.0.0.1:1/part.json"}', 'a.json': '1' });
    expect(stocktake(['validate', '--schema', 's'], { cwd })).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^✗/),
      stderr: expect.stringContaining('http://127.0.0.1:1/part.json'),
    });
  });

  test('for a template that was given a schema', async () => {
    expect(await resultOf({ s: PORT, 'a.yml': 'port: {{ port }}' }, '--schema', 's')).toMatchObject(
      {
        code: 1,
        errors: [{ message: expect.stringContaining('template') }],
      },
    );
  });

  test('for a file past a limit, even if that finding is suppressed', async () => {
    const files = { s: PORT, 'a.json': '['.repeat(2000) };
    expect(await resultOf(files, '--schema', 's', '--suppress-all')).toMatchObject({ code: 1 });
  });

  test('for a file of no known format that was given a schema', async () => {
    expect(await resultOf({ s: PORT, 'app.conf': '{}' }, '--schema-for', '*.conf=s')).toMatchObject(
      {
        code: 1,
        errors: [{ hint: expect.stringContaining('--type-for') }],
      },
    );
  });

  const withRules = (hook) => {
    const home = homeWith({ p: plugin('p', { hooks: { 'stocktake:rules': hook } }) });
    return stocktake(['validate', '--json'], { home, cwd: folder({ a: '', b: '' }) });
  };

  test("for a plugin's rule that throws half-way, whose findings are kept", () => {
    const entry =
      "({ path }) => { if (path === 'b') throw new Error('boom'); report({ path, message: 'no' }); }";
    const hook = `() => [defineRule({ id: 'r', summary: '', severity: 'warning', start: ({ report }) => ({ entry: ${entry} }) })]`;
    expect(withRules(hook)).toMatchObject({
      code: 1,
      json: { ok: false, findings: [{ path: 'a', rule: 'r' }], errors: [{ code: 'rule_failed' }] },
    });
  });

  test('for a plugin that fails to give its rules', () => {
    expect(withRules("() => { throw new Error('boom'); }")).toMatchObject({
      code: 1,
      json: { ok: false, errors: [{ code: 'plugin_failed' }] },
    });
  });
});

test.each(['a.jsonc', 'a.yaml', 'a.toml'])(
  'an empty %s does not satisfy required keys',
  async (name) => {
    expect(await against(JSON.parse(PORT), name, '')).toEqual([
      expect.stringMatching(/schema: the file is empty.*"port"/),
    ]);
  },
);

test('a schema in Windows-1252 has its encoding named', async () => {
  const s = Buffer.from('{"properties": {"größe": {"type": "integer"}}}', 'latin1');
  const cwd = folder({ s, 'a.json': '{"größe": "x"}' });
  expect(stocktake(['validate', '--schema', 's'], { cwd })).toMatchObject({
    code: 2,
    stdout: expect.stringContaining('Windows-1252'),
  });
});

test.each([
  ['a.yml', '# $schema=./s.json\na: 1'],
  ['a.yml', '# $schema: ./s.json\na: 1'],
  ['a.yml', '#yaml-language-server:$schema=./s.json\na: 1'],
  ['a.yml', '# yaml-language-server: schema=./s.json\na: 1'],
  ['a.yml', '# yaml-language-server: $schema = ./s.json\na: 1'],
  ['a.yml', 'a: 1\n# yaml-language-server: $schema=./s.json\n'],
  ['a.toml', '# :schema ./s.json\na = 1'],
  ['a.toml', '#:schema=./s.json\na = 1'],
  ['a.toml', '# $schema=./s.json\na = 1'],
])('in %s, the modeline of %j is honoured or warned of', async (name, content) => {
  expect(await findingsIn({ 's.json': PORT, [name]: content })).toEqual([
    expect.stringMatching(/needs the key "port"|warning schema/),
  ]);
});

test("a document's first modeline holds, and may quote a path with a space", async () => {
  const content =
    '# $schema="my s.json"\nport: x\n# $schema: none\nb: 1\n---\n# $schema: none\nport: y\n';
  expect(await findingsIn({ 'my s.json': PORT, 'a.yml': content })).toEqual([
    expect.stringMatching(/^a.yml:2:7 schema/),
  ]);
});

test('a file in which only some documents name a schema is said to be so', () => {
  const cwd = folder({ s: PORT, 'a.yml': '$schema: s\nport: 1\n---\nport: x\n' });
  expect(stocktake(['validate', '--catalog', 'none'], { cwd }).stdout).toContain(
    'only some of the documents have a schema',
  );
});

test('--output cannot replace a schema, even one that no file came to need', () => {
  const cwd = folder({ 's.json': PORT, 'bad.yml': 'a: [' });
  const { stderr } = stocktake(['validate', 'bad.yml', '--schema', 's.json', '-o', 's.json'], {
    cwd,
  });
  expect([stderr, read(cwd, 's.json')]).toEqual([
    expect.stringContaining('one of the files being read'),
    PORT,
  ]);
});
