import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, many } from '../support/files.js';
import { foldersIn } from '../support/plugin.js';
import { start } from '../support/run.js';
import { serve } from '../support/server.js';

const NEEDS_NAME = { required: ['name'] };

/** A project whose one file names a schema on the server. No test may reach the real catalog. */
async function project(routes, files) {
  const server = await serve(routes);
  const options = {
    home: folder(),
    cwd: folder(files?.(server.url) ?? { 'a.json': `{"$schema": "${server.url}/s"}` }),
  };
  const validate = (...flags) => start(['validate', '--catalog', 'none', ...flags], options).ended;
  return { ...server, ...options, validate };
}

test('the network is left alone without --fetch, and the summary says what that cost', async () => {
  const { validate, requests } = await project({ '/s': NEEDS_NAME });
  const { stdout, code } = await validate();
  expect(stdout).toMatch(/1 file was checked for syntax alone; --fetch/);
  expect([code, requests]).toEqual([0, []]);
});

test('what was fetched serves offline from then on, and is revalidated by ETag', async () => {
  const tagged = ({ headers }, response) =>
    headers['if-none-match'] === '"1"'
      ? response.writeHead(304).end()
      : response.setHeader('etag', '"1"').end(JSON.stringify(NEEDS_NAME));
  const { validate, requests } = await project({ '/s': tagged });
  for (const flags of [['--fetch'], [], ['--fetch']])
    expect((await validate(...flags)).stdout).toContain('needs the key "name"');
  expect(requests.map(({ headers }) => headers['if-none-match'])).toEqual([undefined, '"1"']);
});

test('a typed URL is fetched with what it refers to, once for any number of files', async () => {
  const routes = {
    '/old': (_, response) => response.writeHead(302, { location: '/v2/s' }).end(),
    '/v2/s': { $ref: 'part' },
    '/v2/part': NEEDS_NAME,
  };
  const { validate, requests, url } = await project(routes, () =>
    many(300, (index) => [`${index}.json`, '{}']),
  );
  const { json, stderr } = await validate('--schema', `${url}/old`, '--json', '-v');
  expect(json.findings).toHaveLength(300);
  expect(requests.map((request) => request.url)).toEqual(['/old', '/v2/s', '/v2/part']);
  expect(stderr.match(/compiling/g)).toHaveLength(1);
});

test('a catalog finds schemas by file name, the most specific first', async () => {
  const schemas = [
    { url: '/any', fileMatch: ['*.yml'] },
    { url: '/s', fileMatch: ['**/.github/workflows/*.yml'] },
  ];
  const { validate, url } = await project(
    { '/catalog': { schemas }, '/s': NEEDS_NAME, '/any': {} },
    () => ({ '.github/workflows/ci.yml': 'a: 1', 'other.yml': 'a: 1' }),
  );
  const { json } = await validate('--catalog', `${url}/catalog`, '--json');
  expect(json).toMatchObject({
    files_with_schema: 2,
    findings: [{ path: '.github/workflows/ci.yml' }],
  });
});

const FAULTS = {
  'an error': [(_, response) => response.writeHead(500).end('{}'), 'answered 500'],
  'a login page': [(_, response) => response.end('<html>'), 'not a JSON object'],
  'a body that is cut off': [
    (_, response) =>
      response.writeHead(200, { 'content-length': 99 }).write('{}', () => response.destroy()),
    'closed',
  ],
  'a stall': [(_, response) => response.write('{'), 'within 1 s'],
  'a loop of redirects': [
    (_, response) => response.writeHead(301, { location: '/s' }).end(),
    'limit of 5',
  ],
  'a redirect to a file': [
    (_, response) => response.writeHead(302, { location: 'file:///s.json' }).end(),
    'insecure',
  ],
  'an endless body': [(_, response) => response.end(Buffer.alloc(21e6, ' ')), 'limit of 20.0 MB'],
};

test.each(Object.keys(FAULTS))(
  '%s is an error, or with a cached copy a warning, and spoils no copy',
  async (name) => {
    const [fault, reason] = FAULTS[name];
    const routes = { '/s': fault };
    const { validate } = await project(routes);
    const flags = ['--fetch', '--fetch-timeout', name === 'a stall' ? '1' : '20'];
    expect(await validate(...flags)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(reason),
    });
    routes['/s'] = NEEDS_NAME;
    await validate('--fetch');
    routes['/s'] = fault;
    expect(await validate(...flags)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('warning: using the cached copy'),
    });
    expect((await validate()).stdout).toContain('needs the key "name"');
  },
);

test('a download that is no usable schema, or a server that is gone, gives way to the cached copy', async () => {
  const routes = { '/s': NEEDS_NAME };
  const { validate, close } = await project(routes);
  await validate('--fetch');
  routes['/s'] = { type: 5 };
  expect((await validate('--fetch')).stdout).toContain('needs the key "name"');
  close();
  expect((await validate('--fetch')).stdout).toContain('needs the key "name"');
});

test('runs that fill the cache at once leave one whole copy, and a damaged one is fetched again', async () => {
  const { validate, home } = await project({ '/s': NEEDS_NAME });
  expect(
    (await Promise.all([1, 2, 3].map(() => validate('--fetch')))).map(({ code, stderr }) => [
      code,
      stderr,
    ]),
  ).toEqual(Array(3).fill([2, '']));
  const cache = join(foldersIn(home).cache, 'schemas');
  expect(readdirSync(cache)).toHaveLength(1);
  writeFileSync(join(cache, readdirSync(cache)[0]), '{"url":');
  expect([(await validate()).code, (await validate('--fetch')).code]).toEqual([0, 2]);
});

test('a remote schema cannot read a local file', async () => {
  const { validate } = await project({ '/s': { $ref: 'file:///s.json' } });
  expect((await validate('--fetch')).stdout).toContain('a remote schema may not refer to');
});

test("a project's config file cannot turn the network on, by --fetch or by a URL", async () => {
  const { validate, requests } = await project({ '/s': NEEDS_NAME }, (url) => ({
    'stocktake.config.toml': `[validate]\nfetch = true\nschema = "${url}/s"\n`,
  }));
  expect((await validate()).stderr).toContain('ignored "validate.fetch"');
  expect(requests).toEqual([]);
});
