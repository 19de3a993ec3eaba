/** One run of the program: its plugins, its terminal, and how it is to end. */
import type { Config } from '@oclif/core/config';
import type { Plugin } from '@oclif/core/interfaces';
import { foldersOf } from '../files/folders.js';
import type { Host, PluginInfo } from '../sdk/context.js';
import type { Hooks } from '../sdk/hooks.js';
import { processIo } from '../terminal/io.js';
import { StreamTerminal } from '../terminal/stream-terminal.js';
import { CommandRegistry } from './command-registry.js';
import { checkResult } from './hook-results.js';
import { Invocation } from './invocation.js';
import { fromEnvironment } from './value-sources.js';
import { runHook } from './run-hook.js';

/** Kept in oclif's options, which survive its habit of reloading the Config. */
const SESSION = Symbol.for('stocktake.session');
/** Lets the callbacks of the core's own commands, which are given only a host, reach its hooks. */
const sessions = new WeakMap<Host, Session>();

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

export class Session {
  readonly registry = new CommandRegistry(this);
  readonly host: Host;
  readonly #gathered = new Map<string, Promise<unknown>>();
  exitCode = 0;

  constructor(
    readonly config: Config,
    readonly terminal: StreamTerminal,
    readonly signal: AbortSignal,
    plugins: readonly PluginInfo[],
  ) {
    const invocation = async (id: string, resilient: boolean): Promise<Invocation> =>
      new Invocation(this, await this.registry.load(id), resilient);
    this.host = {
      version: config.version,
      folders: foldersOf(terminal.io.env, terminal.io.platform),
      plugins,
      outlines: () => this.registry.outlines(),
      commands: () => this.registry.describeAll(),
      fromEnvironment: (flag) => fromEnvironment(flag, terminal.io.env),
      check: async (id, flag, texts, source) => {
        await (await invocation(id, false)).check(flag, { texts, source });
      },
      complete: async (id, parameter, words, partial) =>
        (await invocation(id, true)).complete(parameter, words, partial),
    };
    sessions.set(this.host, this);
    Reflect.set(optionsOf(config), SESSION, this);
  }

  /** The session that the host began, if it was the host that loaded `config`. */
  static find(config: unknown): Session | undefined {
    return Reflect.get(optionsOf(config), SESSION) as Session | undefined;
  }

  /** For a command that is run by oclif alone, as @oclif/test does. */
  static standalone(config: Config): Session {
    const stop = new AbortController();
    const plugins = [...config.plugins.values()].map((plugin) => pluginInfo(plugin, 'core'));
    const session = new Session(
      config,
      new StreamTerminal(processIo(false), stop),
      stop.signal,
      plugins,
    );
    Reflect.deleteProperty(optionsOf(config), SESSION);
    return session;
  }

  static behind(host: Host): Session {
    const session = sessions.get(host);
    if (!session) throw new TypeError('this host belongs to no session');
    return session;
  }

  /** The results of a hook, from the core first. */
  async call<Event extends keyof Hooks>(
    event: Event,
    options: Hooks[Event]['options'],
  ): Promise<{ readonly plugin: string; readonly result: Hooks[Event]['return'] }[]> {
    const { config, terminal, host } = this;
    const { successes } = await runHook({
      config,
      terminal,
      event,
      options: { ...options, host, terminal, env: terminal.io.env },
      check: (result) => {
        checkResult(event, result);
      },
    });
    return successes.map(({ plugin, result }) => ({
      plugin: plugin.name,
      result: result as Hooks[Event]['return'],
    }));
  }

  /** All that plugins add through a hook, asked for once. A name that is taken stays taken. */
  gather<Event extends 'stocktake:formats' | 'stocktake:rules'>(
    event: Event,
  ): Promise<Hooks[Event]['return'][number][]> {
    type Item = Hooks[Event]['return'][number];
    const collect = async (): Promise<Item[]> => {
      const items = new Map<string, Item>();
      for (const { plugin, result } of await this.call(event, {})) {
        for (const item of result) {
          const name = 'id' in item ? item.id : item.name;
          if (items.has(name))
            this.terminal.warn(`skipped "${name}" of plugin ${plugin}: the name is taken`);
          else items.set(name, item);
        }
      }
      return [...items.values()];
    };
    if (!this.#gathered.has(event)) this.#gathered.set(event, collect());
    return this.#gathered.get(event) as Promise<Item[]>;
  }
}

function optionsOf(config: unknown): object {
  const options: unknown = typeof config === 'object' && config && Reflect.get(config, 'options');
  return typeof options === 'object' && options ? options : {};
}
