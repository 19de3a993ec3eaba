import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../../scripts/project.js';
import { folder } from './files.js';

export { ROOT };
export const BIN = join(ROOT, 'bin', 'run.js');

const COVERAGE_OPTIONS = `--require ${JSON.stringify(join(import.meta.dirname, 'spare-checker.cjs'))}`;

let compileCache;

/** Nothing of the machine's own settings, and a home folder that is empty unless one is given. */
export function environment({ home = folder(), env = {} } = {}) {
  const { PATH, SystemRoot, TEMP, TMPDIR, ComSpec } = process.env;
  const homes = {
    HOME: home,
    USERPROFILE: home,
    STOCKTAKE_SYSTEM_CONFIG_DIR: join(home, 'system'),
  };
  return {
    PATH,
    SystemRoot,
    TEMP,
    TMPDIR,
    ComSpec,
    ...homes,
    // Otherwise each new home would have the program compiled again.
    NODE_COMPILE_CACHE: (compileCache ??= folder()),
    NODE_OPTIONS: process.env.NODE_V8_COVERAGE && COVERAGE_OPTIONS,
    LANG: 'C.UTF-8',
    WT_SESSION: process.platform === 'win32' ? '1' : undefined,
    ...env,
  };
}

function resultOf(stdout, stderr, code) {
  return {
    stdout,
    stderr,
    code,
    get json() {
      return /^[[{]/.test(stdout) && !stdout.includes('stocktake-snapshot')
        ? JSON.parse(stdout)
        : undefined;
    },
  };
}

/** Root may read anything, so for it the right to is dropped. */
const WITHOUT_PRIVILEGE =
  process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];

/** Runs the real binary. `unprivileged` makes permissions count, and `node` adds options for it. */
export function stocktake(
  words,
  { cwd = folder(), input = '', unprivileged, node = [], ...rest } = {},
) {
  const [program, ...argv] = [
    ...(unprivileged ? WITHOUT_PRIVILEGE : []),
    process.execPath,
    ...node,
    BIN,
    ...words,
  ];
  const { stdout, stderr, status } = spawnSync(program, argv, {
    cwd,
    input,
    env: environment(rest),
    encoding: 'utf8',
    maxBuffer: Infinity,
    timeout: 100_000,
  });
  return resultOf(stdout, stderr, status);
}

/** The same, for a test that must act while it runs. */
export function start(words, { cwd = folder(), stdio = 'pipe', ...rest } = {}) {
  const child = spawn(process.execPath, [BIN, ...words], { cwd, stdio, env: environment(rest) });
  const output = { stdout: [], stderr: [] };
  const collect = () =>
    Object.keys(output).forEach((name) =>
      child[name]?.on('data', (chunk) => output[name].push(chunk)),
    );
  if (!rest.unread) {
    collect();
  }
  const text = (name) => Buffer.concat(output[name]).toString();
  const ended = new Promise((done) =>
    child.on('close', (code, signal) =>
      done(resultOf(text('stdout'), text('stderr'), code ?? signal)),
    ),
  );
  return { child, ended, collect };
}

/** Runs a line in bash, in which `stocktake` is the real binary. */
export function shell(line, { cwd = folder(), ...rest } = {}) {
  const prelude = `set -o pipefail; stocktake() { "${process.execPath}" "${BIN}" "$@"; }; `;
  const { stdout, stderr, status } = spawnSync('bash', ['-c', prelude + line], {
    cwd,
    env: environment(rest),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  return resultOf(stdout, stderr, status);
}

/** The entries of a snapshot of `cwd`. */
export function entriesOf(cwd, ...flags) {
  const { stdout, stderr } = stocktake(['scan', '-o', '-', ...flags], { cwd });
  // The result would still be right, so nothing else would notice threads that cannot start.
  if (stderr.includes('a thread was lost')) {
    throw new Error(stderr);
  }
  const lines = stdout.trim().split('\n');
  return lines.map((line) => JSON.parse(line)).filter(({ path }) => path !== undefined);
}

export async function until(condition, what = condition) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline;) {
    const result = await condition();
    if (result) {
      return result;
    }
    await new Promise((resume) => setTimeout(resume, 20));
  }
  throw new Error(
    `gave up waiting for ${typeof what === 'function' && what !== condition ? what() : what}`,
  );
}
