/** Answers a line through a plugin's shortcut, without loading oclif. */
import { join } from 'node:path';
import { foldersOf } from '../files/folders.js';
import { route } from './parser/route.js';
import { tokenize } from './parser/tokenize.js';
import type { Shortcut } from '../sdk/shortcut.js';
import { fingerprintOf } from './plugins/fingerprint.js';
import { HOST_ROOT, discoverPlugins } from './plugins/discover.js';

export async function tryShortcut([name = '', ...words]: readonly string[]): Promise<boolean> {
  const folders = foldersOf(process.env, process.platform);
  const discovered = discoverPlugins(folders);
  for (const { root, disabled, packageJson } of discovered.plugins) {
    const target = packageJson?.oclif?.stocktake?.shortcuts?.[name];
    if (disabled || typeof target !== 'string') {
      continue;
    }

    const loaded = require(join(root, target)) as { default: Shortcut };
    await loaded.default({
      words,
      folders,
      route,
      tokenize,
      env: process.env,
      program: [process.execPath, join(HOST_ROOT, 'bin', 'run.js')],
      fingerprint: () => fingerprintOf(discovered),
    });
    return true;
  }

  return false;
}
