/**
 * One call of a command: from words to values, and the context that goes with them. A value comes
 * from the first of: the command line, the environment, a defaults hook, its default, a prompt.
 */
import { Exit, UsageError, type StocktakeError } from '../../errors.js';
import type { Completion, Context, FlagDefault, Host, ValueSource } from '../../sdk/context.js';
import type { StreamTerminal } from '../terminal/stream-terminal.js';
import { defaultInputs, type Parameter } from './parameter.js';
import { parseLine, helpHint, typedTexts, type ParsedLine } from '../parser/parse-line.js';
import { labelOf } from '../../sdk/command-info.js';
import { askFor } from './ask.js';
import { GivenTexts } from './given-texts.js';
import type { LoadedCommand } from './loaded-command.js';
import { asBadParameter, locate, parameterError } from './value-sources.js';
import { checkRelations } from './relations.js';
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
  /** Eager flags whose callbacks have run, so that they are not parsed or validated again. */
  readonly #finishedEager = new Set<Parameter>();
  readonly #values: Record<string, unknown> = {};
  readonly #extra: string[] = [];
  readonly #closers: Parameters<Context['onClose']>[0][] = [];
  #line: ParsedLine | undefined;

  constructor(
    private readonly session: RunState,
    readonly command: LoadedCommand,
    resilient: boolean,
  ) {
    const { host, terminal, signal } = session;
    const errors: StocktakeError[] = [];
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
      source: (name) => this.#parsed.get(this.#findParameter(name))?.source,
      typed: (name) => (this.#line ? typedTexts(this.#line, name) : []),
      errors,
      reportError: (error) => {
        errors.push(error);
        terminal.error(error.message, error.hint);
        this.context.setExitCode(error.exitCode);
      },
      onClose: (action) => this.#closers.push(action),
      setExitCode: (code) => (session.exitCode = Math.max(session.exitCode, code)),
      exit(code = 0) {
        throw new Exit(code);
      },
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
    if (line.error) {
      throw line.error;
    }

    const given = await this.collectTexts(line);
    for (const flag of flags) {
      await this.#parseValue(flag, given.get(flag));
    }

    const isOn = (flag: Parameter): boolean => given.has(flag) && this.#valueOf(flag) !== false;
    await checkRelations(this.command, this.valuesOf(flags.filter(isOn)), this.context);

    // Nobody is asked a question until all that was typed is known to be right.
    const missing = [...args, ...flags].filter((parameter) => this.#isMissing(parameter));
    for (const parameter of missing.filter(({ declaration }) => !declaration.prompt)) {
      this.#throwMissing(parameter);
    }

    for (const parameter of this.#parsed.keys()) {
      if (!missing.includes(parameter)) {
        await this.#validate(parameter);
      }
    }

    for (const parameter of missing) {
      await this.#ask(parameter);
    }

    for (const flag of flags) {
      if (given.has(flag) && flag.info.deprecated !== undefined) {
        this.session.terminal.warn(`${labelOf(flag.info)} is deprecated`, flag.info.deprecated);
      }
    }
  }

  /** The texts of each parameter that has some, from whichever layer is highest. */
  async collectTexts(line: ParsedLine): Promise<Map<Parameter, FlagDefault>> {
    const { args, flags } = this.command;
    const texts = new GivenTexts(this.command, line, this.session.terminal, this.context);
    const given = texts.byParameter;
    this.#line = line;
    this.#extra.push(...line.extra);

    // Eager flags run in the order in which they were typed, and then those from the environment.
    const typedFlags = [...line.flags.keys()].map((name) => this.#findParameter(name));
    await this.#runEagerFlags([...new Set([...typedFlags, ...given.keys()])], given);

    // The defaults hooks are shown the global flags and the positionals, so those are parsed first.
    // A plain oclif command parses its own positionals.
    const positionals = this.command.definition?.sdk ? args : [];
    const globals = flags.filter(({ info }) => info.global);
    for (const early of [...globals, ...positionals]) {
      await this.#parseValue(early, given.get(early));
    }

    // A positional that is called "config" must not be taken for --config.
    const invocation = { ...this.context, values: { ...this.#values, ...this.valuesOf(globals) } };
    const offered = await this.session.hooks.call('stocktake:defaults', { invocation });
    texts.addDefaults(offered.flatMap(({ result }) => Object.entries(result ?? {})));
    await this.#runEagerFlags(flags, given);
    return given;
  }

  /** Parses and validates one value by itself, as `config set` needs. */
  async check(name: string, value: FlagDefault): Promise<void> {
    if (this.#findParameter(name).info.secret) {
      for (const text of value.texts) {
        this.session.terminal.conceal(text);
      }
    }

    await this.#parseValue(this.#findParameter(name), value);
    await this.#validate(this.#findParameter(name), { withCallback: false });
  }

  async complete(
    name: string,
    words: readonly string[],
    partial: string,
  ): Promise<readonly Completion[]> {
    const { args, flags, info } = this.command;
    const given = await this.collectTexts(parseLine(words, info)).catch(() => undefined);
    for (const parameter of [...flags, ...args]) {
      await this.#parseValue(parameter, given?.get(parameter));
    }

    const { complete, type } = this.#findParameter(name).declaration;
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

    if (succeeded && errors.length > 0) {
      throw errors[0];
    }
  }

  #findParameter(name: string): Parameter {
    const { args, flags, info } = this.command;
    const found = [...flags, ...args].find((parameter) => parameter.info.name === name);
    if (!found) {
      throw new TypeError(`"${info.id}" has no parameter called "${name}"`);
    }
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
    if (prompt && source?.kind === 'default') {
      return this.session.terminal.interactive;
    }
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

  async #runEagerFlags(
    flags: readonly Parameter[],
    given: ReadonlyMap<Parameter, FlagDefault>,
  ): Promise<void> {
    if (this.context.resilient) {
      return;
    }

    for (const flag of flags.filter(({ declaration }) => declaration.eager)) {
      await this.#parseValue(flag, given.get(flag));
      if (this.#isMissing(flag)) {
        continue;
      }

      await this.#validate(flag);
      this.#finishedEager.add(flag);
    }
  }

  async #parseValue(parameter: Parameter, given: FlagDefault | undefined): Promise<void> {
    if (this.#finishedEager.has(parameter)) {
      return;
    }

    const { declaration, definition, info } = parameter;
    const source: ValueSource = given?.source ?? { kind: 'default' };
    const hasDelimiter = 'delimiter' in definition && Boolean(definition.delimiter);
    const texts = hasDelimiter ? given?.texts.flatMap((text) => text.split(',')) : given?.texts;
    const inputs = texts ?? (await defaultInputs(parameter, this.#values));
    if (!inputs) {
      this.#values[info.name] = this.#valueOf(parameter);
      return;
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
        if (!context.resilient) {
          throw parameterError(asBadParameter(error), info, String(input), source, context.cwd);
        }
      }
    }

    this.#parsed.set(parameter, { items, texts: inputs.map(String), source });
    this.#values[info.name] = this.#valueOf(parameter);
  }

  async #validate(parameter: Parameter, { withCallback = true } = {}): Promise<void> {
    const parsed = this.#parsed.get(parameter);
    if (!parsed || this.#finishedEager.has(parameter)) {
      return;
    }

    const { declaration, info } = parameter;
    const callback = withCallback ? declaration.callback : undefined;
    const items: unknown[] = [];
    for (const [index, item] of parsed.items.entries()) {
      try {
        await declaration.validate?.(item as never, info, this.context);
        const changed = await callback?.(item as never, info, this.context);
        items.push(changed === undefined ? item : changed);
      } catch (error) {
        const text = parsed.texts[index] ?? '';
        throw parameterError(error, info, text, parsed.source, this.context.cwd);
      }
    }

    this.#parsed.set(parameter, { ...parsed, items });
    this.#values[info.name] = this.#valueOf(parameter);
  }

  async #ask(parameter: Parameter): Promise<void> {
    const { terminal } = this.session;
    if (!terminal.interactive) {
      this.#throwMissing(parameter);
    }

    await askFor(parameter, terminal, async (answer) => {
      await this.#parseValue(parameter, answer);
      await this.#validate(parameter);
    });
  }
}
