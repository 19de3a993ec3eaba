import { expect, test } from 'vitest';
import { against, findingsIn } from '../support/findings.js';

const closed = (properties, required = []) => ({
  type: 'object',
  properties,
  required,
  additionalProperties: false,
});
const job = {
  oneOf: [
    closed({ uses: { type: 'string' } }, ['uses']),
    closed({ 'runs-on': { type: 'string' }, steps: { type: 'array' } }, ['runs-on', 'steps']),
  ],
};
const shapes = {
  oneOf: [
    closed({ kind: { const: 'circle' }, radius: { type: 'number' } }, ['kind']),
    closed({ kind: { const: 'square' }, side: { type: 'number' } }, ['kind']),
  ],
};
const either = {
  properties: { run: {}, uses: {} },
  oneOf: [{ required: ['run'] }, { required: ['uses'] }],
};
const DRAFT_2020 = 'https://json-schema.org/draft/2020-12/schema';

test.each([
  [
    { additionalProperties: { $ref: '#/definitions/job' }, definitions: { job } },
    'a:\n  runs-on: x\n  step: []\n',
    '3:3 unknown key "step"; did you mean "steps"?',
  ],
  [job, 'runs-on: x\nsteps: 3\n', '2:8 "steps" must be a list, not 3'],
  [shapes, 'kind: square\nside: big\n', '2:7 "side" must be a number, not "big"'],
  [
    shapes,
    'kind: sqare\nside: 1\n',
    '1:7 "kind" must be "square" or "circle", not "sqare"; did you mean "square"?',
  ],
  [{ required: ['name'] }, 'game: 1\n', '1:1 the document needs the key "name"'],
  [either, 'name: x\n', '1:1 the document needs one of the keys "run" or "uses"'],
  [either, 'name: x\nrnu: y\n', '2:1 unknown key "rnu"; did you mean "run"?'],
  [either, 'run: x\nuses: y\n', '1:1 the document may have only one of "run" and "uses"'],
  [
    { anyOf: [{ type: 'string' }, { type: 'array' }] },
    '5',
    '1:1 the document must be a string or a list, not 5; put it in quotes',
  ],
  [
    closed({ level: { type: 'string', enum: ['low', 'high'] } }),
    'level: 3\n',
    '1:8 "level" must be "low" or "high", not 3',
  ],
  [closed({ a: {}, b: {} }), 'zzz: 1\n', '1:1 unknown key "zzz"; expected "a" or "b"'],
  [closed({ a: closed({}, ['b']) }), '\na: {}\n', '2:1 "a" needs the key "b"'],
  [
    closed({ ports: { items: { maximum: 9 } } }),
    'ports: [1, 20]\n',
    '1:12 "ports[1]" must be at most 9, not 20',
  ],
  [
    { oneOf: [{ type: 'number' }, { type: 'string', pattern: '^x' }] },
    '"10"',
    '1:1 the document must be a number, not "10"; remove the quotes',
  ],
  [
    { oneOf: [{ type: 'array' }, { type: 'string', pattern: '^x' }] },
    '18',
    '1:1 the document must be a list or a string, not 18',
  ],
  [
    { ...either, dependencies: { shell: ['run'] } },
    'shell: sh',
    '1:1 the document needs the key "run", because it has "shell"',
  ],
  [
    { patternProperties: { '^[a-z]+$': {} }, additionalProperties: false },
    'a b: 1',
    '1:1 unknown key "a b"; keys here must match /^[a-z]+$/',
  ],
  [{ uniqueItems: true }, '- a\n- b\n- a\n', '3:3 "[2]" repeats an earlier item'],
  [
    { propertyNames: { pattern: '^[a-z]+$' } },
    'ok: 1\nBAD: 2\n',
    '2:1 the key "BAD" must match /^[a-z]+$/',
  ],
  [
    { if: { required: ['a'] }, then: { required: ['b'] } },
    'a: 1\n',
    '1:1 the document needs the key "b"',
  ],
  [
    { contains: { const: 1 } },
    '[2, 3]',
    '1:1 the document does not have the items that the schema asks for',
  ],
  [
    {
      $schema: DRAFT_2020,
      allOf: [{ properties: { a: { type: 'string' }, b: {} } }],
      anyOf: [{ properties: { c: { type: 'string' }, d: {} } }],
      unevaluatedProperties: false,
    },
    'c: []\nd: 1\n',
    '1:4 "c" must be a string, not a list',
  ],
  [
    { $schema: 'http://json-schema.org/draft-04/schema#', minimum: 1, exclusiveMinimum: true },
    '1',
    '1:1 the document must be more than 1, not 1',
  ],
  [
    { $schema: 'http://json-schema.org/draft-06/schema#', exclusiveMinimum: 1 },
    '1',
    '1:1 the document must be more than 1, not 1',
  ],
  [
    { $schema: 'https://json-schema.org/draft/2019-09/schema', dependentRequired: { a: ['b'] } },
    'a: 1',
    '1:1 the document needs the key "b", because it has "a"',
  ],
  [
    { $schema: DRAFT_2020, prefixItems: [{ type: 'null' }] },
    '[1]',
    '1:2 "[0]" must be null, not 1',
  ],
])('one mistake, one finding: %#', async (schema, content, expected) => {
  expect(await against(schema, 'a.yml', content)).toEqual([
    `a.yml:${expected.replace(' ', ' schema: ')}`,
  ]);
});

test('a format binds up to draft 7, and is advice after it', async () => {
  expect(await against({ format: 'email' }, 'a.json', '"x"')).toEqual([
    expect.stringMatching(/1 schema: .*valid email/),
  ]);
  expect(await against({ $schema: DRAFT_2020, format: 'email' }, 'a.json', '"x"')).toEqual([
    expect.stringMatching(/warning schema: .*valid email/),
  ]);
});

test('the first match wins: --schema, --schema-for, the file, the catalog', async () => {
  const needing = (key) => JSON.stringify({ required: [key] });
  const files = {
    's/flag': needing('flag'),
    's/glob': needing('glob'),
    's/own': needing('own'),
    's/listed': needing('listed'),
    's/catalog': JSON.stringify({ schemas: [{ url: 'listed', fileMatch: ['conf/*.json'] }] }),
    'conf/a.json': '{"$schema": "../s/own"}',
    'conf/b.json': '{}',
  };
  const wanted = async (...flags) =>
    (await findingsIn(files, '--catalog', 's/catalog', ...flags)).map(
      (finding) => /"(\w+)"$/.exec(finding)[1],
    );
  expect(await wanted('--schema', 's/flag', '--schema-for', 'a.json=s/glob')).toEqual([
    'flag',
    'flag',
  ]);
  expect(await wanted('--schema-for', 'a.json=s/glob')).toEqual(['glob', 'listed']);
  expect(await wanted()).toEqual(['own', 'listed']);
  expect(await wanted('--schema-for', 'conf/=none')).toEqual([]);
});

test('a YAML modeline and a TOML comment name a schema, whose references are found beside it', async () => {
  const files = {
    'schemas/main.json': JSON.stringify({
      $id: 'https://example.invalid/x/main.json',
      $ref: 'parts/name.json#/definitions/named',
    }),
    'schemas/parts/name.json': JSON.stringify({ definitions: { named: { required: ['name'] } } }),
    'a.yml': '# yaml-language-server: $schema=schemas/main.json\nb: 1\n',
    'a.toml': '#:schema ./schemas/main.json\nb = 1\n',
  };
  expect(await findingsIn(files)).toEqual(
    ['a.toml', 'a.yml'].map((name) => `${name}:2:1 schema: the document needs the key "name"`),
  );
});

test.each([
  ['{\n  "type": "strnig"\n}', /^s:2:11 schema: this schema is broken.*did you mean "string"/],
  ['{\n  "$ref": "#/nowhere"\n}', /^s:2:11 schema: this schema is broken.*leads nowhere/],
  ['{"$ref": "absent.json"}', /^s:1:10 schema: this schema is broken.*no file/],
  ['{"pattern": "("}', /^s:.* this schema is broken/],
  ['{\n  "type" "string"}', /^s:2:10 schema: this schema is broken.*expected ":"/],
])("a broken schema is the schema's fault, once: %j", async (schema, expected) => {
  expect(await findingsIn({ s: schema, 'a.json': '1', 'b.json': '2' }, '--schema', 's')).toEqual([
    expect.stringMatching(expected),
  ]);
});

test('a schema that a file names and that is not there is pointed at', async () => {
  expect(await findingsIn({ 'a.json': '{"$schema": "./gone.json"}' })).toEqual([
    expect.stringMatching(/^a.json:1:13 schema: cannot read the schema "\.\/gone.json"/),
  ]);
});

test('a schema in the tree is itself checked, with no download', async () => {
  expect(
    await findingsIn({
      'a.json': '{"$schema": "http://json-schema.org/draft-07/schema#", "required": "a"}',
    }),
  ).toEqual([expect.stringContaining('"required" must be a list')]);
});

test('a flood of findings is cut off, and counted', async () => {
  const findings = await against(
    { items: { type: 'string' } },
    'a.json',
    JSON.stringify(Array(250).fill(null)),
  );
  expect([findings.length, findings.at(-1)]).toEqual([
    101,
    expect.stringContaining('150 more findings'),
  ]);
});

test.each(['(?i)^abc$', '^(?P<n>ABC)$', '\\AABC\\z'])(
  'the pattern %s, of another language, is applied',
  async (pattern) => {
    expect(await against({ items: { pattern } }, 'a.json', '["ABC", "x"]')).toEqual([
      expect.stringMatching(/^a.json:1:9 schema: .*must match/),
    ]);
  },
);

test('a subschema with its own $id resolves its own references, and a reference may lack ".json"', async () => {
  const inner = { $id: 'inner', $defs: { n: { type: 'integer' } }, $ref: '#/$defs/n' };
  const files = {
    's/main': JSON.stringify({
      $schema: 'https://json-schema.org/draft/2019-09/schema',
      properties: { a: inner, b: { $ref: 'other' } },
    }),
    's/other.json': '{"type": "string"}',
    'a.json': '{"a": "x", "b": 1}',
  };
  expect(await findingsIn(files, 'a.json', '--schema', 's/main')).toEqual([
    expect.stringContaining('"a" must be a whole number'),
    expect.stringContaining('"b" must be a string'),
  ]);
});

test('a keyword beside a $ref binds, unless the schema names a draft that ignores it: then it is advice', async () => {
  const schema = { $ref: '#/definitions/any', required: ['name'], definitions: { any: {} } };
  const under = ($schema) => against({ $schema, ...schema }, 'a.json', '{}');
  for (const draft of [undefined, DRAFT_2020]) {
    expect(await under(draft)).toEqual(['a.json:1:1 schema: the document needs the key "name"']);
  }
  expect(await under('http://json-schema.org/draft-07/schema#')).toEqual([
    expect.stringMatching(/warning schema: the document needs the key "name".*beside a "\$ref"/),
  ]);
});

test('a pattern that cannot be applied is a warning, and under "not" no error', async () => {
  for (const schema of [{ pattern: '(?>a)' }, { not: { pattern: '(?>a)' } }]) {
    expect(await against(schema, 'a.json', '"b"')).toEqual([
      expect.stringMatching(/warning schema: .*was not applied/),
    ]);
  }
});
