/**
 * Finds other programs. Given a bare name, Windows looks in the working folder first, and so does any
 * system whose PATH has an empty or relative entry. That folder may be anyone's.
 */
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join, sep } from 'node:path';
import type { Environment } from './folders.js';

const IS_WINDOWS = sep === '\\';
/** A .cmd or a .bat could only be run through a shell. */
const EXTENSIONS = IS_WINDOWS ? ['.com', '.exe'] : [''];
/** Where the system looks if there is no PATH. */
const DEFAULT_PATH = IS_WINDOWS ? '' : '/usr/bin:/bin';

function isPathVariable(name: string): boolean {
  return (IS_WINDOWS ? name.toUpperCase() : name) === 'PATH';
}

function listSearchFolders(env: Environment): string[] {
  const path = env[Object.keys(env).find(isPathVariable) ?? 'PATH'] ?? DEFAULT_PATH;
  return path
    .split(delimiter)
    .map((folder) => (IS_WINDOWS ? folder.replaceAll('"', '') : folder))
    .filter((folder) => isAbsolute(folder));
}

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
      return false;
    }

    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The absolute path of a program on the PATH, or undefined. The working folder is never searched. */
export function findProgram(name: string, env: Environment): string | undefined {
  return listSearchFolders(env)
    .flatMap((folder) => EXTENSIONS.map((extension) => join(folder, name + extension)))
    .find(isProgram);
}

/** The variables for a program that starts others by name, so that it too passes over the working folder. */
export function withSafeSearch(env: Environment): Environment {
  const others = Object.entries(env).filter(([name]) => !isPathVariable(name));
  return {
    ...Object.fromEntries(others),
    // An empty PATH would itself stand for the working folder.
    PATH: listSearchFolders(env).join(delimiter) || undefined,
    ...(IS_WINDOWS && { NoDefaultCurrentDirectoryInExePath: '1' }),
  };
}
