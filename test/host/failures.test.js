import { chmodSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { SLOW_TO_COMPARE, folder, many, put, read } from '../support/files.js';
import { needs } from '../support/needs.js';
import { entriesOf, shell, start, stocktake, until } from '../support/run.js';

needs('linux');
const ENDLESS = {
  'tree/a': SLOW_TO_COMPARE,
  'tree/b': SLOW_TO_COMPARE,
  'out.jsonl': 'earlier',
};
let big;
beforeAll(() => {
  big = folder(many(30_000, (index) => [`${index % 60}/${index}.c`, `// ${index % 20_000}\n`]));
});

const temporaryIn = (cwd) => readdirSync(cwd).find((name) => name.endsWith('.tmp'));

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s in the middle of a scan gives %i, the earlier file, and no other', async (signal, code) => {
  const cwd = folder(ENDLESS);
  const { child, ended } = start(['scan', 'tree', '--duplicates', '-o', 'out.jsonl', '--json'], {
    cwd,
  });
  await until(() => temporaryIn(cwd));
  child.kill(signal);
  expect(await ended).toMatchObject({ code, stderr: '', json: { error: { code: 'interrupted' } } });
  expect([read(cwd, 'out.jsonl'), temporaryIn(cwd)]).toEqual(['earlier', undefined]);
});

test.each([
  ['SIGINT', 130],
  ['SIGKILL', 'SIGKILL'],
])('%s in the middle of a write leaves the earlier file whole', async (signal, code) => {
  const cwd = folder({ 'out.ncdu': 'earlier' });
  const { child, ended } = start(['report', '-', '-o', 'out.ncdu'], { cwd });
  child.stdin
    .on('error', () => undefined)
    .write(stocktake(['scan', big, '-o', '-']).stdout.slice(0, -100));
  await until(() => temporaryIn(cwd) && statSync(join(cwd, temporaryIn(cwd))).size > 0);
  child.kill(signal);
  expect([(await ended).code, read(cwd, 'out.ncdu')]).toEqual([code, 'earlier']);
  expect(temporaryIn(cwd) === undefined).toBe(signal === 'SIGINT');
});

function childrenOf(pid) {
  return read('/proc', `${pid}/task/${pid}/children`).match(/\d+/g) ?? [];
}

/** In user mode. The 14th field counts hundredths of a second, and the 2nd is a name in brackets. */
function cpuSecondsOf(pid) {
  return Number(read('/proc', `${pid}/stat`).split(') ')[1].split(' ')[11]) / 100;
}

test('Ctrl+C ends a run that is blocked on its reader, and one that is stuck in a schema', async () => {
  const blocked = start(['scan', big, '-o', '-'], { unread: true });
  await until(() => blocked.child.stdout.read(1));
  blocked.child.kill('SIGINT');
  await until(() => blocked.child.exitCode !== null);
  blocked.collect();
  expect((await blocked.ended).code).toBe(130);

  const stuck = start(['validate', '--schema', 's', '-v'], {
    cwd: folder({ s: '{"pattern": "^(a+)+$"}', 'a.json': `"${'a'.repeat(60)}!"` }),
  });
  // Only the match takes so long: starting the process that runs it takes a fraction of that.
  await until(() => childrenOf(stuck.child.pid).some((pid) => cpuSecondsOf(pid) >= 1));
  stuck.child.kill('SIGINT');
  expect(await stuck.ended).toMatchObject({ code: 130, stdout: '' });
});

test.each([
  ['stocktake scan "$BIG" -o /dev/full', 'no space left'],
  ['stocktake scan "$BIG" --json > /dev/full', 'cannot write to stdout: no space left'],
  ['ulimit -f 8; stocktake scan "$BIG" -o out.gz', 'larger than the system allows'],
  ['ulimit -f 8; stocktake report "$BIG" --by file --json > cut', 'cannot write to stdout'],
])('a full disk is said in one line: %s', (line, cause) => {
  const cwd = folder({ 'out.gz': 'earlier' });
  const { stderr, code } = shell(line, { cwd, env: { BIG: big } });
  expect(stderr).toMatch(/^error: .*\n {2}hint: .*\n$/);
  expect(stderr).toContain(cause);
  expect([code, read(cwd, 'out.gz'), temporaryIn(cwd)]).toEqual([1, 'earlier', undefined]);
});

test.each([
  ['walking', 'withLines', '--lines'],
  ['comparing', 'doJob', '--duplicates'],
])('a thread that dies while %s loses nothing', (_, inFunction, flag) => {
  const die = `const fs = require('node:fs'), { readSync } = fs;
    if (!require('node:worker_threads').isMainThread)
      fs.readSync = (...values) => new Error().stack.includes('${inFunction}') ? process.exit(9) : readSync(...values);`;
  const env = { NODE_OPTIONS: `--require ${join(folder({ 'die.cjs': die }), 'die.cjs')}` };
  const words = ['scan', big, flag, '--json', '-j', '3'];
  const { json, stderr, code } = stocktake(words, { env });
  expect(stderr).toContain('a thread was lost');
  expect([json, code]).toEqual([stocktake(words).json, 0]);
});

test('a low limit on open files changes nothing', () => {
  const { json } = shell('ulimit -n 32; stocktake scan "$BIG" --lines --duplicates --json -j 8', {
    env: { BIG: big },
  });
  expect(json).toMatchObject({
    total_files: 30_000,
    error_count: 0,
    lines: { C: { comment: 30_000 } },
    duplicates: { groups: 10_000 },
  });
});

test('a tree that changes while it is read gives a sound snapshot of what stayed', async () => {
  const cwd = folder(many(3000, (index) => [`tree/${index % 30}/stays-${index}`, 1]));
  const { ended } = start(['scan', 'tree', '--lines', '--duplicates', '-o', 's.jsonl'], { cwd });
  let result;
  void ended.then((value) => (result = value));
  for (let round = 0; !result; round++) {
    const path = join(cwd, 'tree', String(round % 30), 'churn');
    rmSync(path, { recursive: true, force: true });
    if (round % 7 < 3) {
      writeFileSync(path, 'x');
    } else if (round % 7 < 6) {
      put(path, { 'a/b': 1 });
    }
    await new Promise(setImmediate);
  }
  expect(result).toMatchObject({ code: 0, stderr: '' });
  const { rows } = stocktake(['report', 's.jsonl', '--by', 'file', '--json'], { cwd }).json;
  expect(rows.filter(({ name }) => name.includes('stays'))).toHaveLength(3000);
});

test.each(['read-only', 'missing'])(
  'with a home folder that is %s, what needs none works and the rest says why not',
  (kind) => {
    const parent = folder();
    if (kind === 'read-only') {
      mkdirSync(join(parent, 'home'), { mode: 0o555 });
    }
    chmodSync(parent, 0o555);
    const run = (...words) => stocktake(words, { home: join(parent, 'home'), unprivileged: true });
    for (const words of [['scan'], ['validate'], ['--help'], ['plugins']]) {
      expect(run(...words)).toMatchObject({ code: 0, stderr: '' });
    }
    expect(run('__complete', 'sc').stdout).toMatch(/^scan\t/);
    for (const words of [
      ['plugins', 'disable', 'panels'],
      ['config', 'set', '--user', 'scan.top', '1'],
      ['autocomplete', 'install', 'fish'],
    ]) {
      expect(run(...words)).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/^error: cannot .*\n {2}hint: /),
      });
    }
  },
);

test('a written file keeps its mode, and a link to it stays a link', () => {
  const cwd = folder({ 'real.jsonl': '', 'link.jsonl': { link: 'real.jsonl' } });
  chmodSync(join(cwd, 'real.jsonl'), 0o640);
  stocktake(['scan', '-o', 'link.jsonl'], { cwd });
  expect(statSync(join(cwd, 'real.jsonl')).mode & 0o777).toBe(0o640);
  expect(entriesOf(cwd).map(({ type, size }) => [type, size > 0])).toEqual([
    ['dir', true],
    ['symlink', true],
    ['file', true],
  ]);
});
