// The limits that shared hosts and batch systems set.
import { beforeAll, expect, test } from 'vitest';
import { folder, many } from '../support/files.js';
import { needs } from '../support/needs.js';
import { shell, stocktake } from '../support/run.js';
import { serve } from '../support/server.js';

needs('linux');
const LIMIT = '-v 1500000';
let tree;

beforeAll(() => {
  tree = folder(many(6000, (at) => [`d${at % 60}/${at}.js`, `run(${at % 2000});\n`.repeat(100)]));
});

const preload = (script) => `--import=data:text/javascript,${encodeURIComponent(script)}`;

test.each([
  [LIMIT, ''],
  [LIMIT, '--lines -j 8'],
  [LIMIT, '--duplicates -j 8'],
  ['-v 3500000', '--lines --duplicates -j 8'],
  ['-d 200000', '--lines --duplicates -j 8'],
])('under ulimit %s, "scan %s" gives its usual result', (limit, flags) => {
  const line = `stocktake scan --json ${flags}`;
  const { code, stderr, json } = shell(`ulimit ${limit}; ${line}`, { cwd: tree });
  expect([code, stderr]).toEqual([0, '']);
  expect(json).toEqual(shell(line, { cwd: tree }).json);
});

test('under a limit on address space, a sound schema is not called broken', () => {
  const cwd = folder({ 'a.json': '{}', schema: '{"required": ["name"]}' });
  const { json } = shell(`ulimit ${LIMIT}; stocktake validate --schema schema --json`, { cwd });
  expect(json.findings).toMatchObject([{ path: 'a.json', rule: 'schema' }]);
});

test('a download that the limit rules out says what to set', async () => {
  const { url } = await serve({});
  const line = `ulimit ${LIMIT}; stocktake validate a.json --schema ${url}/s --fetch-timeout 1`;
  const { code, stderr } = shell(line, { cwd: folder({ 'a.json': '{}' }) });
  // A Node.js that needs no such setting asks the server, which cannot answer while we wait for it.
  expect([code, stderr]).toEqual([1, expect.stringMatching(/wasm-trap-handler|--fetch-timeout/)]);
});

test('if the process that checks files cannot start, no file is blamed', () => {
  const NODE_OPTIONS = preload("if (process.send) process.kill(process.pid, 'SIGKILL');");
  const options = { cwd: folder({ 'a.json': '{}' }), env: { NODE_OPTIONS } };
  const { code, stderr } = stocktake(['validate'], options);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/cannot start the process[^]*ulimit/)]);
});

test('where the system allows no further thread, scan and validate go on without', () => {
  const NODE_OPTIONS = preload(`import threads from 'node:worker_threads';
    threads.Worker = class { constructor() { throw new Error('EAGAIN'); } };`);
  const scan = stocktake(['scan', '--lines', '-j', '8', '--json'], {
    cwd: tree,
    env: { NODE_OPTIONS },
  });
  expect([scan.code, scan.json.total_files]).toEqual([0, 6000]);

  const cwd = folder({ 'a.json': '{}', schema: '{}' });
  const { stdout } = stocktake(['validate', '--schema', 'schema'], { cwd, env: { NODE_OPTIONS } });
  expect(stdout).toContain('1 against a schema');
});
