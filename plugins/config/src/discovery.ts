/** Finds the config files. It runs for every command, so it only looks, and parses nothing. */
import { existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { delimiter, dirname, extname, join, resolve } from 'node:path';
import type { Context, DocumentFormat } from 'stocktake/sdk';
import { isGate, reportLapse } from './lapses.js';

export type FileLayer = 'system' | 'user' | 'project' | 'config';

export interface ConfigFile {
  readonly layer: FileLayer;
  /** Absolute. */
  readonly path: string;
  /** Where the settings are in it: at the top, or under a key of package.json. */
  readonly root: readonly string[];
}

const FORMATS: Readonly<Record<string, DocumentFormat>> = {
  '.toml': 'toml',
  '.yaml': 'yaml',
  '.yml': 'yaml',
  '.json': 'json',
  '.jsonc': 'jsonc',
};
export const EXTENSIONS = Object.keys(FORMATS);

export function formatOf({ path }: ConfigFile): DocumentFormat | undefined {
  return FORMATS[extname(path).toLowerCase()];
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

function isBrokenLink(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined && !existsSync(path);
  } catch {
    return false;
  }
}

function firstIn(
  folder: string,
  stem: string,
  layer: FileLayer,
  context: Context,
): ConfigFile | undefined {
  const candidates = EXTENSIONS.map((extension) => join(folder, stem + extension));
  const [path, other] = candidates.filter(isFile);
  if (path !== undefined && other !== undefined) {
    reportLapse(`${other} is ignored, because ${path} is there too`, 'keep one of them', context);
  }

  const broken = isGate(context) ? candidates.find(isBrokenLink) : undefined;
  if (broken !== undefined) {
    reportLapse(
      `${broken} is a link to a file that is not there`,
      'mend the link, or remove it',
      context,
    );
  }
  return path === undefined ? undefined : { layer, path, root: [] };
}

function hasOurKey(path: string): boolean {
  let text = '';
  try {
    if (isFile(path)) {
      text = readFileSync(path, 'utf8').replace(/^\ufeff/, '');
    }
    return text.includes('"stocktake"') && Object.hasOwn(JSON.parse(text) as object, 'stocktake');
  } catch {
    // If it is broken and seems to hold our settings, the user should hear of it.
    return /"stocktake"\s*:\s*\{/.test(text);
  }
}

export function findProjectFile(context: Context): ConfigFile | undefined {
  for (let folder = context.cwd; ; folder = dirname(folder)) {
    const own = firstIn(folder, 'stocktake.config', 'project', context);
    if (own) {
      return own;
    }

    const path = join(folder, 'package.json');
    if (hasOurKey(path)) {
      return { layer: 'project', path, root: ['stocktake'] };
    }
    if (dirname(folder) === folder) {
      return undefined;
    }
  }
}

export function findUserFile(context: Context): ConfigFile | undefined {
  return firstIn(context.host.folders.config, 'config', 'user', context);
}

function findSystemFile(context: Context): ConfigFile | undefined {
  const { STOCKTAKE_SYSTEM_CONFIG_DIR: own, XDG_CONFIG_DIRS, ProgramData } = context.env;
  const bases = ProgramData
    ? [ProgramData]
    : [...(XDG_CONFIG_DIRS || '/etc/xdg').split(delimiter).filter(Boolean), '/etc'];
  const folders = own ? [resolve(own)] : bases.map((base) => resolve(base, 'stocktake'));
  return folders.reduce<ConfigFile | undefined>(
    (found, folder) => found ?? firstIn(folder, 'config', 'system', context),
    undefined,
  );
}

/** What `--config` names, lowest first. The flag's own value is only the last. */
function namedPaths(context: Context): string[] {
  const { values, host } = context;
  if (typeof values.config !== 'string') {
    return [];
  }

  const earlier = context.typed('config').slice(0, -1);
  const expand = (path: string): string => path.replace(/^~(?=[\\/])/, () => host.folders.home);
  return [...earlier.map(expand), values.config];
}

export function namedFiles(context: Context): ConfigFile[] {
  return namedPaths(context).map((named) => {
    const path = resolve(context.cwd, named);
    return { layer: 'config', path, root: /[\\/]package\.json$/.test(path) ? ['stocktake'] : [] };
  });
}

export function isStdin({ layer, path }: ConfigFile, context: Context): boolean {
  return (
    layer === 'config' && path === resolve(context.cwd, '-') && namedPaths(context).includes('-')
  );
}

/** Lowest first. */
export function findFiles(context: Context): ConfigFile[] {
  if (context.values['no-config'] === true) {
    return [];
  }

  const files = [
    findSystemFile(context),
    findUserFile(context),
    findProjectFile(context),
    ...namedFiles(context),
  ].filter((file) => file !== undefined);
  return files.filter(
    ({ path }, index) => files.findLastIndex((other) => other.path === path) === index,
  );
}
