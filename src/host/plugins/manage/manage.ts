/** Installing, linking, updating and removing plugins, through @oclif/plugin-plugins. */
import { hash } from 'node:crypto';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { StocktakeError, UsageError, ioError, messageOf } from '../../../errors.js';
import { withSlashes } from '../../../files/paths.js';
import { readPackageJson } from '../discover.js';
import type { Context, PluginInfo } from '../../../sdk/context.js';
import { quote } from '../../../text/escape.js';
import { withoutSecrets } from '../../../text/secrets.js';
import { dependenciesOf } from './inspect.js';
import { runInstaller } from './run-installer.js';
import { ARCHIVES, editRecords, staged } from './staging.js';
import { setEnabled } from './switches.js';

const TARBALL = /\.(tgz|tar\.gz|tar)$/i;

function isBroken({ state }: PluginInfo): boolean {
  return state === 'failed' || state === 'incompatible';
}

function refuse(attempt: string, { name, reason = '' }: PluginInfo): never {
  throw new StocktakeError(`cannot ${attempt}: ${name} would not run: ${reason}`, {
    code: 'plugin_failed',
    hint: 'nothing was changed; try another version of the plugin',
  });
}

export function refuseBroken(attempt: string, plugins: PluginInfo[]): PluginInfo[] {
  for (const plugin of plugins.filter(isBroken)) {
    refuse(attempt, plugin);
  }

  return plugins;
}

/** A local tarball is installed from a copy, so that the original can be deleted. */
function npmSpecOf(spec: string, stage: string): string {
  if (/^stocktake(@|$)/.test(spec) || spec.startsWith('-')) {
    throw new UsageError(`${quote(spec)} is not a plugin`, {
      hint: 'name an npm package, a tarball or a git URL',
    });
  }

  const path = spec.replace(/^file:(\/\/)?/, '');
  const isLocal =
    !/^[a-z][a-z+]+:/i.test(path) && (TARBALL.test(path) || /^(\.{0,2}[\\/]|[a-z]:)/i.test(path));
  if (!isLocal) {
    return spec;
  }

  try {
    const content = readFileSync(path);
    const copy = join(stage, ARCHIVES, `${hash('sha256', content).slice(0, 16)}.tgz`);
    mkdirSync(join(stage, ARCHIVES), { recursive: true });
    writeFileSync(copy, content);
    // The library takes a spec without a slash for the name of a package.
    return `file:${withSlashes(copy)}`;
  } catch (error) {
    throw ioError(`read ${quote(path)}`, error);
  }
}

/** Lets plugins such as @oclif/plugin-autocomplete catch up. The change itself is already made. */
export async function announce(hook: string, context: Context): Promise<void> {
  if (!context.host.plugins.some(({ hooks }) => hooks.includes(hook))) {
    return;
  }

  await runInstaller(
    ['inspect', hook],
    context.host.folders.data,
    'tell the plugins',
    context,
  ).catch(() => undefined);
}

async function installOne(spec: string, stage: string, context: Context): Promise<string> {
  const before = readPackageJson(stage)?.dependencies ?? {};
  const npmSpec = npmSpecOf(spec, stage);
  const isUrl = npmSpec.includes(':');
  await runInstaller(['plugins:install', npmSpec], stage, `install ${spec}`, context);

  const after = Object.entries(readPackageJson(stage)?.dependencies ?? {}).filter(
    ([name]) => name !== 'stocktake',
  );
  const wanted = npmSpec.replace(/(?<=.)@[^/]*$/, '');
  const [name] =
    after.find(([known, range]) => before[known] !== range) ??
    after.find(
      ([known, range]) =>
        known === wanted || npmSpec.replaceAll('\\', '/').endsWith(range.replace(/^[a-z+]+:/, '')),
    ) ??
    [];
  if (name === undefined) {
    throw new StocktakeError(`cannot tell which package ${quote(spec)} is`, {
      hint: 'uninstall it first',
    });
  }

  // The library takes one unhosted git URL for another, and keeps the record of an earlier link.
  const record = {
    name,
    type: 'user',
    ...(isUrl ? { url: spec } : { tag: npmSpec.slice(wanted.length + 1) || 'latest' }),
  };
  editRecords(stage, (records) => {
    const others = (records.oclif?.plugins ?? []).filter(
      (other) => (typeof other === 'string' ? other : other.name) !== name,
    );
    return { ...records, oclif: { ...records.oclif, plugins: [...others, record] } };
  });
  return name;
}

export async function installPlugins(
  specs: readonly string[],
  context: Context,
): Promise<PluginInfo[]> {
  const folders = specs.filter(
    (spec) => /[\\/]|^\.+$/.test(spec) && statSync(spec, { throwIfNoEntry: false })?.isDirectory(),
  );
  if (folders[0] !== undefined) {
    throw new UsageError(`${quote(folders[0])} is a folder`, {
      hint: `run "stocktake plugins link ${folders[0]}", or install the tarball that "npm pack" makes of it`,
    });
  }

  const installed = await staged(context, async (stage) => {
    const names: string[] = [];
    let found: PluginInfo[] = [];
    const tryOut = async (): Promise<void> => {
      await setEnabled(names, true, { ...context.host.folders, data: stage });
      found = (await runInstaller(['inspect'], stage, 'load it', context)).filter(
        ({ name, origin }) => origin === 'installed' && names.includes(name),
      );
    };

    await context.terminal.steps([
      ...specs.map((spec) => ({
        title: `Installing ${withoutSecrets(spec)}`,
        run: async () => names.push(await installOne(spec, stage, context)),
      })),
      { title: `Checking that ${specs.length > 1 ? 'they load' : 'it loads'}`, run: tryOut },
    ]);
    return refuseBroken(`install ${specs.join(', ')}`, found);
  });
  await setEnabled(
    installed.map(({ name }) => name),
    true,
    context.host.folders,
  );
  await announce('plugins:postinstall', context);
  return installed.map((plugin) => ({
    ...plugin,
    root: join(context.host.folders.data, 'node_modules', plugin.name),
  }));
}

/** Unless that was asked for, a failure is only a warning. */
async function installDependencies(
  root: string,
  isAsked: boolean,
  context: Context,
): Promise<void> {
  const { host, terminal } = context;
  const attempt = `install the dependencies in ${quote(root)}`;
  const { dependencies, devDependencies } = readPackageJson(root) ?? {};
  try {
    // npm would look for the host in the registry, where that name is not ours. Peers are passed over for that reason too.
    if ('stocktake' in { ...dependencies, ...devDependencies }) {
      throw new StocktakeError(`cannot ${attempt}: stocktake is among them`, {
        hint: 'list it under peerDependencies only',
      });
    }

    await terminal.task('Installing its dependencies', () =>
      runInstaller(
        ['npm-install', root, '--legacy-peer-deps'],
        host.folders.data,
        attempt,
        context,
      ),
    );
  } catch (error) {
    if (isAsked || context.signal.aborted) {
      throw error;
    }

    terminal.warn(messageOf(error), 'install them yourself, or add --no-install');
  }
}

/** A plugin that does not load yet is linked all the same, since it is being worked on. */
export async function linkPlugin(
  path: string,
  install: boolean | undefined,
  context: Context,
): Promise<PluginInfo[]> {
  const root = resolve(path);
  const packageJson = readPackageJson(root);
  const name = packageJson?.name;
  if (name === undefined || name === 'stocktake' || !packageJson?.oclif) {
    throw new UsageError(
      `${quote(path)} is not a plugin: it has no package.json with a name and an "oclif" section`,
      {
        hint: '"stocktake plugins create NAME" starts one',
      },
    );
  }

  const needed = dependenciesOf(root).filter((dependency) => dependency.name !== 'stocktake');
  if (install ?? needed.some(({ version }) => version === null)) {
    await installDependencies(root, install === true, context);
  }

  const linked = await context.terminal.task(`Linking ${name}`, () =>
    staged(context, async (stage) => {
      const isThere = context.host.plugins.some(
        (other) =>
          other.name === name && (other.origin === 'installed' || other.origin === 'linked'),
      );
      if (isThere) {
        await runInstaller(['plugins:uninstall', name], stage, `replace ${name}`, context);
      }

      await runInstaller(['plugins:link', root, '--no-install'], stage, `link ${path}`, context);
      return runInstaller(['inspect'], stage, 'load it', context);
    }),
  );
  await announce('plugins:postinstall', context);
  return linked.filter((plugin) => plugin.name === name && plugin.origin === 'linked');
}

export async function uninstallPlugins(
  plugins: readonly PluginInfo[],
  context: Context,
): Promise<void> {
  const own = plugins.find(({ origin }) => origin === 'core' || origin === 'shipped');
  if (own) {
    throw new UsageError(`${own.alias} comes with stocktake and cannot be uninstalled`, {
      hint: `run "stocktake plugins disable ${own.alias}"`,
    });
  }

  const names = plugins.map(({ name }) => name);
  await context.terminal.task(`Uninstalling ${names.join(', ')}`, () =>
    staged(context, (stage) =>
      runInstaller(
        ['plugins:uninstall', ...names],
        stage,
        `uninstall ${names.join(', ')}`,
        context,
      ),
    ),
  );
  await setEnabled(names, true, context.host.folders);
  await announce('plugins:postuninstall', context);
}

/** Returns the plugins whose version has changed. If one would stop working, none is updated. */
export async function updatePlugins(context: Context): Promise<PluginInfo[]> {
  const before = new Map(
    context.host.plugins
      .filter(({ origin }) => origin === 'installed')
      .map((plugin) => [plugin.name, plugin]),
  );
  if (before.size === 0) {
    return [];
  }

  const updated = await context.terminal.task('Updating plugins', () =>
    staged(context, async (stage) => {
      await runInstaller(['plugins:update'], stage, 'update the plugins', context);
      const after = (await runInstaller(['inspect'], stage, 'load the plugins', context)).filter(
        ({ name }) => before.has(name),
      );
      for (const plugin of after) {
        if (isBroken(plugin) && before.get(plugin.name)?.state === 'enabled') {
          refuse('update the plugins', plugin);
        }
      }

      return after.filter(({ name, version }) => version !== before.get(name)?.version);
    }),
  );
  await announce('plugins:postinstall', context);
  return updated.map((plugin) => ({
    ...plugin,
    root: before.get(plugin.name)?.root ?? plugin.root,
  }));
}
