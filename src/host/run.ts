/** From a command line to an exit code. */
import { foldersOf } from '../files/folders.js';
import { parseLine } from './parser/parse-line.js';
import { flagsOf } from './runtime/parameter.js';
import { Session } from './runtime/session.js';
import { globalFlags } from '../sdk/parameters/global-flags.js';
import type { Io } from './terminal/io.js';
import { StreamTerminal } from './terminal/stream-terminal.js';
import { applyGlobalFlags, dispatch, type RunProgress } from './dispatch.js';
import { reportError } from './report-error.js';
import { registerWithOclif } from './oclif-callbacks.js';
import { loadPlugins } from './plugins/load.js';

export interface Outcome {
  readonly exitCode: number;
  /** A plain oclif command ran, and may have left work going on that it expects to finish. */
  readonly mayHaveWorkLeft: boolean;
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

/** A run that was told to stop does not wait long for a reader that is stuck. */
async function flushAfterFailure(terminal: StreamTerminal, signal: AbortSignal): Promise<void> {
  const flushed = terminal.flush();
  if (!signal.aborted) {
    return flushed;
  }

  const deadline = new Promise((resolve) => setTimeout(resolve, GRACE_MILLISECONDS / 2));
  await Promise.race([flushed, deadline]);
}

export async function run(
  words: readonly string[],
  io: Io,
  stop: AbortController,
): Promise<Outcome> {
  const terminal = new StreamTerminal(io, stop);
  const progress: RunProgress = { session: undefined, command: undefined, isPlainOclif: false };
  terminal.deferLogs();

  async function work(): Promise<number> {
    const { config, plugins, failures } = await loadPlugins(
      foldersOf(io.env, io.platform),
      terminal,
      isRescueCommand(words),
    );
    const session = new Session(config, terminal, stop.signal, plugins);
    session.hooks.failures.push(...failures);
    progress.session = session;
    registerWithOclif(session);

    await dispatch(session, words, progress);
    await terminal.flush();
    stop.signal.throwIfAborted();
    return session.exitCode;
  }

  try {
    const exitCode = await unlessAborted(work(), stop.signal);
    return { exitCode, mayHaveWorkLeft: progress.isPlainOclif };
  } catch (error) {
    if (!progress.command) {
      applyBuiltInFlags(terminal, words);
    }

    const cause: unknown = stop.signal.aborted ? stop.signal.reason : error;
    const exitCode = await reportError(cause, terminal, progress);
    await flushAfterFailure(terminal, stop.signal);
    return { exitCode, mayHaveWorkLeft: false };
  }
}
