// Writes the committed files that follow from the declarations. With --check, fails if one is stale.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Plugin, settings } from '@oclif/core';
import { PACKAGE, ROOT, SHIPPED } from './project.js';
import { commandReference } from './reference.js';

function keepCurrent(file, text) {
  const path = join(ROOT, file);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) {
    return;
  }
  if (!process.argv.includes('--check')) {
    writeFileSync(path, text);
    return;
  }
  console.error(`${file} is out of date: run "npm run generate"`);
  process.exitCode = 1;
}

const asJson = (value) => `${JSON.stringify(value, undefined, 2)}\n`;

settings.enableAutoTranspile = false;
for (const folder of ['.', ...SHIPPED.map((name) => `plugins/${name}`)]) {
  // The shipped plugins have the host's version.
  const own = readFileSync(join(ROOT, folder, 'package.json'), 'utf8');
  keepCurrent(join(folder, 'package.json'), own.replace(/(?<="version": ")[^"]*/, PACKAGE.version));

  const plugin = new Plugin({
    root: join(ROOT, folder),
    ignoreManifest: true,
    errorOnManifestCreate: true,
  });
  await plugin.load();
  const commands = Object.entries(plugin.manifest.commands).sort(([a], [b]) => (a < b ? -1 : 1));
  keepCurrent(
    join(folder, 'oclif.manifest.json'),
    asJson({ commands: Object.fromEntries(commands), version: PACKAGE.version }),
  );
}
keepCurrent('docs/reference/commands.md', await commandReference());
