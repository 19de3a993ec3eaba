/** The host's side of running an SDK command. */
import { Exit } from '../../errors.js';
import type { ParsedLine } from '../parser/parse-line.js';
import type { CommandCall } from '../../sdk/command-call.js';
import { diverting } from '../terminal/divert.js';
import { Invocation } from './invocation.js';
import type { LoadedCommand } from './loaded-command.js';
import type { Session } from './session.js';

/** Half of what the host waits after a signal. */
const TIDY_AFTER_MILLISECONDS = 100;

export function createCommandCall(
  session: Session,
  command: LoadedCommand,
  line: ParsedLine,
): CommandCall {
  const { config, terminal, signal } = session;
  const invocation = new Invocation(session, command, false);
  return {
    words: line.words,
    config,
    context: invocation.context,
    topics: command.topics,
    values: () => ({
      args: invocation.valuesOf(command.args),
      flags: invocation.valuesOf(command.flags),
    }),
    async run(work) {
      let result: unknown;
      // Work that pays no heed to the signal is abandoned, and must still be tidied up after.
      signal.addEventListener('abort', () =>
        setTimeout(() => void invocation.close(false), TIDY_AFTER_MILLISECONDS),
      );
      try {
        await invocation.resolve(line);
        // A stray console.log must not spoil the one JSON document.
        const mayStray = terminal.json && command.definition?.plugin?.type !== 'core';
        result = await (mayStray
          ? diverting(process.stdout, (data) => process.stderr.write(data), work)
          : work());
        signal.throwIfAborted();
      } catch (error) {
        await invocation.close(error instanceof Exit && error.exitCode === 0);
        throw error;
      }

      await invocation.close(true);
      if (terminal.json && !terminal.hasOutput) {
        terminal.printJson(result ?? {});
      }
      return result;
    },
  };
}
