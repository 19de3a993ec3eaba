import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folder, many, read } from '../support/files.js';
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
  for (const flags of [['--fetch'], [], ['--fetch']]) {
    expect((await validate(...flags)).stdout).toContain('needs the key "name"');
  }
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

test.each([429, 503])(
  'a server that answers %i once is asked again, after the pause that it names',
  async (status) => {
    const times = [];
    const busy = (_, response) =>
      times.push(Date.now()) === 1
        ? response.writeHead(status, { 'retry-after': '2' }).end()
        : response.end(JSON.stringify(NEEDS_NAME));
    const { validate } = await project({ '/s': busy });
    expect(await validate('--fetch')).toMatchObject({ code: 2, stderr: '' });
    expect(times[1] - times[0]).toBeGreaterThan(1900);
  },
);

test('one slow body does not write its host off', async () => {
  const { validate } = await project(
    { '/slow': (_, response) => response.write('{'), '/s': NEEDS_NAME },
    (url) => ({
      'a.json': `{"$schema": "${url}/slow"}`,
      'b.json': `{"$schema": "${url}/s"}`,
    }),
  );
  expect((await validate('--fetch', '--fetch-timeout', '1', '--json')).json).toMatchObject({
    findings: [{ path: 'b.json' }],
    errors: [{ code: 'fetch_failed' }],
  });
});

test('a password in a URL is sent, and is in no message and no cache file', async () => {
  const withPassword = (url) => url.replace('//', '//me:hunter22@');
  const { url, cwd, home, requests, validate } = await project({ '/s': NEEDS_NAME }, (origin) => ({
    'a.json': `{"$schema": "${withPassword(origin)}/s", "a": 1, "a": 2}`,
    'b.json': `{"$schema": "${withPassword(origin)}/gone"}`,
  }));
  const runs = [
    [],
    ['--fetch'],
    ['--fetch', '--json', '--schema-cache', 'kept'],
    ['--format', 'sarif', '--schema', `${withPassword(url)}/s`],
    ['--suppress-all', '--suppressions', 'kept/known.json'],
    ['--schema-for', withPassword(url)],
  ];
  for (const flags of runs) {
    expect(JSON.stringify(await validate('-vv', ...flags))).not.toContain('hunter');
  }
  for (const cache of [join(cwd, 'kept'), join(foldersIn(home).cache, 'schemas')]) {
    expect(
      readdirSync(cache)
        .map((name) => name + read(cache, name))
        .join(),
    ).toMatch(/^(?![^]*hunter)[^]*required/);
  }
  expect(requests[0].headers.authorization).toBe(`Basic ${btoa('me:hunter22')}`);
});

test('a token goes to the host that it names, and not on through a redirect', async () => {
  const other = await serve({ '/s': NEEDS_NAME });
  const moved = (_, response) => response.writeHead(302, { location: `${other.url}/s` }).end();
  const { url, cwd, requests } = await project({ '/s': moved });
  const env = { STOCKTAKE_FETCH_TOKENS: `${new URL(url).host}=abc123` };
  expect((await start(['validate', '--catalog', 'none', '--fetch'], { cwd, env }).ended).code).toBe(
    2,
  );
  expect([requests, other.requests].map(([{ headers }]) => headers.authorization)).toEqual([
    'Bearer abc123',
    undefined,
  ]);
});

test('HTTP_PROXY is used, except for the hosts of NO_PROXY', async () => {
  const { url, cwd, requests } = await project({ '/s': {} });
  const proxy = await serve({ [`${url}/s`]: NEEDS_NAME });
  const codeWith = async (env) =>
    (await start(['validate', '--catalog', 'none', '--fetch'], { cwd, env }).ended).code;
  expect([await codeWith({ HTTP_PROXY: proxy.url }), requests.length]).toEqual([2, 0]);
  expect([
    await codeWith({ http_proxy: proxy.url, NO_PROXY: '127.0.0.1' }),
    proxy.requests.length,
  ]).toEqual([0, 1]);
});

test("a project's schema cache serves another machine without a network, and a new fetch changes nothing", async () => {
  const { cwd, validate, close } = await project({ '/s': NEEDS_NAME }, (url) => ({
    'a.json': `{"$schema": "${url}/s"}`,
    'stocktake.config.toml': '[validate]\nschema-cache = "schemas"\n',
  }));
  const stored = () =>
    readdirSync(join(cwd, 'schemas')).map((name) => [name, read(cwd, 'schemas', name)]);
  await validate('--fetch');
  const first = stored();
  await validate('--fetch');
  expect([first.length, stored()]).toEqual([1, first]);
  close();
  const { json } = await start(['validate', '--catalog', 'none', '--json'], { cwd }).ended;
  expect(json).toMatchObject({ files_checked: 2, findings: [{ path: 'a.json' }] });

  writeFileSync(join(cwd, 'schemas', first[0][0]), '<<<<<<< ours');
  for (const flags of [[], ['--schema-cache', 'mistyped']]) {
    expect((await validate('a.json', '--json', ...flags)).json.errors).toMatchObject([
      { code: 'bad_schema_cache' },
    ]);
  }
});
