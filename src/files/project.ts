/** Where a project begins and ends. */
import { existsSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { systemPath } from '../text/names.js';
import { isInside, realPathOf } from './paths.js';

/** The top of the nearest repository at or above an absolute path. */
export function repositoryAround(folder: string): string | undefined {
  if (existsSync(systemPath(join(folder, '.git')))) {
    return folder;
  }
  return dirname(folder) === folder ? undefined : repositoryAround(dirname(folder));
}

/**
 * Whether `path`, as the project's `file` writes it, leads to somewhere inside the repository that holds
 * that file, or else inside the file's folder. Links are followed.
 */
export function isInProject(path: string, file: string): boolean {
  if (path === '-' || /^~($|[\\/])/.test(path)) {
    return false;
  }

  const folder = dirname(resolve(file));
  const project = realPathOf(repositoryAround(folder) ?? folder);
  // The system takes "link/.." for the parent of the link's target, and `resolve` does not.
  const readings = [resolve(folder, path), isAbsolute(path) ? path : folder + sep + path];
  return readings.every((reading) => isInside(realPathOf(reading), project));
}
