import { join } from 'node:path';
import { expect, test } from 'vitest';
import { UsageError, readSnapshot, scan, summarize, validate } from '../../dist/index.js';
import { SLOW_TO_COMPARE, folder, read } from '../support/files.js';
import { ROOT, stocktake } from '../support/run.js';

test('scan and summarize give what the command prints', async () => {
  const tree = folder({ 'a/b.txt': 5, c: 2 });
  expect(await summarize(scan(tree, { exclude: ['c'] }))).toEqual(
    stocktake(['scan', tree, '--exclude', 'c', '--json']).json,
  );
});

test('a scan stops when its signal is aborted', async () => {
  const tree = folder({ a: SLOW_TO_COMPARE, b: SLOW_TO_COMPARE });
  await expect(
    summarize(scan(tree, { duplicates: true, signal: AbortSignal.timeout(50) })),
  ).rejects.toThrow(/timeout/);
});

test('readSnapshot streams a snapshot, and refuses anything else', async () => {
  const fixture = (name) => join(ROOT, 'test', 'fixtures', name);
  expect(await summarize(await readSnapshot(fixture('snapshot-v1.jsonl')))).toMatchObject(
    JSON.parse(read(fixture('summary-v1.json'))),
  );
  await expect(readSnapshot(join(ROOT, 'package.json'))).rejects.toThrow(UsageError);
});

test('validate gives findings with their places', async () => {
  const tree = folder({ s: '{"type": "array"}', 'a.yml': '\nb: 1' });
  expect(await validate(tree, { schema: join(tree, 's') })).toMatchObject({
    ok: false,
    filesChecked: 1,
    findings: [{ line: 2, column: 1, rule: 'schema' }],
  });
});

test('progress counts the bytes of a hard link once, as the total does', async () => {
  const tree = folder({ a: 5, b: { same: 'a' }, c: 2 });
  let latest;
  const summary = await summarize(scan(tree, { onProgress: (progress) => (latest = progress) }));
  expect(latest).toMatchObject({ files: 3, bytes: 7 });
  expect(summary).toMatchObject({ total_files: 3, total_bytes: 7 });
});
