/** Which plugins there are, read from package.json files alone. No plugin's code runs here. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Folders } from '../../files/folders.js';
import type { JsonObject } from '../../json.js';
import type { PluginInfo } from '../../sdk/context.js';

/** The build puts this code directly in `dist`. */
export const HOST_ROOT = dirname(import.meta.dirname);

export interface PackageJson {
  readonly name?: string;
  readonly version?: string;
  readonly private?: boolean;
  readonly overrides?: Readonly<Record<string, string>> | undefined;
  readonly engines?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly peerDependencies?: Readonly<Record<string, string>>;
  readonly oclif?: {
    readonly commands?: string | { readonly target?: string };
    readonly hooks?: JsonObject;
    /** Names, or in the data folder the records of @oclif/plugin-plugins. */
    readonly plugins?: readonly (
      | string
      | {
          readonly name: string;
          readonly root?: string;
          readonly url?: string;
          readonly tag?: string;
        }
    )[];
    readonly stocktake?: {
      /** Folders in `plugins`. Read from the host only. */
      readonly ships?: readonly string[];
      /** Plugins that stand down while this one is enabled. */
      readonly replaces?: readonly string[];
      /** What `plugins disable` tells the user. */
      readonly whenDisabled?: unknown;
      readonly shortcuts?: Readonly<Record<string, unknown>>;
    };
  };
}

export interface DiscoveredPlugin extends Pick<PluginInfo, 'name' | 'alias' | 'origin' | 'root'> {
  readonly disabled: boolean;
  /** Undefined if it is missing or broken. */
  readonly packageJson: PackageJson | undefined;
}

export interface DiscoveredPlugins {
  readonly host: PackageJson;
  /** In order of priority. */
  readonly plugins: readonly DiscoveredPlugin[];
}

export function readPackageJson(folder: string): PackageJson | undefined {
  return readObject(join(folder, 'package.json'));
}

export function readObject(path: string): object | undefined {
  try {
    const value: unknown = JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}

function listIn<T>(value: readonly T[] | undefined): readonly T[] {
  return Array.isArray(value) ? (value as T[]) : [];
}

/** Where Node.js would find a dependency, for a tenth of the cost of asking it. */
export function dependencyFolder(name: string, from = HOST_ROOT): string {
  const folder = join(from, 'node_modules', name);
  return existsSync(folder) || dirname(from) === from
    ? folder
    : dependencyFolder(name, dirname(from));
}

export function switchesFile({ data }: Folders): string {
  return join(data, 'plugins.json');
}

export function disabledNames(folders: Folders): readonly string[] {
  const switches: { disabled?: readonly string[] } | undefined = readObject(switchesFile(folders));
  return listIn(switches?.disabled);
}

export function discoverPlugins(folders: Folders): DiscoveredPlugins {
  const host = readPackageJson(HOST_ROOT) ?? {};
  const off = disabledNames(folders);
  const plugins: DiscoveredPlugin[] = [];
  const add = (origin: DiscoveredPlugin['origin'], alias: string, root: string): void => {
    const packageJson = readPackageJson(root);
    const name = (origin === 'shipped' ? packageJson?.name : undefined) ?? alias;
    plugins.push({ name, alias, origin, root, packageJson, disabled: off.includes(name) });
  };

  for (const name of listIn(host.oclif?.plugins)) {
    if (typeof name === 'string') {
      add('core', name, dependencyFolder(name));
    }
  }

  for (const name of listIn(host.oclif?.stocktake?.ships)) {
    add('shipped', name, join(HOST_ROOT, 'plugins', name));
  }

  for (const record of listIn(readPackageJson(folders.data)?.oclif?.plugins)) {
    const { name, root } = typeof record === 'string' ? { name: record, root: undefined } : record;
    if (root === undefined) {
      add('installed', name, join(folders.data, 'node_modules', name));
    } else {
      add('linked', name, resolve(root));
    }
  }

  return { host, plugins };
}
