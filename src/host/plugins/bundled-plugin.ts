/**
 * Opens the host, or a plugin that comes with it, straight from its manifest. oclif's own `load` gives
 * the same result, but reads through the thread pool, whose start and round trips delay every run.
 */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Command } from '@oclif/core/command';
import { Plugin } from '@oclif/core/config';
import type { Manifest, PJSON, PluginOptions } from '@oclif/core/interfaces';
import { readObject, type PackageJson } from './discover.js';

function hooksOf({ oclif }: PJSON): Plugin['hooks'] {
  const entries = Object.entries(oclif.hooks ?? {}).map(([event, declared]) => {
    const hooks = [declared]
      .flat()
      .map((hook) => (typeof hook === 'string' ? { target: hook } : hook));
    return [event, hooks.map((hook) => ({ identifier: 'default', ...hook }))] as const;
  });
  return Object.fromEntries(entries);
}

class BundledPlugin extends Plugin {
  constructor(options: PluginOptions & { readonly pjson: PJSON }, manifest: Manifest) {
    super(options);
    const { root, pjson, isRoot = false } = options;
    this.root = root;
    this.pjson = pjson;
    this.isRoot = isRoot;
    this.type = 'core';
    this.name = pjson.name;
    this.alias = pjson.name;
    this.version = pjson.version;
    this.moduleType = pjson.type === 'module' ? 'module' : 'commonjs';
    this.valid = true;
    this.hooks = hooksOf(pjson);
    this.manifest = manifest;
    this.hasManifest = true;
    this.commandIDs = Object.keys(manifest.commands);
    this.commands = Object.values(manifest.commands)
      .map((command) => ({ ...command, load: () => this.#load(command) }))
      .sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  override findCommand(id: string, options: { must: true }): Promise<Command.Class>;
  override findCommand(id: string, options?: { must: boolean }): Promise<Command.Class | undefined>;
  override findCommand(
    id: string,
    options?: { must: boolean },
  ): Promise<Command.Class | undefined> {
    const command = this.manifest.commands[id];
    return command ? this.#load(command) : super.findCommand(id, options);
  }

  async #load({ id, isESM, relativePath = [] }: Command.Cached): Promise<Command.Class> {
    const file = join(this.root, ...relativePath);
    const exported: unknown = isESM ? await import(pathToFileURL(file).href) : require(file);
    const { default: command } = exported as { default: Command.Class };
    return Object.assign(command, { id, plugin: this, isESM, relativePath });
  }
}

export async function openBundled(
  root: string,
  packageJson: PackageJson | undefined,
  isRoot: boolean,
): Promise<Plugin> {
  const options = { root, pjson: packageJson as PJSON, type: 'core', isRoot };
  const manifest = readObject(join(root, 'oclif.manifest.json')) as Manifest | undefined;
  if (manifest && manifest.version === packageJson?.version) {
    return new BundledPlugin(options, manifest);
  }

  const plugin = new Plugin(options);
  await plugin.load();
  return plugin;
}
