// What a release has left in the user's own folders. The other stored formats are opened beside their commands.
import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { History } from '../../src/sources/history/store.ts';
import { folder } from '../support/files.js';
import { needs } from '../support/needs.js';
import { ROOT, stocktake } from '../support/run.js';

const copyFixture = (name, copy = folder()) => {
  cpSync(join(ROOT, 'test/fixtures', name), copy, { recursive: true });
  return copy;
};

describe('a saved history of format 1', () => {
  needs('posix');

  test('is found under the path of its folder, and each snapshot opens whole', () => {
    const data = copyFixture('history-v1');
    const run = (...words) =>
      stocktake([...words, '--json'], { env: { STOCKTAKE_DATA_DIR: data } }).json;

    const { snapshots } = run('history', '--all');
    expect(History.of(data, '/srv/logs').list()).toHaveLength(3);
    expect(snapshots.map(({ folder, time }) => `${folder} ${time.slice(0, 16)}`)).toEqual(
      ['05', '06', '07'].map((day) => `/srv/logs 2026-01-${day}T03:15`),
    );
    expect(snapshots.map(({ file }) => run('report', file))).toMatchObject([
      { total_files: 2, total_bytes: 10_025 },
      { total_files: 2, total_bytes: 20_025 },
      { total_files: 3, total_bytes: 40_025, source_lines: 1 },
    ]);
    expect(run('report', snapshots[2].file, '--by', 'duplicates').rows).toMatchObject([
      { paths: ['a.log', 'old/a.log'] },
    ]);
  });

  test('serves --since, --trend and prune', () => {
    const [cwd, data] = [folder({ 'a.log': 25 }), folder()];
    const [name] = readdirSync(join(ROOT, 'test/fixtures/history-v1/history'));
    copyFixture(`history-v1/history/${name}`, History.of(data, cwd).folder);
    const run = (...words) =>
      stocktake([...words, '--json'], { cwd, env: { STOCKTAKE_DATA_DIR: data } }).json;

    expect(run('report', '--since', 'last').totals.bytes_delta).toBe(-40_000);
    expect(run('report', '--trend').points.map(({ files }) => files)).toEqual([2, 2, 3]);
    expect(run('history', 'prune', '--keep-daily', '2').removed).toHaveLength(1);
  });
});

test("the user's schema cache of format 1 serves without a network", () => {
  const { json } = stocktake(['validate', '--catalog', 'none', '--json'], {
    cwd: folder({ 'a.json': '{"$schema": "http://schemas.example/app.json"}' }),
    env: { STOCKTAKE_CACHE_DIR: copyFixture('user-schema-cache-v1') },
  });
  expect(json.findings).toMatchObject([
    { rule: 'schema', message: expect.stringContaining('name') },
  ]);
});
