// Writes oclif.manifest.json for the core and each shipped plugin. With --check, fails if one is stale.
import { join } from 'node:path';
import { Plugin, settings } from '@oclif/core';
import { keepCurrent } from './generated.js';
import { ROOT, SHIPPED } from './project.js';

settings.enableAutoTranspile = false;
for (const folder of ['.', ...SHIPPED.map((name) => `plugins/${name}`)]) {
  const plugin = new Plugin({
    root: join(ROOT, folder),
    ignoreManifest: true,
    errorOnManifestCreate: true,
  });
  await plugin.load();
  const commands = Object.entries(plugin.manifest.commands).sort(([a], [b]) => (a < b ? -1 : 1));
  const manifest = { commands: Object.fromEntries(commands), version: plugin.version };
  keepCurrent(join(folder, 'oclif.manifest.json'), `${JSON.stringify(manifest, undefined, 2)}\n`);
}
