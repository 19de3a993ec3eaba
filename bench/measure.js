// Times whole processes. Rivals take turns, so that a slow minute on the machine hits them alike.
import { spawn, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT } from '../scripts/project.js';

export const WORK = process.env.BENCH_DIR ?? join(tmpdir(), 'stocktake-bench');
export const stocktake = (...words) => [process.execPath, join(ROOT, 'bin', 'run.js'), ...words];

// No user settings, and none of the variables that make every Node.js start slower.
const env = { PATH: process.env.PATH, HOME: join(WORK, 'home'), LANG: 'C.UTF-8' };
mkdirSync(env.HOME, { recursive: true });

export function has(program) {
  const isThere = spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
  if (!isThere) {
    console.log(`  (skipped: ${program} is not installed)`);
  }
  return isThere;
}

export function run([program, ...words], expected = 0) {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, words, {
    env,
    cwd: WORK,
    maxBuffer: Infinity,
  });
  const seconds = (performance.now() - started) / 1000;
  // Exit code 1 is an unreadable entry, which a real tree may have.
  if (status !== expected && !(status === 1 && words.some((word) => word.startsWith('/usr')))) {
    throw new Error(`${program} ${words.join(' ')} exited with ${status}: ${stderr}`);
  }
  return { seconds, stdout };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The seconds of each command in each round, after one round that warms the caches. `before` is a
 * command to run, untimed, ahead of each.
 */
export function race(commands, rounds, { expected = 0, before } = {}) {
  const times = Array.from({ length: rounds + 1 }, () =>
    commands.map((command) => {
      if (before) {
        run(before);
      }
      return run(command, expected).seconds;
    }),
  );
  return commands.map((_, index) => times.slice(1).map((round) => round[index]));
}

export function peakMegabytes(command) {
  const file = join(WORK, 'peak');
  run(['/usr/bin/time', '-f', '%M', '-o', file, ...command]);
  return (Number(readFileSync(file, 'utf8')) * 1024) / 1e6;
}

/** The peaks of a process and of its children, added up. GNU time would give only the largest. */
export async function totalPeakMegabytes([program, ...words], expected = 0) {
  const child = spawn(program, words, { env, cwd: WORK, stdio: 'ignore' });
  const peaks = new Map();
  const read = (path) => {
    try {
      return readFileSync(`/proc/${path}`, 'utf8');
    } catch {
      return '';
    }
  };
  while (child.exitCode === null && child.signalCode === null) {
    const children = read(`${child.pid}/task/${child.pid}/children`).match(/\d+/g) ?? [];
    for (const pid of [child.pid, ...children]) {
      const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(read(`${pid}/status`)) ?? [];
      if (kilobytes) {
        peaks.set(pid, Number(kilobytes));
      }
    }
    await sleep(1);
  }
  if (child.exitCode !== expected) {
    throw new Error(`${program} ${words.join(' ')} exited with ${child.exitCode}`);
  }
  return ([...peaks.values()].reduce((sum, peak) => sum + peak, 0) * 1024) / 1e6;
}

export function show(label, figure, unit, most, detail = '') {
  const verdict =
    most === undefined ? '' : `${figure <= most ? 'within' : 'MISSES'} ${most}${unit}`;
  const decimals = figure < 0.1 ? 3 : 2;
  const text = figure.toFixed(figure < 10 ? decimals : 0) + unit;
  console.log(
    `  ${label.padEnd(52)} ${text.padStart(8)}  ${verdict.padEnd(14)} ${detail}`.trimEnd(),
  );
}

/** Shows the median, over the rounds, of our time divided by the peer's. */
export function showRatio(label, ours, theirs, most) {
  const ratio = median(ours.map((seconds, round) => seconds / theirs[round]));
  show(label, ratio, 'x', most, `${median(ours).toFixed(3)} s / ${median(theirs).toFixed(3)} s`);
}
