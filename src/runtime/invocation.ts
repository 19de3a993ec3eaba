/**
 * One call of a command: from words to values, and the context that goes with them. A value comes
 * from the first of: the command line, the environment, a defaults hook, its default, a prompt.
 */
import { UsageError } from '../errors.js';
import type { Completion, Context, FlagDefault, Host, ValueSource } from '../sdk/context.js';
import type { StreamTerminal } from '../terminal/stream-terminal.js';
import type { Parameter } from './parameter.js';
import { parseLine, helpHint, type ParsedLine } from '../parser/parse-line.js';
import { labelOf } from '../sdk/command-info.js';
import { askFor } from './ask.js';
import type { LoadedCommand } from './loaded-command.js';
import {
  asBadParameter,
  fileMaySet,
  fromEnvironment,
  locate,
  modeOf,
  placeOf,
  parameterError,
} from './value-sources.js';
import { checkRelations, excludes } from './relations.js';
import type { PluginHooks } from './plugin-hooks.js';

/** What an invocation needs of the session that it is part of. */
export interface RunState {
  readonly host: Host;
  readonly hooks: PluginHooks;
  readonly terminal: StreamTerminal;
  readonly signal: AbortSignal;
  exitCode: number;
}

interface ParsedValue extends FlagDefault {
  readonly items: readonly unknown[];
}

export class Invocation {
  readonly context: Context;
  readonly #parsed = new Map<Parameter, ParsedValue>();
  readonly #values: Record<string, unknown> = {};
  readonly #extra: string[] = [];
  readonly #closers: Parameters<Context['onClose']>[0][] = [];

  constructor(
    private readonly session: RunState,
    readonly command: LoadedCommand,
    resilient: boolean,
  ) {
    const { host, terminal, signal } = session;
    this.context = {
      command: command.info,
      host,
      terminal,
      signal,
      resilient,
      cwd: terminal.io.cwd,
      env: terminal.io.env,
      state: {},
      extraArgs: this.#extra,
      values: this.#values,
      source: (name) => this.#parsed.get(this.#named(name))?.source,
      onClose: (action) => this.#closers.push(action),
      setExitCode: (code) => (session.exitCode = Math.max(session.exitCode, code)),
    };
  }

  valuesOf(parameters: readonly Parameter[]): Record<string, unknown> {
    return Object.fromEntries(
      parameters.map((parameter) => [parameter.info.name, this.#valueOf(parameter)]),
    );
  }

  /** Gives every parameter its value, and throws the first thing that is wrong. */
  async resolve(line: ParsedLine): Promise<void> {
    const { args, flags } = this.command;
    if (line.error) throw line.error;
    const given = await this.collectTexts(line);
    for (const flag of flags) await this.#parseValue(flag, given.get(flag));

    const isOn = (flag: Parameter): boolean => given.has(flag) && this.#valueOf(flag) !== false;
    await checkRelations(this.command, this.valuesOf(flags.filter(isOn)), this.context);
    // Nobody is asked a question until all that was typed is known to be right.
    const missing = [...args, ...flags].filter((parameter) => this.#isMissing(parameter));
    for (const parameter of missing.filter(({ declaration }) => !declaration.prompt))
      this.#throwMissing(parameter);
    for (const parameter of this.#parsed.keys())
      if (!missing.includes(parameter)) await this.#validate(parameter);
    for (const parameter of missing) await this.#ask(parameter);
    for (const { info: flag } of flags.filter(
      (flag) => given.has(flag) && flag.info.deprecated !== undefined,
    )) {
      this.session.terminal.warn(`${labelOf(flag)} is deprecated`, flag.deprecated);
    }
  }

  /** The texts of each parameter that has some, from whichever layer is highest. */
  async collectTexts(line: ParsedLine): Promise<Map<Parameter, FlagDefault>> {
    const { args, flags } = this.command;
    const { terminal } = this.session;
    const given = new Map<Parameter, FlagDefault>();
    const offer = (parameter: Parameter, value: FlagDefault | undefined): void => {
      const isBeaten = [...given].some(
        ([other, { source }]) =>
          other === parameter || (source.kind !== value?.source.kind && excludes(parameter, other)),
      );
      if (!value || isBeaten) return;
      given.set(parameter, value);
      if (parameter.info.secret) for (const text of value.texts) terminal.conceal(text);
    };
    const applyMode = (): void => {
      const textOf = (name: string): string | undefined =>
        [...given].find(([{ info }]) => info.global && info.name === name)?.[1].texts[0];
      if (this.context.resilient) return;
      terminal.configure(modeOf(textOf));
      if (line.flags.has('verbose') && !line.flags.has('quiet'))
        terminal.configure({ quiet: false });
    };

    this.#extra.push(...line.extra);
    for (const parameter of [...args, ...flags]) {
      const texts = (parameter.info.role === 'flag' ? line.flags : line.args).get(
        parameter.info.name,
      );
      offer(parameter, texts && { texts, source: { kind: 'flag' } });
    }
    for (const parameter of [...args, ...flags])
      offer(parameter, fromEnvironment(parameter.info, this.context.env));
    applyMode();
    // A plain oclif command parses its own positionals.
    const positionals = this.command.definition?.sdk ? args : [];
    const globals = flags.filter(({ info }) => info.global);
    for (const early of [...globals, ...positionals])
      await this.#parseValue(early, given.get(early));

    // A positional that is called "config" must not be taken for --config.
    const invocation = { ...this.context, values: { ...this.#values, ...this.valuesOf(globals) } };
    const offered = await this.session.hooks.call('stocktake:defaults', { invocation });
    for (const [name, value] of offered.flatMap(({ result }) => Object.entries(result ?? {}))) {
      const flag = flags.find(({ info }) => info.name === name);
      const { source } = value;
      if (flag && source.kind === 'file' && !fileMaySet(source, flag.info, value.texts)) {
        terminal.warn(`${placeOf(source, this.context.cwd)}: a project file may not set "${name}"`);
      } else if (flag) {
        offer(flag, value);
      }
    }
    applyMode();
    for (const [{ info }, { texts, source }] of given) {
      const origin = source.kind === 'file' ? placeOf(source, this.context.cwd) : source.kind;
      terminal.trace(`${labelOf(info)} is ${JSON.stringify(texts)} (${origin})`);
    }
    return given;
  }

  async check(name: string, value: FlagDefault): Promise<void> {
    if (this.#named(name).info.secret)
      for (const text of value.texts) this.session.terminal.conceal(text);
    await this.#parseValue(this.#named(name), value);
    await this.#validate(this.#named(name));
  }

  async complete(
    name: string,
    words: readonly string[],
    partial: string,
  ): Promise<readonly Completion[]> {
    const { args, flags, info } = this.command;
    const given = await this.collectTexts(parseLine(words, info)).catch(() => undefined);
    for (const parameter of [...flags, ...args])
      await this.#parseValue(parameter, given?.get(parameter));
    const { complete, type } = this.#named(name).declaration;
    try {
      return (await (complete ?? type.complete)?.(partial, this.context)) ?? [];
    } finally {
      await this.close(false);
    }
  }

  /** Every action runs, and the first error is passed on. */
  async close(succeeded: boolean): Promise<void> {
    const errors: unknown[] = [];
    for (const action of this.#closers.splice(0).reverse()) {
      try {
        await action(succeeded && errors.length === 0);
      } catch (error) {
        errors.push(error);
      }
    }
    if (succeeded && errors.length > 0) throw errors[0];
  }

  #named(name: string): Parameter {
    const { args, flags, info } = this.command;
    const found = [...flags, ...args].find((parameter) => parameter.info.name === name);
    if (!found) throw new TypeError(`"${info.id}" has no parameter called "${name}"`);
    return found;
  }

  #valueOf(parameter: Parameter): unknown {
    const items = this.#parsed.get(parameter)?.items ?? [];
    return parameter.info.multiple ? items : items[0];
  }

  #isMissing(parameter: Parameter): boolean {
    const { required, prompt } = parameter.declaration;
    const { items = [], source } = this.#parsed.get(parameter) ?? {};
    // A prompt offers the default, and where nobody can be asked the default is the answer.
    if (prompt && source?.kind === 'default') return this.session.terminal.interactive;
    return items.length === 0 && Boolean(prompt ?? required);
  }

  #throwMissing({ info }: Parameter): never {
    const label = labelOf(info);
    const usage =
      info.role === 'flag' ? `${label} ${info.choices?.join('|') ?? info.placeholder}` : label;
    throw new UsageError(`${label} is required`, {
      code: 'missing_parameter',
      hint: `add ${usage}${info.env ? ` or set ${info.env}` : ''}; ${helpHint(this.command.info)}`,
    });
  }

  async #parseValue(parameter: Parameter, given: FlagDefault | undefined): Promise<void> {
    const { declaration, definition, info } = parameter;
    const source: ValueSource = given?.source ?? { kind: 'default' };
    let inputs: readonly unknown[] | undefined = given?.texts;
    if ('delimiter' in definition && definition.delimiter)
      inputs = given?.texts.flatMap((text) => text.split(','));
    if (!inputs) {
      let fallback = declaration.default;
      // Only a plain oclif flag can compute its default.
      if (typeof definition.default === 'function') {
        fallback = await (definition.default as (context: object) => unknown)({
          options: definition,
          flags: this.#values,
        });
      }
      if (fallback === undefined) {
        this.#values[info.name] = this.#valueOf(parameter);
        return;
      }
      inputs = info.multiple ? [fallback].flat() : [fallback];
    }

    const context = {
      ...this.context,
      from: source,
      locate: (path: string) => locate(path, source, this.context),
    };
    const items: unknown[] = [];
    for (const input of inputs) {
      try {
        items.push(
          typeof input === 'string' ? await declaration.type.parse(input, context) : input,
        );
      } catch (error) {
        if (!context.resilient)
          throw parameterError(asBadParameter(error), info, String(input), source, context.cwd);
      }
    }
    this.#parsed.set(parameter, { items, texts: inputs.map(String), source });
    this.#values[info.name] = this.#valueOf(parameter);
  }

  async #validate(parameter: Parameter): Promise<void> {
    const { items, texts, source } = this.#parsed.get(parameter) ?? {
      items: [],
      texts: [],
      source: { kind: 'default' },
    };
    for (const [index, item] of items.entries()) {
      try {
        await parameter.declaration.validate?.(item as never, parameter.info, this.context);
      } catch (error) {
        throw parameterError(error, parameter.info, texts[index] ?? '', source, this.context.cwd);
      }
    }
  }

  async #ask(parameter: Parameter): Promise<void> {
    const { terminal } = this.session;
    if (!terminal.interactive) this.#throwMissing(parameter);
    await askFor(parameter, terminal, async (answer) => {
      await this.#parseValue(parameter, answer);
      await this.#validate(parameter);
    });
  }
}
