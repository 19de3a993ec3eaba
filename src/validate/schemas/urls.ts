/** The addresses of schemas. */
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { displayPath } from '../../files/paths.js';
import { withoutSecrets } from '../../text/secrets.js';

export const MAX_SCHEMA_BYTES = 20_000_000;
/** In place of a schema or a catalog: use none. */
export const NO_SCHEMA = 'none';
/** With a number after it, a schema that a plugin makes. */
export const OFFERED = 'stocktake://plugin/';

export function isRemote(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

export function urlOf(location: string, folder: string): string {
  if (/^[a-z][a-z\d+.-]+:/i.test(location) && URL.canParse(location)) {
    return location;
  }

  const [, path = location, fragment = ''] = /^(.*?)(#(?:\/.*)?)$/s.exec(location) ?? [];
  return pathToFileURL(resolve(folder, path)).href + fragment;
}

/** Undefined if it is no `file:` URL, or one that names no path, such as `file://./a.json`. */
export function pathOf(url: string): string | undefined {
  try {
    return fileURLToPath(url);
  } catch {
    return undefined;
  }
}

/** As it may be stored. */
export function withoutCredentials(url: string): string {
  const parsed = new URL(url);
  parsed.username = '';
  parsed.password = '';
  return withoutSecrets(parsed.href);
}

export function displayUrl(url: string): string {
  const path = pathOf(url);
  return path === undefined ? withoutSecrets(url) : displayPath(path, '.') + new URL(url).hash;
}
