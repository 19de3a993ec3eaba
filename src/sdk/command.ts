/** The base class of every command. Extending it is all it takes to keep the CLI's conventions. */
import { format } from 'node:util';
import { Command as OclifCommand } from '@oclif/core/command';
import { Config } from '@oclif/core/config';
import type {
  Input,
  LoadOptions,
  OutputArgs,
  OutputFlags,
  ParserOutput,
} from '@oclif/core/interfaces';
import { messageOf } from '../errors.js';
import type { Context } from './context.js';
import { globalFlags } from './parameters/global-flags.js';
import type { MarkupMode } from './command-info.js';
import type { CommandClass } from '../runtime/command-registry.js';
import { Invocation } from '../runtime/invocation.js';
import { Session } from '../runtime/session.js';
import { diverting } from '../terminal/divert.js';
import type { Terminal } from './terminal.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- the bounds of oclif's own signature */
type AnyFlags = OutputFlags<any>;
type AnyArgs = OutputArgs<any>;
/* eslint-enable @typescript-eslint/no-explicit-any */

const INVOCATION = Symbol.for('stocktake.invocation');

function invocationOf(command: object): Invocation {
  const invocation = Reflect.get(command, INVOCATION) as Invocation | undefined;
  if (!invocation) throw new TypeError('a command has no context until it runs');
  return invocation;
}

/** Whatever `run` returns is the command's output under `--json`. */
export abstract class Command<State extends object = Record<string, unknown>> extends OclifCommand {
  /** The version of the contract between a command and the host. */
  static readonly sdk: number = 1;
  static override baseFlags = globalFlags;
  /** The title of the group that lists the command in help. */
  static panel: string | undefined;
  /** How summaries and descriptions are written. */
  static markup: MarkupMode | undefined;
  /** Words that the command does not declare go to `context.extraArgs`, instead of being refused. */
  static allowExtraArgs: boolean | undefined;

  static override async run<T extends OclifCommand>(
    this: new (argv: string[], config: Config) => T,
    argv: string[] = [],
    options?: LoadOptions,
  ): Promise<ReturnType<T['run']>> {
    // oclif would load the Config, and with it every plugin, a second time.
    const hosted = Session.find(options);
    const session = hosted ?? Session.standalone(await Config.load(options ?? process.cwd()));
    const { config } = session;
    const definition = this as unknown as CommandClass;
    const id =
      (definition.id as string | undefined)?.replaceAll(':', ' ') ?? this.name.toLowerCase();
    const invocation = new Invocation(
      session,
      await session.registry.assemble(id, definition),
      false,
    );
    const create = (Class: new (argv: string[], config: Config) => object): object =>
      Object.assign(new Class(argv, config), { [INVOCATION]: invocation });

    let result: unknown;
    try {
      await invocation.parse(argv);
      for (const Topic of invocation.command.topics) {
        const topic = create(Topic as never) as { setUp(): Promise<object | undefined> };
        Object.assign(invocation.context.state, await topic.setUp());
      }
      const run = (): Promise<unknown> => (create(this) as Command)._run();
      // A stray console.log must not spoil the one JSON document.
      const mayStray = session.terminal.json && definition.plugin?.type !== 'core';
      result = await (mayStray
        ? diverting(process.stdout, (data) => process.stderr.write(data), run)
        : run());
      session.signal.throwIfAborted();
    } catch (error) {
      await invocation.close(false);
      throw error;
    }
    await invocation.close(true);
    const { terminal } = session;
    if (terminal.json && !terminal.hasOutput) terminal.printJson(result ?? {});
    if (!hosted && session.exitCode !== 0) process.exitCode = session.exitCode;
    return result as ReturnType<T['run']>;
  }

  get context(): Context<State> {
    return invocationOf(this).context as Context<State>;
  }

  get terminal(): Terminal {
    return this.context.terminal;
  }

  /** The line is parsed before `run` is called. This hands over the values, with their types. */
  protected override parse<F extends AnyFlags, B extends AnyFlags, A extends AnyArgs>(
    _declarations?: Input<F, B, A>,
  ): Promise<ParserOutput<F, B, A>> {
    const invocation = invocationOf(this);
    const args = invocation.valuesOf(invocation.command.args);
    const flags = invocation.valuesOf(invocation.command.flags);
    const argv = [...Object.values(args).flat(), ...this.context.extraArgs].filter(
      (word) => word !== undefined,
    );
    const output: ParserOutput = {
      args,
      flags,
      argv,
      raw: [],
      metadata: { flags: {} },
      nonExistentFlags: [],
    };
    return Promise.resolve(output);
  }

  protected override async _run<T>(): Promise<T> {
    let failure: Error | undefined;
    try {
      await this.init();
      return (await this.run()) as T;
    } catch (error) {
      failure = error as Error;
      return (await this.catch(failure)) as T;
    } finally {
      await this.finally(failure);
    }
  }

  protected override init(): Promise<unknown> {
    const { id, deprecated } = this.context.command;
    if (deprecated !== undefined) this.terminal.warn(`"${id}" is deprecated`, deprecated);
    return Promise.resolve();
  }

  /** The host turns errors into messages and exit codes. */
  protected override catch(error: Error): Promise<unknown> {
    return Promise.reject(error);
  }

  override jsonEnabled(): boolean {
    return this.terminal.json;
  }

  override log(message = '', ...values: unknown[]): void {
    this.terminal.print(format(message, ...values));
  }

  override logToStderr(message = '', ...values: unknown[]): void {
    this.terminal.info(format(message, ...values));
  }

  override warn(warning: Error | string): Error | string {
    this.terminal.warn(messageOf(warning));
    return warning;
  }
}

/**
 * A group of commands, in the `index` file of their folder. They inherit its flags, and what
 * `setUp` returns is their `context.state`.
 */
export abstract class Topic extends Command {
  static readonly isTopic: boolean = true;

  /** Runs before any command below the topic, but not for help or completion. */
  abstract setUp(): object | undefined | Promise<object | undefined>;

  /** The host shows the topic's help instead. */
  run(): Promise<unknown> {
    return this.config.runCommand('help', this.context.command.id.split(' '));
  }
}
