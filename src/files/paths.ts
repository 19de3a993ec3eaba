import { isAbsolute, relative, sep } from 'node:path';

/** `path` as it is best shown to someone in `folder`: relative if it is inside, or else as it is. */
export function displayPath(folder: string, path: string): string {
  const near = relative(folder, path);
  // Between the drives of Windows, no path is relative.
  return near.split(sep)[0] === '..' || isAbsolute(near) ? path : near.replaceAll(sep, '/');
}
