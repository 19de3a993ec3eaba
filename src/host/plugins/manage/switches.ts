/** Which plugins are switched off, and the parameter that names one. */
import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import { BadParameter } from '../../../errors.js';
import { writeError, writeFileAtomically } from '../../../files/atomic-file.js';
import type { Folders } from '../../../files/folders.js';
import { disabledNames, readPackageJson, switchesFile } from '../discover.js';
import type { Context, PluginInfo } from '../../../sdk/context.js';
import type { ValueType } from '../../../sdk/parameters/value-types.js';
import { didYouMean } from '../../../text/suggest.js';

export type Switched = { readonly enabled: string[] } | { readonly disabled: string[] };

export async function setEnabled(
  names: readonly string[],
  enabled: boolean,
  folders: Folders,
): Promise<void> {
  const before = disabledNames(folders);
  const disabled = enabled
    ? before.filter((name) => !names.includes(name))
    : [...new Set([...before, ...names])];
  if (disabled.length === before.length) {
    return;
  }

  await mkdir(folders.data, { recursive: true }).catch((error: unknown) =>
    Promise.reject(writeError(folders.data, error)),
  );
  await writeFileAtomically(
    switchesFile(folders),
    `${JSON.stringify({ disabled }, undefined, 2)}\n`,
  );
}

/** A plugin by its name, or a linked one by its folder. Completion offers those that `fit`. */
export function pluginType(fits: (plugin: PluginInfo) => boolean): ValueType<PluginInfo> {
  return {
    placeholder: 'PLUGIN',
    parse(text, { host: { plugins } }) {
      const named = plugins.filter(
        ({ name, alias, origin, root }) =>
          [name, alias].includes(text) || (origin === 'linked' && root === resolve(text)),
      );
      const found = named.find(fits) ?? named[0];
      if (found) {
        return found;
      }
      throw new BadParameter('is not a plugin that is installed', {
        hint:
          didYouMean(
            text,
            plugins.map(({ alias }) => alias),
          ) ?? '"stocktake plugins" lists them',
      });
    },
    complete: (_, { host }) =>
      host.plugins.filter(fits).map(({ alias, origin }) => ({ value: alias, description: origin })),
  };
}

export async function switchPlugins(
  plugins: readonly PluginInfo[],
  enabled: boolean,
  { host, terminal }: Context,
): Promise<Switched> {
  await setEnabled(
    plugins.map(({ name }) => name),
    enabled,
    host.folders,
  );
  const names = plugins.map(({ alias }) => alias);
  for (const { alias, root } of plugins) {
    terminal.status('success', `${enabled ? 'Enabled' : 'Disabled'} ${alias}`);
    const advice = readPackageJson(root)?.oclif?.stocktake?.whenDisabled;
    if (!enabled && typeof advice === 'string') {
      terminal.status('note', advice);
    }
  }

  return enabled ? { enabled: names } : { disabled: names };
}
