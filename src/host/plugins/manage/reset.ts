/** Removing every plugin that the user has added, or installing them all afresh. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Context, PluginInfo } from '../../../sdk/context.js';
import { announce, refuseBroken } from './manage.js';
import { runInstaller } from './run-installer.js';
import { staged } from './staging.js';
import { setEnabled } from './switches.js';

/** With `isHard`, the list of plugins need not be readable. */
export async function resetPlugins(isHard: boolean, context: Context): Promise<PluginInfo[]> {
  const { plugins, folders } = context.host;
  const added = plugins.filter(({ origin }) => origin === 'installed' || origin === 'linked');
  await staged(context, () => Promise.resolve(), { startsEmpty: true, mayBeDamaged: isHard });
  await setEnabled(
    added.map(({ name }) => name),
    true,
    folders,
  );
  await announce('plugins:postuninstall', context);
  return added;
}

export async function reinstallPlugins(context: Context): Promise<PluginInfo[]> {
  const { plugins, folders } = context.host;
  if (!plugins.some(({ origin }) => origin === 'installed')) {
    return [];
  }

  const attempt = 'reinstall the plugins';
  const found = await context.terminal.task('Reinstalling plugins', () =>
    staged(context, async (stage) => {
      rmSync(join(stage, 'node_modules'), { recursive: true });
      await runInstaller(['npm-install', stage, '--omit=dev'], stage, attempt, context);
      const all = await runInstaller(['inspect'], stage, 'load the plugins', context);
      return refuseBroken(
        attempt,
        all.filter(({ origin }) => origin === 'installed'),
      );
    }),
  );
  await announce('plugins:postinstall', context);
  return found.map((plugin) => ({
    ...plugin,
    root: join(folders.data, 'node_modules', plugin.name),
  }));
}
