// A program that removes files as a script would, with no screen. Each line of stdin is an order, in JSON, and is
// answered with one. An order can name a call of the file system before which something is to happen.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { createInterface } from 'node:readline';
import { findSetAside } from '../../src/removal/aside.ts';
import { planRemoval } from '../../src/removal/plan.ts';
import { carryOut } from '../../src/removal/remove.ts';
import { Refusal } from '../../src/removal/setting.ts';

const WATCHED = 'lstatSync readdirSync renameSync linkSync unlinkSync rmdirSync writeFileSync';
let beforeCall;

function watch(holder, name) {
  const original = holder[name];
  holder[name] = (...given) => {
    beforeCall?.(name);
    return original(...given);
  };
}
WATCHED.split(' ').forEach((name) => watch(fs, name));
watch(fs.promises, 'open');
syncBuiltinESMExports();

/** An event has `at`, the number of a call, perhaps among those of one `name`; and `run`, `kill`, `stop` or `wait`. */
function schedule(events, stop) {
  const counts = {};
  let hasCompared = false;
  beforeCall = (name) => {
    for (const key of [name, 'any']) {
      counts[key] = (counts[key] ?? 0) + 1;
    }
    const due = events.filter(
      ({ at, name: only = 'any' }) => [name, 'any'].includes(only) && at === counts[only],
    );
    for (const { run, kill, stop: stops, wait } of due) {
      if (run) {
        spawnSync('sh', ['-c', run], {
          env: { ...process.env, HAS_COMPARED: hasCompared ? '1' : '' },
        });
      }
      if (kill) {
        process.kill(process.pid, 'SIGKILL');
      }
      if (stops) {
        setImmediate(() => stop.abort());
      }
      if (wait) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
      }
    }
    hasCompared = name === 'open' || (hasCompared && name !== 'renameSync');
  };
}

let planned;

async function obey({ setting, request, events, platform }) {
  const stop = new AbortController();
  if (platform) {
    Object.defineProperty(process, 'platform', { value: platform });
  }
  if (request) {
    const whole = { isForGood: true, mustKeepCopies: true, duplicates: [], links: [], ...request };
    planned = await planRemoval(whole, setting, stop.signal);
  }
  const outcomes = [];
  if (events) {
    schedule(events, stop);
    for await (const { state, trash, refusals } of carryOut(planned, setting, stop.signal)) {
      outcomes.push({ state, trash, why: refusals.map(({ message }) => message).join('\n') });
    }
    beforeCall = undefined;
  }
  return { outcomes, setAside: findSetAside(setting) };
}

async function serve() {
  for await (const line of createInterface({ input: process.stdin })) {
    const answer = await obey(JSON.parse(line)).catch((error) => {
      if (error instanceof Refusal) {
        return { refused: error.message };
      }
      throw error;
    });
    console.log(JSON.stringify(answer));
  }
}
void serve();
