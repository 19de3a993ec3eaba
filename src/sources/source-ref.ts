/** What a user has named as a source, before it is opened. */
import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { StocktakeError } from '../errors.js';
import { outermost, realPathAt } from '../scan/operands.js';
import type { Host } from '../sdk/context.js';
import { namesFor } from '../snapshot/merge.js';
import { quote } from '../text/escape.js';
import { listOf } from '../text/suggest.js';
import { providedAs, type Provided } from './source-type.js';
import { isFolder } from './stored.js';

export interface SourceRef {
  /** As it would be typed. */
  readonly path: string;
  /** What the report calls it. */
  readonly name: string;
  readonly kind: 'folder' | 'file' | 'saved' | 'provided';
  readonly provided?: Provided | undefined;
  /** For a provided or saved source: the folder whose past it is. */
  readonly folder?: string | undefined;
  /** What a pipe held, for a source that is read more than once. */
  readonly bytes?: Buffer | undefined;
}

/** A folder that lies in another is counted there. */
function withoutNestedFolders<Ref extends Omit<SourceRef, 'name'>>(refs: readonly Ref[]): Ref[] {
  const folders = refs.flatMap((ref) =>
    ref.kind === 'folder'
      ? [{ ref, real: realPathAt(ref.path), isFolder: true, device: statSync(ref.path).dev }]
      : [],
  );
  const kept = new Set(outermost(folders).map(({ ref }) => ref));
  return refs.filter((ref) => ref.kind !== 'folder' || kept.has(ref));
}

async function requireKnownPrefix(path: string, host: Host): Promise<void> {
  const [prefix] = /^[a-z][a-z\d-]+:/.exec(path) ?? [];
  if (prefix === undefined || existsSync(path)) {
    return;
  }

  const known = (await host.sources()).map((provider) => quote(`${provider.prefix}:`));
  throw new StocktakeError(
    `cannot read ${quote(path)}: no such file or folder, and no plugin provides ${quote(prefix)}`,
    { code: 'not_found', hint: `name a path, or a source that starts with ${listOf(known)}` },
  );
}

async function identify(path: string, host: Host): Promise<Omit<SourceRef, 'name'>> {
  const provided = await providedAs(path, host);
  if (provided) {
    return { path, provided, kind: 'provided' };
  }

  await requireKnownPrefix(path, host);
  return { path, kind: isFolder(path) ? 'folder' : 'file' };
}

/** A path whose last parts can name the source in a report. */
function pathToNameBy({ path, provided }: Omit<SourceRef, 'name'>): string {
  if (provided) {
    return path.replaceAll('/', ':');
  }
  if (path === '-') {
    return 'stdin';
  }

  const endsInDots = /(^|[\\/])\.\.?[\\/]?$/.test(path);
  return endsInDots ? resolve(path) : path;
}

/** Finds out what kind of source each path is, and gives each a name that no other has. */
export async function resolveSources(paths: readonly string[], host: Host): Promise<SourceRef[]> {
  const all: Omit<SourceRef, 'name'>[] = [];
  for (const path of paths) {
    all.push(await identify(path, host));
  }

  const refs = withoutNestedFolders(all);
  const names = namesFor(refs.map(pathToNameBy));
  return refs.map((ref, index) => ({ ...ref, name: names[index] ?? '' }));
}

/** A provided source stands for the past of the folders that it is compared with, each under its name. */
export function beside(refs: readonly SourceRef[], others: readonly SourceRef[]): SourceRef[] {
  const folders = others.filter(({ kind }) => kind === 'folder');
  const [only, second] = refs;
  if (only?.provided && !second && folders.length > 0 && folders.length === others.length) {
    return folders.map(({ path, name }) => ({ ...only, name, folder: path }));
  }
  return refs.map((ref) => (ref.provided ? { ...ref, folder: folders[0]?.path } : ref));
}
