/** Loads each plugin by itself, so that a bad one is named and skipped. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Config, Plugin } from '@oclif/core/config';
import type { Hook, Hooks, Theme } from '@oclif/core/interfaces';
import { settings } from '@oclif/core/settings';
import type { Folders } from '../../files/folders.js';
import type { HookFailure, PluginInfo } from '../../sdk/context.js';
import { runIsolated, firstLine, runHook } from '../runtime/run-hook.js';
import { pluginInfo } from '../runtime/session.js';
import type { Terminal } from '../../sdk/terminal.js';
import { openBundled } from './bundled-plugin.js';
import { CommandNames } from './command-names.js';
import { HOST_ROOT, discoverPlugins, type DiscoveredPlugin } from './discover.js';
import { provideToInstalled, provideToLinked } from './sdk-link.js';

export interface Loaded {
  readonly config: Config;
  readonly plugins: readonly PluginInfo[];
  /** The hooks of the plugins that had to be skipped. */
  readonly failures: readonly HookFailure[];
}

interface Refused {
  readonly kind: 'refused';
  readonly state: 'failed' | 'incompatible';
  readonly reason: string;
}

/** What came of one plugin. It is left unopened if it is disabled, or if only our own code may run. */
type Opening =
  { readonly kind: 'opened'; readonly plugin: Plugin } | { readonly kind: 'unopened' } | Refused;

/** In order of priority. */
type Openings = ReadonlyMap<DiscoveredPlugin, Opening>;

function failed(reason: string): Refused {
  return { kind: 'refused', state: 'failed', reason };
}

class HostConfig extends Config {
  constructor(
    options: Config['options'],
    private readonly terminal: Terminal,
  ) {
    super(options);
  }

  /** Most users have no theme, and oclif takes longer to find that out. */
  override async loadTheme(): Promise<Theme | undefined> {
    return existsSync(join(this.configDir, 'theme.json')) ? super.loadTheme() : undefined;
  }

  override runHook<T extends keyof Hooks>(
    event: T,
    options: Hooks[T]['options'],
  ): Promise<Hook.Result<Hooks[T]['return']>> {
    return runHook({ config: this, terminal: this.terminal, event: String(event), options });
  }
}

/** Where in a plugin's own files an error was thrown. */
function describeThrowSite(root: string, error: unknown): string {
  const frames = (error instanceof Error ? error.stack?.split('\n') : undefined) ?? [];
  const start = `${pathToFileURL(root).href}/`;
  const own = frames.find((frame) => /^\s+at /.test(frame) && frame.includes(start));
  return own === undefined
    ? ''
    : ` (at ${own.slice(own.indexOf(start) + start.length).replace(/\)$/, '')})`;
}

function isThirdParty({ origin }: DiscoveredPlugin): boolean {
  return origin === 'installed' || origin === 'linked';
}

async function checkCompatibility(
  entry: DiscoveredPlugin,
  hostVersion: string,
): Promise<Refused | undefined> {
  const { packageJson, root } = entry;
  if (!packageJson) {
    return failed(`there is no readable package.json in ${root}`);
  }

  const range = packageJson.engines?.stocktake ?? packageJson.peerDependencies?.stocktake;
  if (range === undefined) {
    return undefined;
  }

  const { default: satisfies } = await import('semver/functions/satisfies.js');
  if (satisfies(hostVersion, range, { includePrerelease: true })) {
    return undefined;
  }
  return {
    kind: 'refused',
    state: 'incompatible',
    reason: `it needs stocktake ${range}, and this is ${hostVersion}`,
  };
}

async function openThirdParty(
  { origin, root }: DiscoveredPlugin,
  folders: Folders,
  hostVersion: string,
): Promise<Plugin> {
  try {
    if (origin === 'installed') {
      provideToInstalled(folders.data, hostVersion);
    } else {
      provideToLinked(root);
    }
  } catch {
    // The folder may be read-only. If the link was needed, the import that fails will say so.
  }

  const linked = origin === 'linked';
  const plugin = new Plugin({
    root,
    type: linked ? 'link' : 'user',
    ignoreManifest: linked,
    errorOnManifestCreate: true,
  });
  await runIsolated(() => plugin.load());
  if (plugin.commandsDir !== undefined && !existsSync(plugin.commandsDir)) {
    throw new Error(`${plugin.commandsDir} does not exist, so it has probably not been built`);
  }
  if (!plugin.valid) {
    throw new Error('its package.json has no "oclif" section');
  }
  return plugin;
}

/** Without its package.json there is no telling what a plugin adds, so it may be rules. */
function lostHooks({ name, packageJson }: DiscoveredPlugin, { reason }: Refused): HookFailure[] {
  const events = packageJson ? Object.keys(packageJson.oclif?.hooks ?? {}) : ['stocktake:rules'];
  return events
    .filter((event) => event.startsWith('stocktake:'))
    .map((event) => ({ plugin: name, event, message: reason }));
}

function findOpened(
  openings: Openings,
  fits: (entry: DiscoveredPlugin) => boolean | undefined,
): DiscoveredPlugin | undefined {
  return [...openings].find(([entry, { kind }]) => kind === 'opened' && fits(entry))?.[0];
}

async function openPlugin(
  entry: DiscoveredPlugin,
  earlier: Openings,
  host: Plugin,
  folders: Folders,
): Promise<Opening> {
  const namesake = findOpened(earlier, ({ name }) => name === entry.name);
  if (namesake || entry.name === host.name) {
    const owner = namesake ? `the ${namesake.origin} plugin ${namesake.alias}` : 'stocktake itself';
    return failed(`its name is taken by ${owner}; rename it in its package.json`);
  }

  try {
    const refused = await checkCompatibility(entry, host.version);
    if (refused) {
      return refused;
    }

    const plugin = isThirdParty(entry)
      ? await openThirdParty(entry, folders, host.version)
      : await openBundled(entry.root, entry.packageJson, false);
    return { kind: 'opened', plugin };
  } catch (error) {
    return failed(firstLine(error) + describeThrowSite(entry.root, error));
  }
}

/** Decides which of the opened plugins run, and warns of each that is skipped in whole or in part. */
function choosePlugins(
  host: Plugin,
  openings: Openings,
  terminal: Terminal,
): Omit<Loaded, 'config'> & { running: Map<string, Plugin> } {
  const running = new Map([[host.name, host]]);
  const failures: HookFailure[] = [];
  const commandNames = new CommandNames();
  commandNames.claim(host);

  const plugins = [...openings].map(([entry, opening]): PluginInfo => {
    const { name, alias, origin, root, packageJson } = entry;
    const version = packageJson?.version ?? '';
    const notRunning = { name, alias, origin, root, version, commands: [], hooks: [] };
    if (opening.kind === 'unopened') {
      return { ...notRunning, state: entry.disabled ? 'disabled' : 'enabled' };
    }
    if (opening.kind === 'refused') {
      terminal.warn(`skipped plugin ${alias}: ${opening.reason}`);
      failures.push(...lostHooks(entry, opening));
      return { ...notRunning, state: opening.state, reason: opening.reason };
    }

    const { plugin } = opening;
    const successor = findOpened(openings, (other) =>
      other.packageJson?.oclif?.stocktake?.replaces?.includes(name),
    );
    if (successor) {
      if (isThirdParty(successor) && origin === 'core') {
        terminal.warn(`plugin ${successor.alias} replaces ${name}`);
      }

      const reason = `by ${successor.alias}`;
      return { ...notRunning, version: plugin.version, state: 'replaced', reason };
    }

    const clashes = commandNames.claim(plugin).join(', ');
    if (clashes) {
      terminal.warn(`skipped a part of plugin ${alias}: ${clashes}`);
    }

    running.set(plugin.name, plugin);
    return { ...pluginInfo(plugin, origin), alias, reason: clashes || undefined };
  });

  return { running, plugins, failures };
}

/** With `ownOnly`, no stranger's code is run: the way out when a plugin misbehaves. */
export async function loadPlugins(
  folders: Folders,
  terminal: Terminal,
  ownOnly: boolean,
): Promise<Loaded> {
  // Otherwise oclif looks for ts-node whenever NODE_ENV is "test" or a plugin is linked.
  settings.enableAutoTranspile = false;
  const discovered = discoverPlugins(folders);
  const host = await openBundled(HOST_ROOT, discovered.host, true);

  const openings = new Map<DiscoveredPlugin, Opening>();
  for (const entry of discovered.plugins) {
    if (entry.disabled || (ownOnly && isThirdParty(entry))) {
      openings.set(entry, { kind: 'unopened' });
    } else {
      openings.set(entry, await openPlugin(entry, openings, host, folders));
    }
  }

  const { running, plugins, failures } = choosePlugins(host, openings, terminal);
  const config = new HostConfig({ root: HOST_ROOT, plugins: running }, terminal);
  await config.load();
  return { config, plugins, failures };
}
