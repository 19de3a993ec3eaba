/** One run of the program: its plugins, its terminal, and how it is to end. */
import type { Config } from '@oclif/core/config';
import type { Plugin } from '@oclif/core/interfaces';
import { foldersOf } from '../../files/folders.js';
import type { Host, PluginInfo } from '../../sdk/context.js';
import type { Hooks } from '../../sdk/hooks.js';
import type { StreamTerminal } from '../terminal/stream-terminal.js';
import { CommandRegistry } from './command-registry.js';
import { Invocation, type RunState } from './invocation.js';
import { PluginHooks, type FromPlugin } from './plugin-hooks.js';
import { fromEnvironment } from './value-sources.js';

type ListHook = 'stocktake:formats' | 'stocktake:rules' | 'stocktake:sources';
type ItemOf<Event extends ListHook> = Hooks[Event]['return'][number];

export function pluginInfo(plugin: Plugin, origin: PluginInfo['origin']): PluginInfo {
  return {
    name: plugin.name,
    alias: plugin.name,
    version: plugin.version,
    origin,
    state: 'enabled',
    root: plugin.root,
    commands: plugin.commands
      .filter(({ hidden }) => !hidden)
      .map(({ id }) => id.replaceAll(':', ' ')),
    hooks: Object.keys(plugin.hooks),
  };
}

export class Session implements RunState {
  readonly host: Host;
  readonly hooks: PluginHooks;
  readonly registry: CommandRegistry;
  exitCode = 0;

  constructor(
    readonly config: Config,
    readonly terminal: StreamTerminal,
    readonly signal: AbortSignal,
    plugins: readonly PluginInfo[],
  ) {
    this.host = this.#createHost(plugins);
    this.hooks = new PluginHooks(config, { host: this.host, terminal, env: terminal.io.env });
    this.registry = new CommandRegistry(config, terminal, this.host, this.hooks);
  }

  #createHost(plugins: readonly PluginInfo[]): Host {
    const { env, platform } = this.terminal.io;
    const invocation = async (id: string, resilient: boolean): Promise<Invocation> =>
      new Invocation(this, await this.registry.load(id), resilient);
    return {
      version: this.config.version,
      folders: foldersOf(env, platform),
      plugins,
      outlines: () => this.registry.outlines(),
      commands: () => this.registry.describeAll(),
      formats: this.#registered('stocktake:formats', ({ name }) => name),
      rules: this.#registered('stocktake:rules', ({ id }) => id),
      sources: this.#registered('stocktake:sources', ({ prefix }) => prefix),
      schemas: async () =>
        (await this.hooks.call('stocktake:schemas', {})).flatMap(({ result }) => result),
      hookFailures: () => [...this.hooks.failures],
      fromEnvironment: (flag) => fromEnvironment(flag, env),
      check: async (id, flag, texts, source) => {
        await (await invocation(id, false)).check(flag, { texts, source });
      },
      complete: async (id, parameter, words, partial) =>
        (await invocation(id, true)).complete(parameter, words, partial),
    };
  }

  /** Lists what plugins add through a hook, which is called once. A name that is taken stays taken. */
  #registered<Event extends ListHook>(
    event: Event,
    nameOf: (item: ItemOf<Event>) => string,
  ): (plugin?: string) => Promise<ItemOf<Event>[]> {
    const register = async (): Promise<FromPlugin<ItemOf<Event>>[]> => {
      const byName = new Map<string, FromPlugin<ItemOf<Event>>>();
      for (const { plugin, result } of await this.hooks.call(event, {})) {
        for (const item of result) {
          const name = nameOf(item);
          if (byName.has(name)) {
            this.terminal.warn(`skipped "${name}" of plugin ${plugin}: the name is taken`);
            this.hooks.failures.push({ plugin, event, message: `the name "${name}" is taken` });
          } else {
            byName.set(name, { plugin, result: item });
          }
        }
      }

      return [...byName.values()];
    };

    let registered: Promise<FromPlugin<ItemOf<Event>>[]> | undefined;
    return async (onlyPlugin) =>
      (await (registered ??= register()))
        .filter(({ plugin }) => onlyPlugin === undefined || plugin === onlyPlugin)
        .map(({ result }) => result);
  }
}
