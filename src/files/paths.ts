/** How paths are shown to the user. */
import { isAbsolute, relative, sep } from 'node:path';

export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

/** `path` as it is best shown to someone in `cwd`: relative if it is inside, or else as it is. */
export function displayPath(path: string, cwd: string): string {
  const near = relative(cwd, path);
  // Between the drives of Windows, no path is relative.
  return near.split(sep)[0] === '..' || isAbsolute(near) ? path : withSlashes(near) || '.';
}

/** What goes before the path of an entry, to show it below its folder as the user typed that. */
export function displayPrefix(folder: string): string {
  return `${withSlashes(folder).replace(/\/+$/, '')}/`.replace(/^(\.\/)+/, '');
}
