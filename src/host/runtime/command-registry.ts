/** The commands of every plugin, and the parameters of each. */
import type { Command as OclifCommand } from '@oclif/core/command';
import type { Config } from '@oclif/core/config';
import { StocktakeError, isStocktakeError } from '../../errors.js';
import type { Host } from '../../sdk/context.js';
import { globalFlags, hostFlags, isGlobalFlag } from '../../sdk/parameters/global-flags.js';
import { flagsOf, mergeFlags, parameterOf, type Parameter } from './parameter.js';
import type { CommandInfo, CommandOutline, MarkupMode } from '../../sdk/command-info.js';
import type { Terminal } from '../../sdk/terminal.js';
import type { FlagShape } from '../../sdk/tokens.js';
import { describe, markupOf, outlineOf } from './describe.js';
import { runIsolated, firstLine } from './run-hook.js';
import type { CommandClass, LoadedCommand } from './loaded-command.js';
import type { PluginHooks } from './plugin-hooks.js';

type Outline = CommandOutline & { readonly markup: MarkupMode };

function ancestorsOf(id: string): string[] {
  const words = id.split(' ');
  return words.slice(1).map((_, index) => words.slice(0, index + 1).join(' '));
}

function ownFlags({ baseFlags, flags }: CommandClass, id: string): Parameter[] {
  // What every SDK command inherits is listed with the other global flags.
  const inherited = Object.entries({ ...baseFlags }).filter(([, flag]) => !isGlobalFlag(flag));
  return mergeFlags(flagsOf(flags, id), flagsOf(Object.fromEntries(inherited), id));
}

export class CommandRegistry {
  #globals: Promise<Parameter[]> | undefined;
  #outlined: { commands: readonly OclifCommand.Loadable[]; outlines: Outline[] } | undefined;
  readonly #loaded = new Map<string, Promise<LoadedCommand>>();

  constructor(
    private readonly config: Config,
    private readonly terminal: Terminal,
    private readonly host: Host,
    private readonly hooks: PluginHooks,
  ) {}

  /** From the manifests alone, without loading a command. */
  outlines(): Outline[] {
    // A plugin may have oclif load more commands during the run.
    const { commands } = this.config;
    let known = this.#outlined;
    if (
      known?.commands.length !== commands.length ||
      known.commands.some((command, index) => command !== commands[index])
    ) {
      known = this.#outlined = { commands, outlines: this.#outline(commands) };
    }
    return [...known.outlines];
  }

  #outline(commands: readonly OclifCommand.Loadable[]): Outline[] {
    const { config } = this;
    const byId = new Map<string, Outline>();
    for (const command of commands) {
      const outline = { ...outlineOf(command, config), markup: markupOf(command) };
      byId.set(outline.id, outline);
    }

    for (const { id, hidden } of [...byId.values()]) {
      for (const name of ancestorsOf(id)) {
        const known = byId.get(name);
        if (this.#find(name) ?? (known && !known.hidden)) {
          continue;
        }

        const topic = config.findTopic(name.replaceAll(' ', ':'));
        const summary = topic?.description?.split('\n')[0] ?? '';
        byId.set(name, {
          id: name,
          isTopic: true,
          hidden: topic?.hidden ?? hidden,
          summary,
          markup: 'plain',
          panel: topic && 'panel' in topic ? String(topic.panel) : undefined,
        });
      }
    }

    return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  /** The flags of the topics down to `id`, as their manifests give them. */
  topicFlags(id: string): FlagShape[] {
    const topics = [...ancestorsOf(id), id].map((name) => this.#find(name));
    return topics
      .flatMap((topic) => (topic?.isTopic ? Object.values(topic.flags) : []))
      .map(({ name, type, char, aliases = [] }) => {
        return {
          name,
          kind: type === 'boolean' ? 'switch' : 'value',
          char,
          aliases,
          multiple: false,
        };
      });
  }

  globals(): Promise<Parameter[]> {
    return (this.#globals ??= this.hooks.call('stocktake:flags', {}).then((added) => {
      const groups = [globalFlags, ...added.map(({ result }) => result), hostFlags];
      return mergeFlags(...groups.map((group) => flagsOf(group, '')));
    }));
  }

  load(id: string): Promise<LoadedCommand> {
    let loaded = this.#loaded.get(id);
    if (!loaded) {
      loaded = this.#classOf(id).then((definition) => this.assemble(id, definition));
      this.#loaded.set(id, loaded);
    }
    return loaded;
  }

  /** A command that cannot be loaded is left out, with a warning. */
  async describeAll(): Promise<CommandInfo[]> {
    const all: CommandInfo[] = [];
    for (const id of ['', ...this.outlines().map((outline) => outline.id)]) {
      try {
        all.push((await this.load(id)).info);
      } catch (error) {
        this.terminal.warn(firstLine(error));
      }
    }

    return all;
  }

  async assemble(id: string, definition: CommandClass | undefined): Promise<LoadedCommand> {
    const topics: CommandClass[] = [];
    for (const name of ancestorsOf(id)) {
      const topic = this.#find(name)?.isTopic ? await this.#classOf(name) : undefined;
      if (topic) {
        topics.push(topic);
      }
    }

    const flags = mergeFlags(
      definition ? ownFlags(definition, id) : [],
      flagsOf(await definition?.pluginFlags?.(this.host), id),
      ...topics.toReversed().map((topic) => ownFlags(topic, topic.id.replaceAll(':', ' '))),
      await this.globals(),
    );
    const args = Object.entries(definition?.args ?? {}).map(([name, arg]) =>
      parameterOf(name, arg, 'argument', id),
    );
    const outline = this.outlines().find((known) => known.id === id);
    const info = describe(id, definition, outline, this.config, { args, flags });

    const named = (await this.hooks.call('stocktake:variables', { command: info })).reverse();
    const variables = new Map(named.flatMap(({ result }) => Object.entries(result)));
    const withVariables = flags.map((flag) => {
      return {
        ...flag,
        info: { ...flag.info, env: flag.info.env ?? variables.get(flag.info.name) },
      };
    });
    return {
      info: { ...info, flags: withVariables.map((flag) => flag.info) },
      definition,
      args,
      flags: withVariables,
      topics,
    };
  }

  #find(id: string): OclifCommand.Loadable | undefined {
    return this.config.findCommand(id.replaceAll(' ', ':'));
  }

  async #classOf(id: string): Promise<CommandClass | undefined> {
    const command = this.#find(id);
    if (!command) {
      return undefined;
    }

    try {
      return await (command.pluginType === 'core'
        ? command.load()
        : runIsolated(() => command.load()));
    } catch (error) {
      if (command.pluginType === 'core' || isStocktakeError(error)) {
        throw error;
      }

      const plugin = command.pluginName ?? '';
      throw new StocktakeError(`cannot load "${id}" of plugin ${plugin}: ${firstLine(error)}`, {
        code: 'plugin_failed',
        hint: `update the plugin, or run "stocktake plugins disable ${plugin}"`,
        cause: error,
      });
    }
  }
}
