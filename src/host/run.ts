/** From a command line to an exit code. */
import { foldersOf } from '../files/folders.js';
import { globalFlags } from '../sdk/parameters/global-flags.js';
import { flagsOf } from '../runtime/parameter.js';
import { assign } from '../parser/parse-line.js';
import { tokenize } from '../parser/tokenize.js';
import { modeOf } from '../runtime/value-sources.js';
import { Session } from '../runtime/session.js';
import type { Io } from '../terminal/io.js';
import { StreamTerminal } from '../terminal/stream-terminal.js';
import { dispatch, type Attempt } from './dispatch.js';
import { reportError } from './report-error.js';
import { loadPlugins } from './plugins/load.js';

export interface Outcome {
  readonly exitCode: number;
  /** A plain oclif command ran, and may have left work going on that it expects to finish. */
  readonly lingers: boolean;
}

/** How long a command that has been told to stop gets for tidying up. */
const GRACE_MILLISECONDS = 200;
const RESCUE_COMMAND = /^plugins[ :](disable|enable|uninstall|unlink|remove)( |$)/;

/** Settles as `work` does, or soon after `signal` with its reason. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => setTimeout(reject, GRACE_MILLISECONDS, signal.reason));
    work.then(resolve, reject);
  });
}

export async function run(
  words: readonly string[],
  io: Io,
  stop: AbortController,
): Promise<Outcome> {
  const terminal = new StreamTerminal(io, stop);
  const attempt: Attempt = { session: undefined, command: undefined, isPlain: false };

  // A first look, so that what goes wrong while loading is reported in the form that was asked for.
  const flags = flagsOf(globalFlags, '').map(({ info }) => info);
  const { flags: given } = assign(words, { id: '', args: [], flags, extraArgs: true });
  terminal.configure(modeOf((name) => given.get(name)?.[0]));
  const positionals = tokenize(words, flags).filter(({ type }) => type === 'positional');
  const ownOnly = RESCUE_COMMAND.test(positionals.map(({ text }) => text).join(' '));

  async function work(): Promise<number> {
    const { config, plugins } = await loadPlugins(
      foldersOf(io.env, io.platform),
      terminal,
      ownOnly,
    );
    const session = (attempt.session = new Session(config, terminal, stop.signal, plugins));
    await dispatch(session, words, attempt);
    await terminal.flush();
    stop.signal.throwIfAborted();
    return session.exitCode;
  }

  try {
    return { exitCode: await unlessAborted(work(), stop.signal), lingers: attempt.isPlain };
  } catch (error) {
    const exitCode = await reportError(
      stop.signal.aborted ? stop.signal.reason : error,
      terminal,
      attempt,
    );
    const flushed = terminal.flush();
    const impatience = new Promise(
      (resolve) => stop.signal.aborted && setTimeout(resolve, GRACE_MILLISECONDS / 2),
    );
    await Promise.race([flushed, impatience]);
    return { exitCode, lingers: false };
  }
}
