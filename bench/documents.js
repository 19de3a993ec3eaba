// The inputs of the validate benchmark: a 100 kB schema shaped like a CI workflow's, and files for it.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { built } from './inputs.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const description =
  'What this setting does, in about as many words as a published schema would spend on it. '.repeat(
    3,
  );
const ref = (name) => ({ $ref: `#/definitions/${name}` });
const closed = (properties, required) => ({
  type: 'object',
  description,
  properties,
  required,
  additionalProperties: false,
});
const text = { type: 'string', description };

function schema() {
  const event = (index) => ({
    oneOf: [
      { type: 'null' },
      closed({
        types: { type: 'array', items: { enum: times(6, (kind) => `kind${index + kind}`) } },
        branches: ref('globs'),
        paths: ref('globs'),
      }),
    ],
    description,
  });
  const step = {
    ...closed({
      name: text,
      uses: text,
      run: text,
      if: ref('expression'),
      with: ref('map'),
      env: ref('map'),
    }),
    oneOf: [{ required: ['uses'] }, { required: ['run'] }],
  };
  const options = Object.fromEntries(
    times(110, (index) => [
      `option${index}`,
      { description, anyOf: [{ type: 'boolean' }, ref('expression')] },
    ]),
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    ...closed(
      {
        name: text,
        on: closed(Object.fromEntries(times(40, (index) => [`event${index}`, event(index)]))),
        jobs: { type: 'object', additionalProperties: ref('job') },
      },
      ['on', 'jobs'],
    ),
    definitions: {
      globs: { type: 'array', minItems: 1, items: { type: 'string', minLength: 1 } },
      expression: { type: 'string', pattern: '^\\$\\{\\{.*\\}\\}$' },
      map: {
        type: 'object',
        additionalProperties: {
          anyOf: [{ type: 'string' }, { type: 'number' }, { type: 'boolean' }],
        },
      },
      job: closed(
        { 'runs-on': text, steps: { type: 'array', minItems: 1, items: step }, ...options },
        ['runs-on'],
      ),
    },
  };
}

function workflow(number) {
  const step = (index) =>
    index % 2
      ? `      - name: Step ${index} of ${number}\n        run: |\n          npm run task-${index}\n          echo done\n`
      : `      - uses: actions/thing-${index}@v4\n        with:\n          version: ${index}\n          cache: true\n`;
  const job = (index) =>
    `  job${index}:\n    runs-on: ubuntu-latest\n    option${index}: true\n    steps:\n${times(8, step).join('')}`;
  return `name: Workflow ${number}\non:\n  event1:\n    branches: [main]\njobs:\n${times(3, job).join('')}`;
}

export function documents() {
  return built('documents', (folder) => {
    const write = (name, content) => writeFileSync(join(folder, name), content);
    mkdirSync(join(folder, 'many'));
    write('schema.json', JSON.stringify(schema(), undefined, 1));
    for (let index = 0; index < 2000; index++) {
      write(`many/${index}.yml`, workflow(index));
    }
    for (const megabytes of [1, 10]) {
      const map = times(
        megabytes * 30_000,
        (index) => `key-number-${index}: value ${index % 977} xxxxx\n`,
      ).join('');
      const entry = (index) => [
        `node_modules/package-${index}`,
        {
          version: '1.2.3',
          integrity: `sha512-${'x'.repeat(86)}`,
          dependencies: { a: '^1.0.0', b: '^2.0.0' },
        },
      ];
      write(`map-${megabytes}.yaml`, map);
      write(`faulty-${megabytes}.yaml`, `${map}key-number-1: again\n`);
      write(
        `lock-${megabytes}.json`,
        JSON.stringify(
          { packages: Object.fromEntries(times(megabytes * 4000, entry)) },
          undefined,
          2,
        ),
      );
    }
  });
}

/** Inputs that cost far more memory than their size suggests. */
export function costlyDocuments() {
  return built('costly-documents', (folder) => {
    const write = (name, content) => writeFileSync(join(folder, name), content);
    write('tables.toml', times(290_000, (index) => `[t${index}]\na = 1\n\n`).join(''));
    write('numbers.json', JSON.stringify(times(500_000, (index) => index)));
    write('strings.json', JSON.stringify({ items: { type: 'string' } }));
  });
}
