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

interface Skipped {
  readonly state: PluginInfo['state'];
  readonly reason: string;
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
function placeIn(root: string, error: unknown): string {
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

async function incompatibilityOf(
  entry: DiscoveredPlugin,
  hostVersion: string,
): Promise<Skipped | undefined> {
  const { packageJson, root } = entry;
  if (!packageJson) {
    return { state: 'failed', reason: `there is no readable package.json in ${root}` };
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
function lostHooks({ name, packageJson }: DiscoveredPlugin, { reason }: Skipped): HookFailure[] {
  const events = packageJson ? Object.keys(packageJson.oclif?.hooks ?? {}) : ['stocktake:rules'];
  return events
    .filter((event) => event.startsWith('stocktake:'))
    .map((event) => ({ plugin: name, event, message: reason }));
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

  const opened = new Map<DiscoveredPlugin, Plugin | Skipped | undefined>();
  for (const entry of discovered.plugins) {
    const skipped = entry.disabled || (ownOnly && isThirdParty(entry));
    const attempt = async (): Promise<Plugin | Skipped> => {
      const [sameName] =
        [...opened].find(
          ([other, result]) => other.name === entry.name && result instanceof Plugin,
        ) ?? [];
      if (sameName || entry.name === host.name) {
        return {
          state: 'failed',
          reason: `its name is taken by ${sameName ? `the ${sameName.origin} plugin ${sameName.alias}` : 'stocktake itself'}; rename it in its package.json`,
        };
      }
      return (
        (await incompatibilityOf(entry, host.version)) ??
        (isThirdParty(entry)
          ? openThirdParty(entry, folders, host.version)
          : openBundled(entry.root, entry.packageJson, false))
      );
    };

    const failed = (error: unknown): Skipped => ({
      state: 'failed',
      reason: firstLine(error) + placeIn(entry.root, error),
    });
    opened.set(entry, skipped ? undefined : await attempt().catch(failed));
  }

  const running = new Map([[host.name, host]]);
  const names = new CommandNames();
  names.claim(host);
  const failures: HookFailure[] = [];
  const plugins = [...opened].map(([entry, result]): PluginInfo => {
    const { name, alias, origin, root, packageJson } = entry;
    const idle = {
      name,
      alias,
      origin,
      root,
      version: packageJson?.version ?? '',
      commands: [],
      hooks: [],
    };
    if (!result) {
      return { ...idle, state: entry.disabled ? 'disabled' : 'enabled' };
    }
    if (!(result instanceof Plugin)) {
      terminal.warn(`skipped plugin ${alias}: ${result.reason}`);
      failures.push(...lostHooks(entry, result));
      return { ...idle, ...result };
    }

    const [successor] =
      [...opened].find(
        ([other, loaded]) =>
          loaded instanceof Plugin && other.packageJson?.oclif?.stocktake?.replaces?.includes(name),
      ) ?? [];
    if (successor) {
      if (isThirdParty(successor) && origin === 'core') {
        terminal.warn(`plugin ${successor.alias} replaces ${name}`);
      }
      return {
        ...idle,
        version: result.version,
        state: 'replaced',
        reason: `by ${successor.alias}`,
      };
    }

    const lost = names.claim(result).join(', ');
    if (lost) {
      terminal.warn(`skipped a part of plugin ${alias}: ${lost}`);
    }

    running.set(result.name, result);
    return { ...pluginInfo(result, origin), alias, reason: lost || undefined };
  });

  const config = new HostConfig({ root: HOST_ROOT, plugins: running }, terminal);
  await config.load();
  return { config, plugins, failures };
}
