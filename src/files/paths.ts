/** Where paths lead, and how they are shown to the user. */
import { readlinkSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';

const MAX_LINKS = 40;

export function withSlashes(path: string): string {
  return path.replaceAll(sep, '/');
}

/** `path` as it is best shown to someone in `cwd`: relative if it is inside, or else as it is. */
export function displayPath(path: string, cwd: string): string {
  return isInside(path, cwd) ? withSlashes(relative(cwd, path)) || '.' : path;
}

/** On Windows, `C:` is the working folder of that drive, and a separator after it would make it the root. */
export function asFolder(path: string): string {
  return sep === '\\' && /^[a-z]:$/i.test(path) ? `${path}.` : path;
}

/** What goes before the path of an entry, to show it below its folder as the user typed that. */
export function displayPrefix(folder: string): string {
  return `${withSlashes(asFolder(folder)).replace(/\/+$/, '')}/`.replace(/^(\.\/)+/, '');
}

export function isInside(path: string, folder: string): boolean {
  const near = relative(folder, path);
  // Between the drives of Windows, no path is relative.
  return near.split(sep)[0] !== '..' && !isAbsolute(near);
}

/** With links followed, though the last parts of `path`, or of a link's target, need not exist. */
export function realPathOf(path: string, hops = 0): string {
  try {
    return realpathSync.native(path);
  } catch {
    const absolute = resolve(path);
    if (dirname(absolute) === absolute || hops > MAX_LINKS) {
      return absolute;
    }

    const folder = realPathOf(dirname(absolute), hops);
    try {
      return realPathOf(resolve(folder, readlinkSync(absolute)), hops + 1);
    } catch {
      return join(folder, basename(absolute));
    }
  }
}

/** False too if it cannot be looked at. */
export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
