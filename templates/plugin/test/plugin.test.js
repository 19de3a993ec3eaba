import assert from 'node:assert/strict';
import { test } from 'node:test';
import { complete, runCommand } from 'stocktake/testing';

const files = { 'big.txt': 'x'.repeat(2000), 'a/b/small.txt': 'x' };
const options = { plugins: [new URL('..', import.meta.url)], files };
const run = (...argv) => runCommand(argv, options);

test('the command lists the largest files', async () => {
  const { stdout, exitCode } = await run('example-command', '--min-size', '1kB', '--json');
  assert.deepEqual(JSON.parse(stdout), { files: [{ path: 'big.txt', bytes: 2000 }] });
  assert.equal(exitCode, 0);
});

test('the command refuses a bad value', async () => {
  const { stderr, exitCode } = await run('example-command', '--top', '0');
  assert.match(stderr, /--top "0" is too small/);
  assert.equal(exitCode, 2);
});

test('Tab completes its flags', async () => {
  const [first] = await complete(['example-command', '--min'], options);
  assert.equal(first.value, '--min-size');
});

test('the rule finds deep folders', async () => {
  const { stdout, exitCode } = await run('validate', '--example-command-depth', '1');
  assert.match(stdout, /a\/b: error: is nested more than 1 deep/);
  assert.equal(exitCode, 2);
});

test('the format writes tab-separated values', async () => {
  const { readFile } = await run('report', '.', '--by', 'ext', '--output', 'types.tsv');
  assert.match(readFile('types.tsv'), /^\.txt\t2\t2001\t/m);
});
