/** `stocktake/testing`: runs a command line in this process, in a temporary folder. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { PassThrough, Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { foldersOf } from '../files/folders.js';
import { HOST_ROOT } from '../host/plugins/discover.js';
import { run } from '../host/run.js';
import { diverting } from '../host/terminal/divert.js';
import type { Io, Sink } from '../host/terminal/io.js';

export interface RunOptions {
  /** The folders of the plugins to load, beside the shipped ones. Built, as for `plugins link`. */
  readonly plugins?: readonly (string | URL)[];
  /** Files to make in the temporary folder, by relative path. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  readonly stdin?: string | Uint8Array;
  /** The whole environment but for PATH, and a home folder that is empty. */
  readonly env?: Readonly<Record<string, string>>;
  /** Makes all three streams terminals, of this width if it is a number. */
  readonly terminal?: boolean | number;
  /** With `terminal`: what to type at each prompt, in order. */
  readonly answers?: readonly string[];
}

export interface RunResult {
  readonly stdout: string;
  readonly stderr: string;
  readonly exitCode: number;
  /** The temporary folder, which is removed when the process ends. */
  readonly cwd: string;
  /** The text of a file in it. */
  readFile(path: string): string;
}

let scratch: string | undefined;
/** The working folder and the environment belong to the process, so runs take turns. */
let turn: Promise<unknown> = Promise.resolve();

function temporaryFolder(): string {
  if (scratch === undefined) {
    const made = (scratch = realpathSync(mkdtempSync(join(tmpdir(), 'stocktake-test-'))));
    process.once('exit', () => {
      rmSync(made, { recursive: true, force: true });
    });
  }
  return mkdtempSync(join(scratch, 'run-'));
}

function put(path: string, content: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** Gives each prompt its answer once it has been drawn, and Ctrl+C when the answers run out. */
function keyboard(answers: readonly string[], stderr: Sink): Pick<Io, 'stdin' | 'promptOutput'> {
  const left = [...answers];
  const input = Object.assign(new PassThrough(), { isTTY: true });
  return {
    stdin: () => input,
    promptOutput() {
      let isAnswered = false;
      return new Writable({
        write(chunk: Buffer, _, done) {
          stderr.write(chunk, done);
          if (isAnswered || !chunk.includes('?')) {
            return;
          }

          isAnswered = true;
          setImmediate(() => input.write(left.length > 0 ? `${left.shift() ?? ''}\r` : '\u0003'));
        },
      });
    },
  };
}

/** Where a run takes place. */
type Sandbox = Pick<Io, 'cwd' | 'env'>;
type Output = Pick<RunResult, 'stdout' | 'stderr' | 'exitCode'>;

/** Records the plugins as `plugins link` would. */
function linkPlugins(plugins: readonly (string | URL)[], dataFolder: string): void {
  const records = plugins.map((plugin) => {
    const root = plugin instanceof URL ? fileURLToPath(plugin) : resolve(plugin);
    const { name } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as {
      name: string;
    };
    return { root, type: 'link', name };
  });
  put(join(dataFolder, 'package.json'), JSON.stringify({ oclif: { schema: 1, plugins: records } }));
}

function createSandbox({ plugins = [], files = {}, env: extraEnv }: RunOptions): Sandbox {
  const folder = temporaryFolder();
  const [cwd, home] = [join(folder, 'work'), join(folder, 'home')];
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    LOCALAPPDATA: home,
    LANG: 'C.UTF-8',
    ...extraEnv,
  };

  mkdirSync(cwd);
  for (const [path, content] of Object.entries(files)) {
    put(join(cwd, path), content);
  }

  linkPlugins(plugins, foldersOf(env, process.platform).data);
  return { cwd, env };
}

function runInChild(
  argv: readonly string[],
  { cwd, env }: Sandbox,
  { stdin = '' }: RunOptions,
): Output {
  const words = [join(HOST_ROOT, 'bin', 'run.js'), ...argv];
  const { stdout, stderr, status } = spawnSync(process.execPath, words, {
    cwd,
    env,
    input: stdin,
    encoding: 'utf8',
  });
  return { stdout, stderr, exitCode: status ?? 1 };
}

async function runInProcess(
  argv: readonly string[],
  { cwd, env }: Sandbox,
  { stdin = '', terminal = false, answers = [] }: RunOptions,
): Promise<Output> {
  const written = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  const sinkOf = (name: keyof typeof written): Sink => ({
    isTerminal: terminal !== false,
    columns: typeof terminal === 'number' ? terminal : 80,
    write(data, done) {
      written[name].push(Buffer.from(data));
      done?.();
    },
  });
  const [stdout, stderr] = [sinkOf('stdout'), sinkOf('stderr')];
  const piped = Readable.from([Buffer.from(stdin)]);
  const typing = keyboard(answers, stderr);
  const io: Io = {
    stdout,
    stderr,
    env,
    cwd,
    platform: process.platform,
    ...typing,
    ...(terminal === false && { stdin: () => piped }),
  };

  const outer = { cwd: process.cwd(), env: process.env, exitCode: process.exitCode };
  const caught = <T>(name: keyof typeof written, work: () => Promise<T>): Promise<T> =>
    diverting(process[name], (data) => written[name].push(Buffer.from(data)), work);
  try {
    process.chdir(cwd);
    Object.assign(process, { env: { ...env }, exitCode: undefined });
    const outcome = await caught('stdout', () =>
      caught('stderr', () => run(argv, io, new AbortController())),
    );
    const exitCode = outcome.exitCode || Number(process.exitCode ?? 0);
    const text = (name: keyof typeof written): string => Buffer.concat(written[name]).toString();
    return { stdout: text('stdout'), stderr: text('stderr'), exitCode };
  } finally {
    [process.env, process.exitCode] = [outer.env, outer.exitCode];
    process.chdir(outer.cwd);
  }
}

async function runAlone(argv: readonly string[], options: RunOptions): Promise<RunResult> {
  const sandbox = createSandbox(options);
  const { cwd } = sandbox;
  // A shortcut writes straight to the descriptor, so it needs a process of its own.
  const output = argv[0]?.startsWith('__')
    ? runInChild(argv, sandbox, options)
    : await runInProcess(argv, sandbox, options);
  return { ...output, cwd, readFile: (path) => readFileSync(join(cwd, path), 'utf8') };
}

/** `argv` is what follows `stocktake`. It needs the main thread, since it changes folder. */
export function runCommand(argv: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  const result = turn.then(() => runAlone(argv, options));
  turn = result.catch(() => undefined);
  return result;
}

/** What Tab offers after these words. The last is the one being typed, and may be empty. */
export async function complete(
  words: readonly string[],
  options: Pick<RunOptions, 'plugins' | 'files' | 'env'> = {},
): Promise<{ value: string; description?: string }[]> {
  const { stdout, stderr, exitCode } = await runCommand(['__complete', ...words], options);
  if (exitCode !== 0) {
    throw new Error(`completion failed: ${stderr}`);
  }
  // The last line says how a shell is to show them.
  return stdout
    .trimEnd()
    .split('\n')
    .slice(0, -1)
    .map((line) => line.split('\t'))
    .map(([value = '', description]) => (description ? { value, description } : { value }));
}
