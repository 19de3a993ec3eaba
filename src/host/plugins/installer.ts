/**
 * The child process of the `plugins` commands. @oclif/plugin-plugins prints npm's output and imports
 * the plugin that it has installed, neither of which belongs in the process that reports on it.
 */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { foldersOf } from '../../files/folders.js';
import type { PluginInfo } from '../../sdk/context.js';
import { processIo } from '../terminal/io.js';
import { Session } from '../runtime/session.js';
import { firstLine } from '../runtime/run-hook.js';
import { StreamTerminal } from '../terminal/stream-terminal.js';
import { registerWithOclif } from '../oclif-callbacks.js';
import { allowForUnknownUser } from '../unknown-user.js';
import { loadPlugins } from './load.js';
import { HOST_ROOT, dependencyFolder, readPackageJson } from './discover.js';

async function manage(id: string, argv: string[]): Promise<void> {
  allowForUnknownUser();
  const { commands } = await import('@oclif/plugin-plugins');
  const host = readPackageJson(HOST_ROOT);
  const pjson = { ...host, oclif: { bin: 'stocktake', dirname: 'stocktake' } };
  const command = commands[id as keyof typeof commands] as {
    run(argv: string[], options: object): Promise<unknown>;
  };
  await command.run(argv, { root: HOST_ROOT, pjson, userPlugins: false, devPlugins: false });
}

/** With the npm that the library brings. */
function npmInstall([cwd = '.', ...flags]: readonly string[]): void {
  const library = createRequire(import.meta.url).resolve('@oclif/plugin-plugins');
  const npm = join(dependencyFolder('npm', dirname(library)), 'bin', 'npm-cli.js');
  execFileSync(process.execPath, [npm, 'install', '--no-audit', '--no-fund', ...flags], {
    cwd,
    stdio: 'inherit',
  });
}

/** Loads the plugins as a run would. With `hook`, tells them that something has changed. */
async function inspect(hook: string | undefined): Promise<PluginInfo[]> {
  const stop = new AbortController();
  const terminal = new StreamTerminal(processIo(true), stop);
  const { config, plugins } = await loadPlugins(
    foldersOf(process.env, process.platform),
    terminal,
    false,
  );
  const session = new Session(config, terminal, stop.signal, plugins);
  registerWithOclif(session);
  if (hook !== undefined) {
    return config.runHook(hook, {}).then(() => []);
  }

  const checked: PluginInfo[] = [];
  for (const plugin of plugins) {
    const ids = plugin.origin === 'installed' || plugin.origin === 'linked' ? plugin.commands : [];
    let broken: Pick<PluginInfo, 'state' | 'reason'> | undefined;
    for (const id of ids) {
      await session.registry
        .load(id)
        .catch((error: unknown) => (broken ??= { state: 'failed', reason: firstLine(error) }));
    }

    checked.push({ ...plugin, ...broken });
  }

  return checked;
}

async function main([task = '', ...words]: string[]): Promise<void> {
  // For a plugin that waits for something that never comes.
  process.exitCode = 1;
  let result: PluginInfo[] = [];
  if (task === 'inspect') {
    result = await inspect(words[0]);
  } else if (task === 'npm-install') {
    npmInstall(words);
  } else {
    await manage(task, words);
  }

  writeFileSync(3, JSON.stringify(result));
  process.exit(0);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  process.stderr.write(`\nfailed: ${firstLine(error)}\n`, () => process.exit(1));
});
