/** Starts the installer process, and turns its failure into one line. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { StocktakeError } from '../../../errors.js';
import { withSafeSearch } from '../../../files/programs.js';
import { HOST_ROOT } from '../discover.js';
import { hostIn, isHostLinked } from '../sdk-link.js';
import type { Context, PluginInfo } from '../../../sdk/context.js';

/** npm says what went wrong in the middle of much else. */
function causeIn(output: string): string {
  const lines = output.split('\n').map((line) => line.trim());
  const errors = lines.flatMap(
    (line) =>
      /^npm (?:error|ERR!) (?!code|path|errno|syscall|A complete log)(.+)/.exec(line)?.[1] ?? [],
  );
  const own = lines.findLast((line) => line.startsWith('failed: '))?.slice('failed: '.length);
  return errors.slice(0, 3).join('; ') || (own ?? 'the process that was doing it stopped');
}

/** `attempt` completes "cannot ...". */
export async function runInstaller(
  words: readonly string[],
  dataFolder: string,
  attempt: string,
  context: Context,
): Promise<PluginInfo[]> {
  const { env, signal, terminal } = context;
  // Under "npm run", these would tie the inner npm to the outer one's project.
  const inherited = Object.entries(withSafeSearch(env)).filter(
    ([name]) => !/^npm_config_(global|location|local_prefix|dry_run|json|workspaces?)$/i.test(name),
  );
  const child = spawn(process.execPath, [join(HOST_ROOT, 'dist', 'installer.cjs'), ...words], {
    env: {
      ...Object.fromEntries(inherited),
      STOCKTAKE_DATA_DIR: dataFolder,
      STOCKTAKE_ROOT: HOST_ROOT,
      NO_COLOR: '1',
      // Where we could not link the host, npm could not either.
      ...(existsSync(hostIn(dataFolder)) &&
        !isHostLinked(dataFolder) && { npm_config_install_links: 'true' }),
    },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    signal,
  });
  let [output, answer] = ['', ''];
  for (const stream of [child.stdout, child.stderr]) {
    stream?.on('data', (chunk: Buffer) => (output += stripVTControlCharacters(chunk.toString())));
  }

  child.stdio[3]?.on('data', (chunk: Buffer) => (answer += chunk.toString()));
  const [code] = (await once(child, 'close')) as [number | null];
  for (const line of output.split('\n').filter(Boolean)) {
    terminal.debug(line);
  }

  if (code === 0 && answer) {
    return JSON.parse(answer) as PluginInfo[];
  }
  throw new StocktakeError(`cannot ${attempt}: ${causeIn(output)}`, {
    code: 'plugin_failed',
    hint: "nothing was changed; --verbose shows all of npm's output",
  });
}
