// npm run conformance -- FOLDER. Runs the public suites in FOLDER through "stocktake validate".
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ROOT } from './project.js';

const suites = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '');
if (!['toml-test', 'json-schema', 'schemastore'].every((name) => existsSync(join(suites, name)))) {
  console.error(
    'usage: npm run conformance -- FOLDER, which holds toml-test, json-schema and schemastore',
  );
  process.exit(2);
}
const work = mkdtempSync(join(tmpdir(), 'stocktake-conformance-'));
const readJson = (...parts) => JSON.parse(readFileSync(join(...parts), 'utf8'));

/** The paths that have an error, and those that were checked against a schema. */
function validate(cwd, words) {
  const argv = [
    join(ROOT, 'bin', 'run.js'),
    'validate',
    '--json',
    '--no-config',
    '--catalog',
    'none',
    ...words,
  ];
  return new Promise((done) => {
    execFile(
      process.execPath,
      argv,
      { cwd, maxBuffer: Infinity, env: { ...process.env, STOCKTAKE_CACHE_DIR: work } },
      (_, stdout) => {
        const result = JSON.parse(stdout);
        if (result.error) {
          throw new Error(result.error.message);
        }
        const errors = result.findings.filter(({ severity }) => severity === 'error');
        const checked = result.files.filter(({ state }) => state === 'schema');
        done({
          failed: new Set(errors.map(({ path }) => path)),
          checked: new Set(checked.map(({ path }) => path)),
        });
      },
    );
  });
}

function judge(name, total, misses, least) {
  const share = 1 - misses.length / total;
  console.log(
    `${name}: ${total - misses.length} of ${total} (${(share * 100).toFixed(1)}%), needs ${least * 100}%`,
  );
  const counts = new Map();
  for (const miss of misses) {
    counts.set(miss, (counts.get(miss) ?? 0) + 1);
  }
  for (const [miss, count] of counts) {
    console.log(`  missed: ${miss}${count > 1 ? ` (${count})` : ''}`);
  }
  if (!(share >= least)) {
    process.exitCode = 1;
  }
}

async function toml() {
  const folder = join(suites, 'toml-test', 'tests');
  const files = readFileSync(join(folder, 'files-toml-1.1.0'), 'utf8')
    .split('\n')
    .filter((file) => file.endsWith('.toml'));
  const { failed } = await validate(folder, ['--schema', 'none', ...files]);
  const [valid, invalid] = ['valid/', 'invalid/'].map((kind) =>
    files.filter((file) => file.startsWith(kind)),
  );
  judge(
    'TOML 1.1, valid',
    valid.length,
    valid.filter((file) => failed.has(file)),
    1,
  );
  judge(
    'TOML 1.1, invalid',
    invalid.length,
    invalid.filter((file) => !failed.has(file)),
    0.99,
  );
}

async function schemaStore() {
  const folder = join(suites, 'schemastore');
  const misses = [];
  let total = 0;
  for (const [name, { id, files }] of Object.entries(readJson(folder, 'manifest.json'))) {
    const paths = ['test', 'negative_test'].flatMap((kind) =>
      existsSync(join(folder, kind, name))
        ? readdirSync(join(folder, kind, name)).map((file) => `${kind}/${name}/${file}`)
        : [],
    );
    if (paths.length === 0) {
      continue;
    }
    const { failed, checked } = await validate(folder, [
      '--schema',
      join('schemas', files[id]),
      ...paths,
    ]);
    misses.push(
      ...paths.filter(
        (path) => !checked.has(path) || failed.has(path) !== path.startsWith('negative'),
      ),
    );
    total += paths.length;
  }
  judge('SchemaStore', total, misses, 1);
}

/** The suite expects its remote schemas at localhost:1234. They are served on a free port instead. */
async function jsonSchema(draft, metaSchema, least) {
  const remotes = join(suites, 'json-schema', 'remotes');
  const rehomed = (text) => text.replaceAll('localhost:1234', `127.0.0.1:${server.address().port}`);
  const server = createServer(({ url }, response) => {
    const path = join(remotes, new URL(url, 'http://x').pathname);
    if (/\.json$/.test(path) && existsSync(path)) {
      response.end(rehomed(readFileSync(path, 'utf8')));
    } else {
      response.writeHead(404).end();
    }
  });
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));

  // Every remote is cached first, so that the tests themselves run without the network.
  const folder = join(work, draft);
  mkdirSync(folder);
  const urls = readdirSync(remotes, { recursive: true })
    .filter((file) => file.endsWith('.json'))
    .map((file) => rehomed(`http://localhost:1234/${file.replaceAll('\\', '/')}`));
  for (const [index, url] of urls.entries()) {
    writeFileSync(join(folder, `cache-${index}.json`), '{}');
    writeFileSync(
      join(folder, `cache-${index}.schema`),
      JSON.stringify({ $schema: metaSchema, $ref: url }),
    );
  }
  await validate(folder, [
    '--fetch',
    ...urls.flatMap((_, index) => [
      '--schema-for',
      `cache-${index}.json=cache-${index}.schema`,
      `cache-${index}.json`,
    ]),
  ]);
  server.unref();

  const misses = [];
  let total = 0;
  const tests = join(suites, 'json-schema', 'tests', draft);
  for (const file of readdirSync(tests).filter((name) => name.endsWith('.json'))) {
    const cases = JSON.parse(rehomed(readFileSync(join(tests, file), 'utf8'))).flatMap(
      ({ schema, tests: group }, number) => {
        const schemaFile = `${file}-${number}.schema`;
        writeFileSync(
          join(folder, schemaFile),
          JSON.stringify(typeof schema === 'object' ? { $schema: metaSchema, ...schema } : schema),
        );
        return group.map(({ data, valid }, index) => ({
          data,
          valid,
          schemaFile,
          path: `${file}-${number}-${index}.json`,
        }));
      },
    );
    for (const { path, data } of cases) {
      writeFileSync(join(folder, path), JSON.stringify(data));
    }
    const { failed, checked } = await validate(
      folder,
      cases.flatMap(({ path, schemaFile }) => ['--schema-for', `${path}=${schemaFile}`, path]),
    );
    // A schema that was refused, or a check that gave up, is a miss whichever verdict was wanted.
    misses.push(
      ...cases
        .filter(({ path, valid }) => !checked.has(path) || failed.has(path) === valid)
        .map(() => file),
    );
    total += cases.length;
  }
  server.close();
  judge(`JSON Schema ${draft}`, total, misses, least);
}

try {
  await toml();
  await schemaStore();
  await jsonSchema('draft7', 'http://json-schema.org/draft-07/schema#', 0.998);
  await jsonSchema('draft2020-12', 'https://json-schema.org/draft/2020-12/schema', 0.998);
} finally {
  rmSync(work, { recursive: true, force: true });
}
