/** Runs the program as a process: signals, stray errors and the exit code. */
import { inspect } from 'node:util';
import { Interrupted, type StopSignal } from '../errors.js';
import { passToOwner } from './runtime/stray-errors.js';
import { processIo } from './terminal/io.js';
import { outputError } from './terminal/stream-terminal.js';
import { run } from './run.js';

const SIGNALS: readonly StopSignal[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export async function main(words: readonly string[]): Promise<void> {
  const stop = new AbortController();
  const fail = (reason: unknown): void => {
    stop.abort(reason);
  };

  const leave = (code: number): never => {
    // Exiting waits for a read that is stuck on a pipe. Without our handler, Ctrl+C still works.
    for (const signal of SIGNALS) {
      process.removeAllListeners(signal);
    }

    process.exit(code);
  };

  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const interrupted = new Interrupted(signal);
      if (stop.signal.aborted) {
        leave(interrupted.exitCode);
      }

      fail(interrupted);
    });
  }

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

  const { exitCode, lingers } = await run(words, processIo(true), stop);
  if (lingers && !stop.signal.aborted) {
    process.removeAllListeners('beforeExit');
    onUncaught = (error) => {
      process.stderr.write(`${inspect(error)}\n`);
      leave(1);
    };

    for (const signal of SIGNALS) {
      process.removeAllListeners(signal);
    }

    if (exitCode !== 0) {
      process.exitCode = exitCode;
    }
  } else {
    leave(exitCode || Number(process.exitCode ?? 0));
  }
}
