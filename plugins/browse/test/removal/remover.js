// Runs driver.js in processes of its own. It removes files only inside a temporary folder, with a home of its own.
import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'rolldown';
import { beforeAll, onTestFinished } from 'vitest';
import { folder } from '../../../../test/support/files.js';
import { ROOT, environment } from '../../../../test/support/run.js';

let driver;

beforeAll(async () => {
  driver = join(folder(), 'driver.cjs');
  await build({
    input: join(import.meta.dirname, 'driver.js'),
    platform: 'node',
    tsconfig: false,
    external: ['stocktake/sdk'],
    resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
    output: { file: driver, format: 'cjs', paths: { 'stocktake/sdk': join(ROOT, 'dist/sdk.cjs') } },
  });
});

export function settingFor(root, home = folder(), env = {}) {
  return { root, folders: { home, data: join(home, 'data') }, env };
}

/** An order to plan a removal and carry it out. Paths are from the root. */
export function order(setting, paths, { duplicates = [], events = [], platform, ...request } = {}) {
  const locate = (some) => some.map((path) => join(setting.root, path));
  return {
    setting,
    platform,
    events,
    request: { locations: locate(paths), duplicates: duplicates.map(locate), ...request },
  };
}

/**
 * Gives the answer, or undefined if the driver was killed. With `mount`, it runs where mounts are its own, after
 * that line of shell; what `then` prints there is the answer's `shown`.
 */
export function remove(given, { mount, then = ':', cwd = given.setting.root } = {}) {
  const script = `set -e; ${mount ?? ':'}; "$0" "$1"; ${then}`;
  const namespace = mount ? ['unshare', '-rmpf', '--mount-proc'] : [];
  const [program, ...words] = [...namespace, 'sh', '-c', script, process.execPath, driver];
  const { stdout, stderr, status } = spawnSync(program, words, {
    cwd,
    input: JSON.stringify(given),
    env: environment({ home: given.setting.folders.home }),
    encoding: 'utf8',
  });
  if (status === 137) {
    return undefined;
  }
  if (status !== 0) {
    throw new Error(stderr);
  }
  const [answer, ...shown] = stdout.trimEnd().split('\n');
  return { ...JSON.parse(answer), shown: shown.join('\n') };
}

/** A driver that stays, as a function from an order to its answer. */
export function startRemover(home) {
  const child = spawn(process.execPath, [driver], {
    env: environment({ home }),
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  onTestFinished(() => child.kill());
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return async (given) => {
    child.stdin.write(`${JSON.stringify(given)}\n`);
    return JSON.parse((await answers.next()).value);
  };
}
