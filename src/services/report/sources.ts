/** Opens what a user names as a source: a file, stdin, or a folder to scan on the spot. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError, codeOf, ioError, messageOf } from '../../errors.js';
import type { Sources } from '../../report/build-report.js';
import { globBase, patternsOf } from '../../files/glob-patterns.js';
import { outermost, realPathAt } from '../../scan/operands.js';
import type { Context } from '../../sdk/context.js';
import { inputFile } from '../../sdk/parameters/file-types.js';
import type { Progress } from '../../sdk/terminal.js';
import { observed } from '../../snapshot/entry.js';
import { namesFor } from '../../snapshot/merge.js';
import { isInventory, readSource, type Source } from '../../snapshot/source.js';
import { quote } from '../../text/escape.js';
import { counted } from '../../text/quantities.js';
import { shellWord } from '../../text/shell.js';
import { liveInventories, liveInventoryOfList, type LiveOptions } from '../scan/live-inventory.js';
import { filtered, type Patterns } from './stored-filters.js';

export function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch (error) {
    throw ioError(`read ${quote(path)}`, error);
  }
}

export function openStored(path: string, context: Context): Promise<Source> {
  return readSource(inputFile(path, context).chunks(), path === '-' ? 'stdin' : path);
}

/**
 * Reads only the start, and opens the file again when its entries are wanted. Otherwise a fleet of
 * a thousand snapshots would need a thousand open files.
 */
async function openLater(path: string, context: Context): Promise<Source> {
  const chunks = inputFile(path, context).chunks()[Symbol.asyncIterator]();
  const first = await readSource({ [Symbol.asyncIterator]: () => chunks }, path);
  await chunks.return?.();
  if (!isInventory(first)) return first;
  let current = first;
  async function* entries(): typeof current.entries {
    const again = await openStored(path, context);
    if (isInventory(again)) yield* (current = again).entries;
  }
  return {
    origin: first.origin,
    holds: first.holds,
    entries: entries(),
    ending: () => current.ending(),
  };
}

const MAX_OPEN_AT_ONCE = 8;

interface Opened {
  readonly path: string;
  /** What the report calls it. */
  readonly name: string;
  /** Undefined for a folder. */
  readonly stored: Source | undefined;
}

function foldersOf({ path, stored }: Opened): string[] {
  return stored ? [stored.origin.absolute ?? stored.origin.root, stored.origin.root] : [path];
}

/**
 * What the globs mean for a source. In `report new --against old --exclude new/dist`, the
 * glob must leave `dist` out of both, or it would seem to be gone.
 */
function patternsFor(
  source: Opened,
  sides: readonly Opened[][],
  { exclude = [], include = [] }: LiveOptions,
): Patterns {
  if (exclude.length + include.length === 0) return { exclude, include };
  const isOneEach = sides.every(({ length }) => length === 1);
  const counterparts = sides.flat().filter(({ name }) => isOneEach || name === source.name);
  const base = globBase(...counterparts.flatMap(foldersOf));
  return {
    exclude: patternsOf(exclude, base, 'exclude'),
    include: patternsOf(include, base, 'contents'),
  };
}

/** A folder that lies in another is counted there. */
function withoutNestedFolders(paths: readonly string[]): string[] {
  const folders = paths.flatMap((path, index) =>
    isFolder(path)
      ? [{ index, real: realPathAt(path), isFolder: true, device: statSync(path).dev }]
      : [],
  );
  const kept = new Set(outermost(folders));
  const dropped = new Set(folders.filter((folder) => !kept.has(folder)).map(({ index }) => index));
  return paths.filter((_, index) => !dropped.has(index));
}

/** `report *` is how du would be used. */
function meantForScan(error: unknown, sources: readonly string[], path: string): unknown {
  if (!sources.includes(path)) return error;
  const typed = sources.map(shellWord).join(' ');
  const command =
    typed.length < 60 ? `run: stocktake scan ${typed}` : 'give the same paths to "stocktake scan"';
  return new UsageError(messageOf(error), {
    code: 'foreign_source',
    hint: `"report" reads folders, snapshots, summaries and ncdu exports; to count other files, ${command}`,
  });
}

/** One list of sources for each list of paths. */
export async function openSources(
  groups: readonly (readonly string[])[],
  scan: LiveOptions,
  context: Context,
  progress: Progress,
): Promise<Sources[]> {
  const all = groups.flat();
  if (all.filter((path) => path === '-').length > 1) {
    throw new UsageError('"-" is named twice, but stdin can be read only once', {
      hint: 'save it to a file first',
    });
  }
  const open = async (path: string): Promise<Source | undefined> => {
    if (isFolder(path)) return undefined;
    const canWait =
      all.length > MAX_OPEN_AT_ONCE &&
      path !== '-' &&
      statSync(path, { throwIfNoEntry: false })?.isFile();
    return (canWait ? openLater : openStored)(path, context).catch((error: unknown) => {
      throw codeOf(error) === 'foreign_source' && path !== '-'
        ? meantForScan(error, groups[0] ?? [], path)
        : error;
    });
  };
  const sides: Opened[][] = [];
  for (const paths of groups.map(withoutNestedFolders)) {
    const names = namesFor(
      paths.map((path) =>
        path === '-' ? 'stdin' : /(^|[\\/])\.\.?[\\/]?$/.test(path) ? resolve(path) : path,
      ),
    );
    const side: Opened[] = [];
    for (const [index, path] of paths.entries())
      side.push({ path, name: names[index] ?? '', stored: await open(path) });
    sides.push(side);
  }

  // A folder that is compared with a snapshot is scanned as that was, so that like meets like.
  const [earlier] =
    sides.length > 1
      ? sides.flat().flatMap(({ stored }) => (stored?.origin.filters ? [stored.origin] : []))
      : [];
  const { exclude = [], include = [], followLinks, ...switches } = earlier?.filters ?? {};
  // A snapshot may have come with a project, and must not lead the scan out of it.
  if (followLinks && !scan.followLinks && sides.flat().some(({ stored }) => !stored))
    context.terminal.warn(
      'the snapshot was taken with --follow-links',
      'add it, or what links lead to will seem to be gone',
    );
  const alike = {
    ...scan,
    ...Object.fromEntries(Object.entries(switches).filter(([, isOn]) => isOn)),
  };
  let count = 0;
  const watched = (source: Source): Source =>
    isInventory(source)
      ? observed(source, (batch) => {
          count += batch.length;
          progress.update(() => counted(count, 'entry', 'entries'));
        })
      : source;

  return sides.map((side) => {
    const folders = side.filter(({ stored }) => !stored).map(({ path }) => path);
    // In a snapshot of several paths, entries are named from the working folder.
    if (earlier?.paths && folders.length === side.length) {
      const globs = {
        exclude: [...exclude, ...(scan.exclude ?? [])],
        include: scan.include?.length ? scan.include : include,
      };
      return [
        ['', liveInventoryOfList(folders, { ...alike, ...globs }, context, progress)] as const,
      ];
    }
    const patterns = new Map(side.map((source) => [source.path, patternsFor(source, sides, scan)]));
    const options: LiveOptions = {
      ...alike,
      exclude: [],
      include: [],
      patternsFor(path) {
        const own = patterns.get(path);
        return {
          exclude: [...exclude, ...(own?.exclude ?? [])],
          include: own?.include.length ? own.include : include,
        };
      },
    };
    const live = liveInventories(folders, options, context, progress);
    return side.flatMap(({ path, name, stored }) => {
      const source = stored
        ? watched(filtered(stored, path, patternsFor({ path, name, stored }, sides, scan), context))
        : live.shift();
      return source ? [[name, source] as const] : [];
    });
  });
}
