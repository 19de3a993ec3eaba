/** Completes a path. Doing it here keeps the shells' scripts thin, and alike. */
import { readdirSync, statSync, type Dirent } from 'node:fs';
import type { ParameterInfo } from 'stocktake/sdk';
import type { Candidate } from './protocol.js';

function isFolder(entry: Dirent, place: string): boolean {
  try {
    return entry.isSymbolicLink()
      ? statSync(place + entry.name).isDirectory()
      : entry.isDirectory();
  } catch {
    return false;
  }
}

function entriesIn(place: string): Dirent[] {
  try {
    return readdirSync(place || '.', { withFileTypes: true });
  } catch {
    return [];
  }
}

export function pathCandidates(
  partial: string,
  { kind, extensions = [] }: NonNullable<ParameterInfo['paths']>,
  home: string,
): Candidate[] {
  if (partial === '~' || /(^|\/)\.\.$/.test(partial)) {
    return [{ value: `${partial}/` }];
  }

  const [, folder = '', start = ''] =
    (process.platform === 'win32' ? /^(.*[\\/])?(.*)$/s : /^(.*\/)?(.*)$/s).exec(partial) ?? [];
  const place = folder.replace(/^~(?=[\\/])/, () => home);
  const entries = entriesIn(place).filter(
    ({ name }) => name.startsWith(start) && (start !== '' || !name.startsWith('.')),
  );
  const names = entries.map((entry) => entry.name + (isFolder(entry, place) ? '/' : ''));
  const usual = names.filter(
    (name) =>
      name.endsWith('/') ||
      (kind !== 'folder' &&
        (extensions.length === 0 ||
          extensions.some((extension) => name.toLowerCase().endsWith(extension)))),
  );
  // The extensions only guide: where nothing has one, any file will do.
  const offered = usual.length > 0 || kind === 'folder' ? usual : names;
  // A name that starts with a dash would be taken for a flag.
  return offered.sort().map((name) => ({
    value: (folder === '' && start === '' && /^[-~]/.test(name) ? './' : folder) + name,
  }));
}
