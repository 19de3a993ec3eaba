/** The base class of every command. Extending it is all it takes to keep the CLI's conventions. */
import { format } from 'node:util';
import { Command as OclifCommand } from '@oclif/core/command';
import type { Config } from '@oclif/core/config';
import type {
  Input,
  LoadOptions,
  OutputArgs,
  OutputFlags,
  ParserOutput,
} from '@oclif/core/interfaces';
import { messageOf } from '../errors.js';
import { withoutColor } from '../text/escape.js';
import type { CommandCall } from './command-call.js';
import type { MarkupMode } from './command-info.js';
import type { Context } from './context.js';
import { globalFlags } from './parameters/global-flags.js';
import type { Terminal } from './terminal.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- the bounds of oclif's own signature */
type AnyFlags = OutputFlags<any>;
type AnyArgs = OutputArgs<any>;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** A command's own flag takes the place of a global one of that name, and so does its type. */
type Parsed<F extends AnyFlags, B extends AnyFlags, A extends AnyArgs> = Omit<
  ParserOutput<F, B, A>,
  'flags'
> & {
  flags: F & Omit<B & { json: boolean | undefined }, string extends keyof F ? never : keyof F>;
};

/** A symbol, so that it cannot collide with a member of a plugin's own class. */
const CALL = Symbol.for('stocktake.call');

function callOf(command: { [CALL]?: CommandCall } & OclifCommand): CommandCall {
  const call = command[CALL];
  if (!call) {
    throw new TypeError('a command has no context until it runs');
  }
  return call;
}

function isSameLine(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((word, at) => word === b[at]);
}

/** Whatever `run` returns is the command's output under `--json`. */
export abstract class Command<State extends object = Record<string, unknown>> extends OclifCommand {
  /** The version of the contract between a command and the host. */
  static readonly sdk: number = 1;
  static override baseFlags = globalFlags;
  /** The title of the group that lists the command in help. */
  static panel: string | undefined;
  /** Text for the end of its help page. */
  static epilog: string | undefined;
  /** How summaries and descriptions are written. */
  static markup: MarkupMode | undefined;
  /** Words that the command does not declare go to `context.extraArgs`, instead of being refused. */
  static allowExtraArgs: boolean | undefined;

  /**
   * The host passes `parsed`. The line is read here only if oclif is the caller, as it is under
   * @oclif/test or for `config.runCommand`, or if a hook has changed `argv` since.
   */
  static override async run<T extends OclifCommand>(
    this: new (argv: string[], config: Config) => T,
    argv: string[] = [],
    options?: LoadOptions,
    parsed?: CommandCall,
  ): Promise<ReturnType<T['run']>> {
    const call =
      parsed && isSameLine(parsed.words, argv)
        ? parsed
        : await (await import('../host/oclif-callbacks.js')).callFromOclif(this, argv, options);
    const create = (Class: new (argv: string[], config: Config) => object): object =>
      Object.assign(new Class(argv, call.config), { [CALL]: call });

    const result = await call.run(async () => {
      for (const Class of call.topics) {
        const topic = create(Class as never) as Topic;
        Object.assign(call.context.state, await topic.setUp());
      }

      return (create(this) as Command)._run();
    });
    return result as ReturnType<T['run']>;
  }

  get context(): Context<State> {
    return callOf(this).context as Context<State>;
  }

  get terminal(): Terminal {
    return this.context.terminal;
  }

  /** The line is parsed before `run` is called. This hands over the values, with their types. */
  protected override parse<F extends AnyFlags, B extends AnyFlags, A extends AnyArgs>(
    declarations?: Input<F, B, A>,
  ): Promise<Parsed<F, B, A>>;
  /** Never chosen: it is oclif's own signature, which an override must have. */
  protected override parse<F extends AnyFlags, B extends AnyFlags, A extends AnyArgs>(
    declarations?: Input<F, B, A>,
  ): Promise<ParserOutput<F, B, A>>;
  protected override parse(): Promise<unknown> {
    const { args, flags } = callOf(this).values();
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
    let thrown: Error | undefined;
    try {
      await this.init();
      return (await this.run()) as T;
    } catch (error) {
      thrown = error as Error;
      return (await this.catch(thrown)) as T;
    } finally {
      await this.finally(thrown);
    }
  }

  protected override init(): Promise<unknown> {
    const { id, deprecated } = this.context.command;
    if (deprecated !== undefined) {
      this.terminal.warn(`"${id}" is deprecated`, deprecated);
    }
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
    for (const line of withoutColor(format(message, ...values)).split('\n')) {
      this.terminal.info(line);
    }
  }

  override warn(warning: Error | string): Error | string {
    this.terminal.warn(withoutColor(messageOf(warning)));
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
