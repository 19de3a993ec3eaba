/**
 * For the two places where oclif calls us, and passes only its Config: the help class, and a command
 * that is started by `config.runCommand` or by @oclif/test.
 */
import { Config } from '@oclif/core/config';
import type { LoadOptions, Options } from '@oclif/core/interfaces';
import { parseLine } from './parser/parse-line.js';
import { createCommandCall } from './runtime/command-call.js';
import type { CommandClass } from './runtime/loaded-command.js';
import { Session, pluginInfo } from './runtime/session.js';
import type { CommandCall } from '../sdk/command-call.js';
import { processIo } from './terminal/io.js';
import { StreamTerminal } from './terminal/stream-terminal.js';

/** A plain oclif command gets a new Config, made from the options of the old one. */
interface HostOptions extends Options {
  session?: unknown;
}

export function registerWithOclif(session: Session): void {
  const options: HostOptions = session.config.options;
  options.session = session;
}

function registeredWith(config: LoadOptions): Session | undefined {
  const options: HostOptions | undefined =
    typeof config === 'object' && 'options' in config ? (config as Config).options : undefined;
  return options?.session instanceof Session ? options.session : undefined;
}

/** The running session, or else a new one, for when oclif runs without the host. */
export async function sessionFor(options: LoadOptions): Promise<Session> {
  const running = registeredWith(options);
  if (running) {
    return running;
  }

  const config = await Config.load(options ?? process.cwd());
  const stop = new AbortController();
  const plugins = [...config.plugins.values()].map((plugin) => pluginInfo(plugin, 'core'));
  return new Session(config, new StreamTerminal(processIo(false), stop), stop.signal, plugins);
}

export async function callFromOclif(
  Class: object,
  argv: readonly string[],
  options: LoadOptions,
): Promise<CommandCall> {
  const session = await sessionFor(options);
  const definition = Class as CommandClass;
  const id =
    (definition.id as string | undefined)?.replaceAll(':', ' ') ?? definition.name.toLowerCase();
  const command = await session.registry.assemble(id, definition);
  const call = createCommandCall(session, command, parseLine(argv, command.info));
  if (registeredWith(options)) {
    return call;
  }
  return {
    ...call,
    async run(work) {
      const result = await call.run(work);
      if (session.exitCode !== 0) {
        process.exitCode = session.exitCode;
      }
      return result;
    },
  };
}
