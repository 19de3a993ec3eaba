import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { parseYamlFully } from '../../src/documents/yaml-full.ts';
import { parseYaml } from '../../src/documents/yaml.ts';
import { folder, utf16 } from '../support/files.js';
import { stocktake } from '../support/run.js';
import { forAll } from '../support/trees.js';
import { against, findingsIn } from './findings.js';

test.each([
  ['a.json', '{\n  "a": 1\n  "b": 2\n}', '3:3 syntax: expected ","'],
  ['a.json', '{"a": 1,\n}', '1:8 syntax: a trailing comma.*JSONC'],
  ['a.json', '// hi\n{}', '1:1 syntax: comments are not allowed.*JSONC'],
  ['a.json', "{'a': 1}", '1:2 syntax: .*double quotes'],
  ['a.json', '{"😀": [1,\n', '1:10 syntax: the document ends too soon'],
  ['a.json', '', '1:1 syntax: the file is empty'],
  ['a.json', '{"a": 1, "b": {"a": 2},\n "\\u0061": 3}', '2:2 duplicate-key: duplicate key "a"'],
  ['a.jsonc', '{ /* c */ "a": tru, }', '1:16 syntax'],
  ['a.json5', '{a: -.5,\n a: 2}', '2:2 duplicate-key'],
  ['a.json5', '{a: 1,\n b: }', '2:5 syntax: unexpected character'],
  ['a.jsonl', '{"a":1}\n\n{"a":}\n{}\n', '3:6 syntax: expected a value'],
  ['a.yaml', 'a: 1\nb: 2\na: 3\n', '3:1 duplicate-key'],
  ['a.yaml', 'a: "open\nb: 1\nc: 2\n', '1:4 syntax: this " is never closed'],
  ['a.yaml', 'a:\n  b: [1, 2\n  c: 3\n', '2:6 syntax: this \\[ is never closed'],
  ['a.yaml', 'a:\n  b: 1\n   c: 2\n', '3:4 syntax: this line is indented further'],
  ['a.toml', 'a = True\n', '1:5 syntax: write true or false in lower case'],
  ['a.toml', 'a: 1\n', '1:2 syntax: expected "="'],
  ['a.yaml', 'a: 1\ra: 2\r', '2:1 duplicate-key'],
  ['a.yaml', 'a:\n\tb: 1\n', '2:1 syntax: tabs'],
  ['a.yaml', 'a: *nowhere\n', '1:4 syntax: the alias "\\*nowhere" has no anchor'],
  ['a.yaml', 'a: &x [*x]\n', '1:8 syntax: .*inside the value'],
  ['a.yaml', 'a: 1\n---\nb: [\n---\nc: 1\n', '[34]:\\d syntax'],
  [
    'a.yaml',
    '{{- if .Values.on }}\nname: {{ .Name | quote }}\n{{- end }}\n',
    '1:1 warning syntax: this is a template',
  ],
  ['a.yaml', 'name: {{ name }}\n', '1:7 warning syntax: this is a template'],
  ['a.yaml', '{% for a in b %}\n- x\n{% endfor %}\n', '1:1 warning syntax: this is a template'],
  ['a.yaml', 'a: ${{ x }}\nb: "{{ y }}"\nc: d: e\n', '3:4 syntax: a key cannot start here'],
  ['a.toml', 'a = 1\na = 2\n', '2:1 duplicate-key: duplicate key "a"'],
  ['a.toml', 'day = 2021-02-30\n', '1:\\d+ syntax: there is no such date'],
  ['a.yaml', Buffer.from('a: 1\nname: J\xf6rg\n', 'latin1'), '2:8 encoding: .*Latin-1.*"ö"'],
  ['a.json', utf16('{"a": 1}').subarray(0, -1), '1:8 encoding'],
])('%s holding %j has one finding', async (name, content, expected) => {
  expect(await findingsIn({ [name]: content })).toEqual([
    expect.stringMatching(`^${name}:${expected}`),
  ]);
});

test('what only looks wrong is valid', async () => {
  const commented = '// note\n{"a": [1, /* b */ 2,], "url": "http://x//y",}\n';
  const files = {
    ...Object.fromEntries(
      [
        'tsconfig.base.json',
        '.vscode/settings.json',
        '.devcontainer/devcontainer.json',
        'a.JSONC',
      ].map((name) => [name, commented]),
    ),
    'tags.yml': 'a: !Ref b\nc: !GetAtt [d, e]\nf: !reference [.g, h]\n',
    'merge.yml': 'a: &a {x: 1}\nb:\n  <<: *a\n  x: 2\n',
    'anchors.yml': `a: &a {x: 1}\nlist:\n${'  - *a\n'.repeat(5000)}`,
    'empty.yml': '# nothing\n',
    'big.toml': 'a = 9223372036854775807\n',
    'proto.json': '{"__proto__": {"a": 1}, "constructor": 2}',
  };
  expect(await findingsIn(files)).toEqual([]);
});

describe.each([
  ['a.json', '{\n  "a": {\n    "port": "x"\n  }\n}\n', '3:13'],
  ['a.json5', '{\n  a: {\n    port: "x"\n  }\n}\n', '3:11'],
  ['a.jsonl', '{}\n{}\n{"a": {"port": "x"}}\n', '3:16'],
  ['a.yaml', 'b: 1\n---\na:\n  port: x\n', '4:9'],
  ['b.yaml', 'b: &b\n  port: x\na:\n  <<: *b\n', '2:9'],
  ['a.toml', '[[b]]\n[a]\nport = "x"\n', '3:8'],
  ['b.toml', 'b = 1\na.port = "x"\n', '2:10'],
])('a wrong value in %s', (name, text, place) => {
  const schema = { properties: { a: { properties: { port: { type: 'integer' } } } } };

  test('is found in the same place however the file was saved', async () => {
    const crlf = text.replaceAll('\n', '\r\n');
    const saved = [
      [name, text],
      [name, `\ufeff${text}`],
      [name, crlf],
      [name, utf16(crlf)],
      [name, utf16(text).swap16()],
      [name.toUpperCase(), text],
    ];
    for (const [as, content] of saved)
      expect(await against(schema, as, content)).toEqual([
        `${as}:${place} schema: "port" must be a whole number, not "x"`,
      ]);
  });
});

test.each([
  [
    'a.yaml',
    'on: yes\n12: a\ndate: 2021-02-02\n',
    { required: ['on', '12'], additionalProperties: { type: 'string' } },
  ],
  [
    'a.yaml',
    '%YAML 1.1\n---\non: yes\n',
    { required: ['on'], additionalProperties: { type: 'string' } },
  ],
  ['a.yaml', 'a: !Ref b\n', { additionalProperties: { type: 'integer' } }],
  ['a.yaml', 'a: 1\n---\n', { type: 'object' }],
  [
    'a.toml',
    'a = 1979-05-27 07:32:00Z\n',
    { additionalProperties: { type: 'string', format: 'date-time' } },
  ],
  ['a.json', '9223372036854776000', { type: 'integer' }],
  ['a.json', '19.99', { multipleOf: 0.01 }],
  [
    'a.json',
    '[{"valueOf": 1}, {"valueOf": 2}]',
    { uniqueItems: true, items: { enum: [{ valueOf: 1 }, { valueOf: 2 }] } },
  ],
  ['a.json', '"a_b"', { pattern: '^a\\_b$' }],
])('%s holding %j fits %j', async (name, content, schema) => {
  expect(await against(schema, name, content)).toEqual([]);
});

test('the quick YAML parser and the full one agree', () => {
  const odd = fc.constantFrom(
    '0b1',
    '-.5',
    '1_000',
    '0x1F',
    '0o7',
    '1e3',
    '+.inf',
    '~',
    'No',
    'TRUE',
    '017',
    '1:30',
    '-0',
    '2021-02-02',
  );
  return forAll(300, fc.jsonValue({ maxDepth: 3 }), odd, (value, scalar) => {
    const text = `${stringify({ value })}odd: ${scalar}\n`;
    expect([...parseYaml(text)].map((item) => item.value)).toEqual(
      parseYamlFully(text).map((item) => item.value),
    );
  });
});

const laughs = Array.from(
  { length: 30 },
  (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}, *a${level}]`,
);

test.each(
  [
    ...['json', 'jsonc', 'json5', 'jsonl', 'yaml'].map((format) => [
      `deep.${format}`,
      '['.repeat(200_000),
      '1,000 levels',
    ]),
    ['deep.toml', `a = ${'['.repeat(50_000)}${']'.repeat(50_000)}`, '1,000 levels'],
    ['dotted.toml', `${'a.'.repeat(2000)}a = 1`, '1,000 levels'],
    ['bomb.yaml', `a0: &a0 x\n${laughs.join('\n')}`, '1,000,000 values'],
    ['many-values.toml', `a = [${'1,'.repeat(2_100_000)}]`, '2,000,000'],
    ['huge.yaml', { sparse: 60e6 }, '50.0 MB'],
  ].map(([name, content, limit]) => ({ name, content, limit })),
)('$name is past a limit, which is named', ({ name, content, limit }) => {
  const { json, code } = stocktake(['validate', '--json'], {
    cwd: folder({ [name]: content, 'z.json': '{' }),
  });
  expect(json.findings).toMatchObject([
    { path: name, rule: 'limit', message: expect.stringContaining(limit) },
    { path: 'z.json' },
  ]);
  expect(code).toBe(2);
});

test('a pattern that backtracks for ever is given up on, and the next file is checked', () => {
  const cwd = folder({
    s: '{"type": "string", "pattern": "^(a+)+$"}',
    'a.json': `"${'a'.repeat(60)}!"`,
    'b.json': '1',
  });
  expect(stocktake(['validate', '--schema', 's', '--json'], { cwd }).json.findings).toMatchObject([
    { rule: 'limit' },
    { rule: 'schema' },
  ]);
});
