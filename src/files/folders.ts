/** Where Stocktake keeps things: the folders that oclif chooses, found without loading it. */
import { homedir } from 'node:os';
import { join } from 'node:path';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Folders {
  readonly home: string;
  /** Settings that the user writes. */
  readonly config: string;
  /** Installed plugins. */
  readonly data: string;
  /** What can be lost at the cost of time only. */
  readonly cache: string;
}

/** Not the temporary folder, where anyone could leave a plugin for us to load. */
export const NO_HOME = '/nonexistent';

export function homeOf(env: Environment): string {
  try {
    return env.HOME || homedir() || NO_HOME;
  } catch {
    // A user who is not in the password file, as in many containers.
    return NO_HOME;
  }
}

export function foldersOf(env: Environment, platform: NodeJS.Platform): Folders {
  const home = homeOf(env);
  const standard = (kind: string, usual: string): string => {
    const local = platform === 'win32' ? env.LOCALAPPDATA : undefined;
    return join(env[`XDG_${kind}_HOME`] || local || join(home, usual), 'stocktake');
  };

  const macCache = platform === 'darwin' && join(home, 'Library', 'Caches', 'stocktake');
  return {
    home,
    config: env.STOCKTAKE_CONFIG_DIR || standard('CONFIG', '.config'),
    data: env.STOCKTAKE_DATA_DIR || standard('DATA', '.local/share'),
    cache: env.STOCKTAKE_CACHE_DIR || macCache || standard('CACHE', '.cache'),
  };
}
