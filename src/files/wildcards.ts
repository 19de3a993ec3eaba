/** What a Unix shell does with `*` and `?` in a path, for cmd and PowerShell, which leave that to the program. */
import { existsSync, readdirSync } from 'node:fs';

function namesMatching(folder: string, pattern: string): string[] {
  const source = pattern
    .replace(/[$()+.[\]^{|}]/g, '\\$&')
    .replace(/\*+/g, '.*')
    .replaceAll('?', '.');
  const matcher = new RegExp(`^${source}$`, 'isu');
  try {
    return readdirSync(folder || '.')
      .filter((name) => matcher.test(name) && (pattern.startsWith('.') || !name.startsWith('.')))
      .sort();
  } catch {
    return [];
  }
}

/** A word that matches nothing stays as it is. No name on Windows can hold these two characters. */
export function expandWildcards(word: string): string[] {
  const [, start = '', rest = ''] = /^(\\\\\?\\|[a-z]:|)(.*)$/is.exec(word) ?? [];
  if (!/[*?]/.test(rest)) {
    return [word];
  }

  let paths = [start];
  for (const part of rest.split(/([\\/])/)) {
    paths = /[*?]/.test(part)
      ? paths.flatMap((folder) => namesMatching(folder, part).map((name) => folder + name))
      : paths.map((path) => path + part);
  }

  const found = paths.filter((path) => existsSync(path));
  return found.length > 0 ? found : [word];
}
