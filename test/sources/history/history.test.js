import { chmodSync, readFileSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { makeForecast } from '../../../src/report/trend/forecast.ts';
import { SLOW_TO_COMPARE, folder, many, put } from '../../support/files.js';
import { commit, repository } from '../../support/git.js';
import { needs } from '../../support/needs.js';
import { start, stocktake, until } from '../../support/run.js';
import { clockAt } from '../../support/clock.js';

needs('posix');
const DAY = 86_400_000;

function site(cwd = folder({ 'logs/a': 100 }), home = folder()) {
  const options = { cwd, home, env: { TZ: 'UTC' } };
  const run = (...words) => stocktake(words, options);
  /** `time` is a timestamp, or a number of days ago. */
  const save = (time, files = {}, ...flags) => {
    put(cwd, files);
    const at = typeof time === 'number' ? Date.now() - time * DAY : Date.parse(time);
    return stocktake(['scan', '--save', '--json', ...flags], { ...options, node: clockAt(at) }).json
      .saved;
  };
  return { ...options, run, save, saved: () => run('history', '--json').json.snapshots };
}

describe('scan --save', () => {
  test('keeps a private snapshot, whichever way the folder is spelled', () => {
    const { cwd, run, save, saved } = site();
    const path = save(0);
    expect([statSync(path).mode & 0o777, statSync(dirname(path)).mode & 0o777]).toEqual([
      0o600, 0o700,
    ]);
    const link = join(folder({ link: { link: cwd } }), 'link/');
    expect(run('scan', link, '--save', '-o', join(folder(), 'also.jsonl')).stdout).toContain(
      '--since last',
    );
    expect(saved()).toMatchObject([
      { file: path, bytes: statSync(path).size, folder: cwd },
      { folder: cwd },
    ]);
    expect(run('report', path, '--json').json.total_bytes).toBe(100);
    expect(run('history', 'logs', '--json').json.snapshots).toEqual([]);
    expect(run('history', '--all').stdout).toMatch(/1 folder: 2 snapshots/);
  });

  test('is safe beside others at the same time', async () => {
    const { cwd, home, run, saved } = site();
    const results = await Promise.all(
      [1, 2, 3, 4].map(() => start(['scan', '--save'], { cwd, home }).ended),
    );
    expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
    expect(saved().map(({ file }) => run('report', file).code)).toEqual([0, 0, 0, 0]);
  });

  describe('that is stopped', () => {
    needs('linux');
    test.each([
      ['SIGTERM', 0],
      ['SIGKILL', 1],
    ])('by %s adds nothing to the history', async (signal, left) => {
      const { cwd, home, run, save, saved } = site();
      const kept = dirname(save(1));
      put(cwd, { a: SLOW_TO_COMPARE, b: SLOW_TO_COMPARE });
      const { child, ended } = start(['scan', '--save', '--duplicates'], { cwd, home });
      await until(() => readdirSync(kept).length === 2);
      child.kill(signal);
      await ended;
      expect([saved().length, readdirSync(kept).length]).toEqual([1, 1 + left]);
      for (const name of readdirSync(kept)) {
        utimesSync(join(kept, name), 1e9, 1e9);
      }
      run('history', 'prune');
      expect(readdirSync(kept)).toHaveLength(1);
    });
  });

  test('of the home folder does not see itself', () => {
    const home = folder({ x: 1 });
    const { run } = site(home, home);
    expect(run('scan', '--save', '--json').json.total_files).toBe(1);
    expect(run('report', '--since', 'last', '--json').json.rows).toEqual([]);
  });

  test("is for one whole folder, and never at a project's say-so", () => {
    const { cwd, run, saved } = site();
    for (const words of [['.', 'logs'], ['logs/a'], ['--max-files', '1']]) {
      expect(run('scan', ...words, '--save').code).toBe(2);
    }
    put(cwd, { 'stocktake.config.toml': '[scan]\nsave = true\n' });
    expect(run('scan').stderr).toContain('save');
    expect(saved()).toEqual([]);
  });
});

describe('--since', () => {
  test('is the newest snapshot by then, scanned alike', () => {
    const { cwd, run, save } = site();
    const [old, recent] = [save(40), save(10, { 'logs/a': 300 }, '--exclude', 'tmp')];
    put(cwd, { 'logs/a': 700, 'tmp/x': 5 });
    const since = (when) => run('report', '--since', when, '--json').json;
    expect(since('last')).toMatchObject({
      against: [{ source: recent }],
      totals: { bytes_delta: 400 },
    });
    expect(since('30d')).toMatchObject({
      against: [{ source: old }],
      totals: { bytes_delta: 605 },
    });
    expect(run('report', '--since', '7d').stdout).toContain(
      'compared with a saved snapshot\nscanned as the snapshot was, with --exclude "tmp"',
    );
    expect(run('validate', '--baseline', recent, '--max-growth', '1MB').stderr).toContain(
      '--exclude "tmp"',
    );
    expect(run('history').stdout).toContain('--exclude "tmp"');
    expect(run('report', '--since', '2999-01-01').stderr).toContain('is in the future');
    expect(run('report', '--since', '1y')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('the oldest snapshot is of'),
    });
  });

  test('prefers a snapshot to a commit, unless none is old enough', () => {
    const root = repository({ x: 1 }, { date: '2020-01-01T00:00:00Z' });
    const { run, save } = site(root);
    const path = save(10);
    const against = (when) => run('report', '--since', when, '--json').json.against[0].source;
    expect([against('5d'), against('30d')]).toEqual([path, expect.stringMatching(/^git:/)]);
  });

  test.each([['--since', 'last'], ['--since', '30d'], ['--trend']])(
    'with no past says how to start: %s %s',
    (...words) => {
      const { code, stderr } = site().run('report', ...words);
      expect(code).toBe(2);
      expect(stderr).toMatch(/stocktake scan \. --save.*--modified-after 30d/);
    },
  );

  test('is not said of two folders that are both scanned now', () => {
    const { stdout } = stocktake(['report', 'b', '--against', 'a'], {
      cwd: folder({ 'a/x': 1, 'b/x': 2 }),
    });
    expect(stdout).toMatch(/\+1 B/);
    expect(stdout).not.toContain('since');
  });
});

test('history prune keeps the newest of each day, week and month, and nothing but snapshots goes', () => {
  const { run, save, saved } = site();
  const days = [
    '01-05',
    '01-20',
    '02-03',
    '03-02',
    '03-04',
    '03-09',
    '03-10',
    '03-11T08:00',
    '03-11T20:00',
  ];
  const [first] = days.map((day) => save(`2026-${day}${day.length > 5 ? '' : 'T12:00'}Z`));
  put(dirname(first), { 'notes.txt': 'mine' });
  const prune = (...flags) =>
    run('history', 'prune', '--keep-daily', '2', '--keep-weekly', '2', ...flags, '--json').json;
  const timesOf = (list) => list.map(({ time }) => time.slice(5, 13));
  const plan = prune('--dry-run');
  expect(timesOf(plan.removed)).toEqual(['01-05T12', '03-02T12', '03-09T12', '03-11T08']);
  expect(saved()).toHaveLength(9);
  expect(prune()).toEqual({ ...plan, dry_run: false });
  expect(timesOf(saved())).toEqual(['01-20T12', '02-03T12', '03-04T12', '03-10T12', '03-11T20']);
  run('history', 'prune', '--all', '--keep-daily=0', '--keep-weekly=0', '--keep-monthly=0');
  expect(timesOf(saved())).toEqual(['03-11T20']);
  expect(readdirSync(dirname(first))).toContain('notes.txt');
});

test('a snapshot of a part never takes the place of a whole one', () => {
  const { run, save } = site();
  const paths = [save('2026-01-05T08:00Z'), save('2026-01-05T09:00Z', {}, '--include', '*.py')];
  expect(run('history', 'prune', '--json').json.kept.map(({ file }) => file)).toEqual(paths);
});

describe('history prune keeps what can still be used', () => {
  const at = (hour) => `2026-01-05T${hour}:00Z`;
  const keptBy = ({ json }) => json.kept.map(({ file }) => file);
  /** So many files that the damage lies far behind the header. */
  const largeSite = () => site(folder(many(3000, (index) => [`${index}`.padEnd(200, 'x'), ''])));
  const rewrite = (path, change) => writeFileSync(path, change(readFileSync(path)));
  const inText = (from, to) => (bytes) => gzipSync(gunzipSync(bytes).toString().replace(from, to));
  const cutOff = (bytes) => bytes.subarray(0, -30);

  test.each(['--lines', '--duplicates'])('the only snapshot with %s', (flag) => {
    const { run, save } = site();
    const paths = [save(at('07')), save(at('08'), {}, flag), save(at('09'))];
    expect(keptBy(run('history', 'prune', '--json'))).toEqual(paths.slice(1));

    const richest = save(at('10'), {}, '--lines', '--duplicates');
    expect(keptBy(run('history', 'prune', '--json'))).toEqual([richest]);
  });

  test.each([
    ['cut off', cutOff],
    ['cut off in its header', (bytes) => bytes.subarray(0, 30)],
    ['corrupt in the middle', inText('{"path":"999', '{"pa')],
    ['of another checksum', (bytes) => bytes.fill(0, bytes.length - 8, bytes.length - 4)],
    ['cut short by --max-files', inText('"truncated":false', '"truncated":true')],
  ])("the day's sound one, in place of its newest that is %s", (_, damage) => {
    const { run, save } = largeSite();
    const [, sound, newest] = [save(at('07')), save(at('08')), save(at('09'))];
    rewrite(newest, damage);
    expect(keptBy(run('history', 'prune', '--json'))).toEqual([sound]);
    expect(run('report', '--since', 'last').code).toBe(0);
  });

  test('one of a newer format, which takes the place of no other', () => {
    const { run, save } = site();
    const paths = [save(at('07')), save(at('08')), save(at('09'))];
    paths.slice(1).forEach((path) => rewrite(path, inText('"version":1', '"version":99')));
    const result = run('history', 'prune', '--json');
    expect([keptBy(result), result.stderr]).toEqual([paths, expect.stringContaining('is newer')]);
  });

  test('one that may not be read, which takes the place of no other', () => {
    const { cwd, home, save } = site();
    const paths = [save(at('07')), save(at('08'))];
    chmodSync(paths[1], 0);
    const result = stocktake(['history', 'prune', '--json'], { cwd, home, unprivileged: true });
    expect(keptBy(result)).toEqual(paths);
  });

  test("an older day's, if the days that would push it out are damaged", () => {
    const { run, save } = largeSite();
    const paths = [save(3), save(2), save(1)];
    paths.slice(1).forEach((path) => rewrite(path, cutOff));
    const result = run(
      'history',
      'prune',
      '--keep-daily=1',
      '--keep-weekly=0',
      '--keep-monthly=0',
      '--json',
    );
    expect(keptBy(result)).toEqual(paths);
    expect(result.stderr.match(/cut off/g)).toHaveLength(2);
  });
});

describe('the free room in a forecast', () => {
  needs('linux');
  /** As virtiofs answers: a thousand blocks of 4 KiB are free. */
  const SHARED = { type: 0x65735546, bsize: 1_048_576, blocks: 9000, bavail: 1000 };
  const DF = `#!/bin/sh
echo 'Filesystem 1024-blocks Used Available Capacity Mounted on'
echo 'my share 2 36000 32000 4000 89% /my files'`;

  function trendWith(stats, programs) {
    const { cwd, home, save } = site();
    for (const step of [1, 2, 3]) {
      save(4 - step, { 'logs/a': step * 409_600 });
    }

    const PATH = folder(programs);
    Object.keys(programs).forEach((name) => chmodSync(join(PATH, name), 0o755));
    const script = `import fs from 'node:fs'; fs.statfsSync = () => (${JSON.stringify(stats)});`;
    const node = ['--import', `data:text/javascript,${encodeURIComponent(script)}`];
    return (...flags) =>
      stocktake(['report', '--trend', ...flags], { cwd, home, node, env: { PATH } });
  }

  test.each([
    ['by frsize, where Node.js gives it', { ...SHARED, frsize: 4096 }, {}],
    ['by df, where it does not', SHARED, { df: DF }],
    ['by bsize, on an ordinary disk', { ...SHARED, type: 0xef53, bsize: 4096 }, {}],
  ])('is found %s', (_, stats, programs) => {
    expect(trendWith(stats, programs)('--json').json.forecast.free_bytes).toBe(4_096_000);
  });

  test('is not guessed', () => {
    const trend = trendWith(SHARED, {});
    expect(trend('--json').json.forecast).toBeNull();
    expect(trend().stdout).toMatch(/410 kB a day.*the free room is not known/);
  });
});

describe('--trend', () => {
  test('of a history has sparklines, rows, and the day on which the disk would be full', () => {
    const { cwd, home, run, save } = site(folder({ 'logs/a': 4096, 'still/b': 7 }));
    for (const step of [1, 2, 3]) {
      save(4 - step, { 'logs/a': step * 409_600 });
    }
    const { points, series, forecast } = run('report', '--trend', '--json').json;
    expect(points.map(({ bytes }) => bytes)).toEqual([409_607, 819_207, 1_228_807]);
    expect(series).toMatchObject([
      { name: 'logs', bytes: [409_600, 819_200, 1_228_800] },
      { name: 'still' },
    ]);
    expect(forecast.bytes_per_day).toBeCloseTo(409_600, -3);
    expect(run('report', '--trend').stdout).toMatch(
      /at this rate, 410 kB a day[^]*logs\/ +▁▅█ .*\+819 kB\neverything else/,
    );
    expect(run('report', '--trend', '--format', 'markdown').stdout).toContain('| `logs/` | ▁▅█ |');
    expect(stocktake(['report', '--trend'], { cwd, home, env: { LANG: 'C' } }).stdout).toMatch(
      /logs\/ +_=# /,
    );
    const lines = run('report', '--trend', '--format', 'csv').stdout.trim().split('\r\n');
    expect([lines[0], lines.length]).toEqual(['name,type,time,label,files,bytes', 7]);
    expect(run('report', '--trend', '--points', '2', '--json').json).toMatchObject({
      points: [points[0], points[2]],
      forecast: null,
    });
    expect(run('report', '--trend', '--since', '36h', '--json').json.points).toEqual(
      points.slice(1),
    );
    expect(run('report', '--trend', '--lines').stderr).toContain('--save --lines');
  });

  test.each([
    [[0, 10, 20], 100, /full in about 10 days \(1970-01-13\)/],
    [[0, 10, 20], 1e9, /not be full within ten years/],
    [[0, 10], 100, /needs three snapshots/],
    [[30, 20, 20], 100, /not growing/],
    [[5, 5, 5], 100, /not growing/],
    [[0, 90, 5, 80, 10, 70], 100, /too uneven/],
  ])('the forecast for %j a day, with %d free', (sizes, free, note) => {
    const usage = sizes.map((bytes, day) => ({ time: day * DAY, bytes }));
    expect(makeForecast(usage, free, 2 * DAY).note).toMatch(note);
  });

  test('of several sources is in order of time, and its series add up at any depth', () => {
    const { cwd, run, save } = site(folder({ top: 1, 'a/x': 10, 'a/b/y': 100 }));
    const [old, recent] = [save(9), save(5, { 'a/b/y': 300 })];
    put(cwd, { 'a/x': 40 });
    const trend = (...flags) => run('report', '.', recent, old, '--trend', ...flags, '--json').json;
    expect(trend().points.map(({ source }) => source)).toEqual([old, recent, '.']);
    expect(trend('--depth', '2').series).toMatchObject([
      { name: 'a/b', type: 'dir', bytes: [100, 300, 300] },
      { name: 'a', type: 'files', bytes: [10, 10, 40] },
      { name: '.', type: 'files', bytes: [1, 1, 1] },
    ]);
    expect(trend('--top', '1').omitted).toMatchObject({ rows: 1, bytes: [1, 1, 1] });
    for (const flags of [
      ['--by', 'file'],
      ['--since', '1d'],
      ['--against', old],
      ['--lines'],
      ['--under', 'no'],
    ]) {
      expect(trend(...flags).error, flags.join()).toBeDefined();
    }
    expect(run('report', '--points', '5').code).toBe(2);
  });

  test('of commits is spread over time, along first parents', () => {
    const root = repository();
    const days = ['01-01', '01-02', '01-03', '01-04', '02-15', '04-01'];
    for (const [index, day] of days.entries()) {
      commit(root, { x: index + 1 }, { date: `2020-${day}T00:00:00Z` });
    }
    const sizes = (...flags) =>
      site(root)
        .run('report', '--trend', ...flags, '--json')
        .json.points.map(({ bytes }) => bytes);
    expect(sizes()).toEqual([1, 2, 3, 4, 5, 6]);
    expect(sizes('--points', '3')).toEqual([1, 5, 6]);
    expect(sizes('--points', '5')).toHaveLength(5);
    expect(sizes('--since', '2020-01-20')).toEqual([4, 5, 6]);
    expect(sizes('--since', 'HEAD~1')).toEqual([5, 6]);
    expect(sizes('--since', '2019-01-01')).toHaveLength(6);
  });
});
