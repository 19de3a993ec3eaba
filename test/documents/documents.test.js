import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { parseYaml } from '../../src/documents/yaml.ts';
import { folder, many, utf16 } from '../support/files.js';
import { stocktake } from '../support/run.js';
import { forAll } from '../support/trees.js';
import { against, findingsIn, resultOf } from '../support/findings.js';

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
  ['a.yaml', 'a:\n  b: 1\n   c: "{{ x }}"\n', '3:4 syntax: this line is indented further'],
  ['a.yaml', 'a:\n    b: 1\n  c: "{{ x }}"\n', '3:3 syntax'],
  ['a.json', '{"a": "{{ x }}" "b": 1}', '1:17 syntax'],
  ['a.toml', 'a = "{{ x }}"\nb\n', '2:\\d syntax'],
  ['a.json', '{\n "open": "{{",\n "x": 1,,\n "close": "}}"\n}', '3:9 syntax'],
  ['a.json', '{"open": "{{", "x": 1,, "close": "}}"}', '1:23 syntax'],
  ['a.json', '{"a": "{{x}", "b": 1 "c": {"d": {"e":1}}}', '1:22 syntax'],
  ['a.json', '{"x": "echo "${HOME}" hi"}', '1:14 syntax'],
  ['a.toml', 'a = "{{"\nb = = 1\nc = "}}"', '2:5 syntax'],
  ['a.yaml', '# ERB opens with <%\na: 1\n  b: 2\n# and closes with %>', '3:3 syntax'],
  ['a.yaml', 'mail: @me@host.example', '1:7 syntax'],
  ['a.yaml', `${'#'.repeat(60)}\n# header\na: 1\n  b: 2\n---\nc: 1\n`, '4:3 syntax'],
  ['a.yaml', 'a: "\u0001"', '1:5 syntax: the control character'],
  ['action.yml', 'run: {{ inputs.x }}', '1:6 syntax: .*an expression starts with'],
  ['playbook.yml', '- name: {{ x }}', '1:9 syntax: .*needs quotes'],
  ['a.yaml', 'a: "x"#b\n', '1:7 warning syntax'],
  ['a.yaml', 'z: &z 1\na: "x"#b\n', '2:7 warning syntax'],
  ['a.yaml', 'a:\u00a0b\nc: 1\n', '1:3 syntax: .*no-break space'],
  ['a.yaml', 'a:\n\u00a0\u00a0b: 1\n', '2:1 warning syntax: .*no-break space'],
  ['a.toml', 'a =\u00a01\n', '1:4 syntax: .*no-break space'],
  ['a.json', '{"a":\u00a01}', '1:6 syntax: .*no-break space'],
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
        'bundleconfig.json',
        'angular.json',
        'src/appsettings.Development.json',
      ].map((name) => [name, commented]),
    ),
    'tags.yml': 'a: !Ref b\nc: !GetAtt [d, e]\nf: !reference [.g, h]\n',
    'merge.yml': 'a: &a {x: 1}\nb:\n  <<: *a\n  x: 2\n',
    'anchors.yml': `a: &a {x: 1}\nlist:\n${'  - *a\n'.repeat(5000)}`,
    'package.json': '{"//": "one", "//": "two"}',
    'azure-pipelines.yml':
      'a:\n  ${{ if x }}:\n    b: 1\n  ${{ else }}:\n    b: 2\n  ${{ if y }}:\n    c: 1\n  ${{ else }}:\n    c: 2\n',
    'empty.yml': '# nothing\n',
    'big.toml': 'a = 9223372036854775807\n',
    'proto.json': '{"__proto__": {"a": 1}, "constructor": 2}',
  };
  expect(await findingsIn(files)).toEqual([]);
});

test.each([
  ['a.yaml', '{{- if .Values.on }}\nname: {{ .Name | quote }}\n{{- end }}\n', 'template'],
  ['a.yaml', 'name: a\n  {{- if .Values.on }}\n', 'template'],
  ['a.yaml', 'name: {{ name }}\n', 'template'],
  ['a.yaml', '{% for a in b %}\n- x\n{% endfor %}\n', 'template'],
  ['a.yaml', 'version: @project.version@\n', 'template'],
  ['a.yaml', 'a: 1\n<% if x %>\nb: 2\n<% end %>\n', 'template'],
  ['a.json', '{"a": {{ count }}}', 'template'],
  ['a.json', '{"a": "{{ b | default("c") }}"}', 'template'],
  ['a.json', '{"a": ${count}}', 'template'],
  ['{{name}}/action.yml', 'name: {{ name }}', 'template'],
  ['a.toml', 'a = [\n  {# note #}\n  "b",\n]\n', 'template'],
  ['a.yaml', 'a: "{{ x }}"\nb: ${{ y }}\n', 'syntax'],
  ['a.yaml', 'run: sh -c "{{ dir }}/a;\n  {{ dir }}/b"\n', 'syntax'],
])('%s holding %j has no finding, and the state "%s"', async (name, content, state) => {
  expect(await resultOf({ [name]: content })).toMatchObject({ findings: [], files: [{ state }] });
});

test('any number of templates is one line of the summary, and passes --strict', () => {
  const cwd = folder(many(568, (index) => [`templates/${index}.yaml`, 'a: {{ .Values.a }}\n']));
  const { stdout, code } = stocktake(['validate', '--strict'], { cwd });
  expect([stdout.trim().split('\n').slice(1), code]).toEqual([
    [expect.stringMatching(/^ {2}568 templates were not checked.*\[template\]$/)],
    0,
  ]);
});

test('a workflow is never a template, so an expression without its "$" is found', async () => {
  expect(await findingsIn({ '.github/workflows/a.yml': 'name: {{ a }}\n' })).toEqual([
    expect.stringContaining('an expression starts with "${{"'),
  ]);
});

test('a bracket that closes too far left has one verdict, with an anchor in the file or without', async () => {
  const [plain, anchored] = await Promise.all(
    ['z: 1', 'z: &z 1'].map((first) =>
      findingsIn({ 'a.yml': `${first}\nm: [ {\n  os: a\n} ]\nb: 1\nb: 2\n` }),
    ),
  );
  expect(plain).toEqual(anchored);
  expect(plain.filter((finding) => !finding.includes('warning'))).toEqual([
    'a.yml:6:1 duplicate-key: duplicate key "b"',
  ]);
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
    for (const [as, content] of saved) {
      expect(await against(schema, as, content)).toEqual([
        `${as}:${place} schema: "port" must be a whole number, not "x"`,
      ]);
    }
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

test('YAML has the values that the yaml package reads', () => {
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
    expect([...parseYaml(text)].map((item) => item.value)).toEqual([parse(text)]);
  });
});
