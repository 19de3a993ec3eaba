/** Runs the program as a process: signals, stray errors and the exit code. */
import { inspect } from 'node:util';
import { Interrupted, type StopSignal } from '../errors.js';
import { passToOwner } from './runtime/stray-errors.js';
import { processIo } from './terminal/io.js';
import { outputError } from './terminal/stream-terminal.js';
import { run } from './run.js';

const SIGNALS: readonly StopSignal[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

function restoreDefaultSignals(): void {
  for (const signal of SIGNALS) {
    process.removeAllListeners(signal);
  }
}

function exitNow(code: number): never {
  // Exiting waits for a read that is stuck on a pipe. Without our handler, Ctrl+C still works.
  restoreDefaultSignals();
  process.exit(code);
}

/** The first signal asks the run to stop. If it has been asked already, the process ends at once. */
function stopOnSignals(stop: AbortController): void {
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const interrupted = new Interrupted(signal);
      if (stop.signal.aborted) {
        exitNow(interrupted.exitCode);
      }

      stop.abort(interrupted);
    });
  }
}

function crash(error: unknown): void {
  process.stderr.write(`${inspect(error)}\n`);
  exitNow(1);
}

export async function main(words: readonly string[]): Promise<void> {
  const stop = new AbortController();
  const fail = (reason: unknown): void => {
    stop.abort(reason);
  };

  stopOnSignals(stop);
  process.stdout.prependListener('error', (error) => {
    fail(outputError(error));
  });
  process.stderr.on('error', () => undefined);

  let onUncaught = fail;
  const onStray = (error: unknown): void => {
    if (!passToOwner(error)) {
      onUncaught(error);
    }
  };

  process.on('uncaughtException', onStray).on('unhandledRejection', onStray);
  process.once('beforeExit', () => {
    fail(new Error('the command stopped with its work unfinished'));
  });

  const { exitCode, mayHaveWorkLeft } = await run(words, processIo(true), stop);
  if (!mayHaveWorkLeft || stop.signal.aborted) {
    exitNow(exitCode || Number(process.exitCode ?? 0));
  }

  // As under oclif, the process now ends when that work does.
  process.removeAllListeners('beforeExit');
  onUncaught = crash;
  restoreDefaultSignals();
  if (exitCode !== 0) {
    process.exitCode = exitCode;
  }
}
