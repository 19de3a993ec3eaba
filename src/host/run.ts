/** From a command line to an exit code. */
import { foldersOf } from '../files/folders.js';
import { parseLine } from './parser/parse-line.js';
import { flagsOf } from './runtime/parameter.js';
import { Session } from './runtime/session.js';
import { globalFlags } from '../sdk/parameters/global-flags.js';
import type { Io } from './terminal/io.js';
import { StreamTerminal } from './terminal/stream-terminal.js';
import { applyGlobalFlags, dispatch, type Attempt } from './dispatch.js';
import { reportError } from './report-error.js';
import { registerWithOclif } from './oclif-callbacks.js';
import { loadPlugins } from './plugins/load.js';

export interface Outcome {
  readonly exitCode: number;
  /** A plain oclif command ran, and may have left work going on that it expects to finish. */
  readonly lingers: boolean;
}

/** How long a command that has been told to stop gets for tidying up. */
const GRACE_MILLISECONDS = 200;
const RESCUE_COMMAND = /^plugins[ :](disable|enable|uninstall|unlink|remove|reset)( |$)/;

/** Settles as `work` does, or soon after `signal` with its reason. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => setTimeout(reject, GRACE_MILLISECONDS, signal.reason));
    work.then(resolve, reject);
  });
}

/** These must work however broken a plugin is, so they are recognised before any is loaded. */
function isRescueCommand(words: readonly string[]): boolean {
  return RESCUE_COMMAND.test(words.filter((word) => !word.startsWith('-')).join(' '));
}

/** For a run that failed before its command was known: the error still takes the form asked for. */
function applyBuiltInFlags(terminal: StreamTerminal, words: readonly string[]): void {
  const flags = flagsOf(globalFlags, '').map(({ info }) => info);
  applyGlobalFlags(terminal, flags, parseLine(words, { id: '', args: [], flags, extraArgs: true }));
}

export async function run(
  words: readonly string[],
  io: Io,
  stop: AbortController,
): Promise<Outcome> {
  const terminal = new StreamTerminal(io, stop);
  const attempt: Attempt = { session: undefined, command: undefined, isPlain: false };
  terminal.deferLogs();

  async function work(): Promise<number> {
    const { config, plugins, failures } = await loadPlugins(
      foldersOf(io.env, io.platform),
      terminal,
      isRescueCommand(words),
    );
    const session = new Session(config, terminal, stop.signal, plugins);
    session.hooks.failures.push(...failures);
    attempt.session = session;
    registerWithOclif(session);
    await dispatch(session, words, attempt);
    await terminal.flush();
    stop.signal.throwIfAborted();
    return session.exitCode;
  }

  try {
    return { exitCode: await unlessAborted(work(), stop.signal), lingers: attempt.isPlain };
  } catch (error) {
    if (!attempt.command) {
      applyBuiltInFlags(terminal, words);
    }

    const exitCode = await reportError(
      stop.signal.aborted ? stop.signal.reason : error,
      terminal,
      attempt,
    );
    const flushed = terminal.flush();
    const deadline = new Promise(
      (resolve) => stop.signal.aborted && setTimeout(resolve, GRACE_MILLISECONDS / 2),
    );
    await Promise.race([flushed, deadline]);
    return { exitCode, lingers: false };
  }
}
