/** Opens what a user names as a source: a file, stdin, or a folder to scan on the spot. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError, ioError } from '../../errors.js';
import type { Sources } from '../../report/build-report.js';
import { globBase, patternsOf, withoutRepeats } from '../../files/glob-patterns.js';
import { patternMatcher } from '../../files/glob.js';
import type { Context } from '../../sdk/context.js';
import { inputFile } from '../../sdk/parameters/file-types.js';
import type { Progress } from '../../sdk/terminal.js';
import { observed } from '../../snapshot/entry.js';
import { namesFor } from '../../snapshot/merge.js';
import { narrow } from '../../snapshot/narrow.js';
import { isInventory, readSource, type Source } from '../../snapshot/source.js';
import { quote } from '../../text/escape.js';
import { counted } from '../../text/quantities.js';
import { liveInventories, type LiveOptions } from '../scan/live-inventory.js';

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

/** Of the flags that are meant for a scan, only --exclude can be applied afterwards. */
function filtered(
  source: Source,
  path: string,
  patterns: readonly string[],
  context: Context,
): Source {
  const { filters } = source.origin;
  const honoured = isInventory(source)
    ? { lines: source.holds.lines, duplicates: source.holds.digests, exclude: true }
    : { lines: source.views.language, duplicates: source.views.duplicates, exclude: false };
  const flags = {
    ...honoured,
    gitignore: filters?.gitignore,
    'one-file-system': filters?.oneFileSystem,
  };
  for (const [flag, isHonoured] of Object.entries(flags)) {
    const isAsked = context.source(flag)?.kind === 'flag' && context.values[flag] !== false;
    if (isAsked && !isHonoured)
      context.terminal.warn(`--${flag} has no effect on ${quote(path)}, which is already scanned`);
  }
  if (!isInventory(source) || patterns.length === 0) return source;
  const exclude = withoutRepeats([...(filters?.exclude ?? []), ...patterns]);
  const kept = narrow(source, { isExcluded: patternMatcher(patterns) });
  return { ...kept, origin: { ...kept.origin, filters: filters && { ...filters, exclude } } };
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
 * What `--exclude` leaves out of a source. In `report new --against old --exclude new/dist`, the
 * glob must leave `dist` out of both, or it would seem to be gone.
 */
function excludedFrom(
  source: Opened,
  sides: readonly Opened[][],
  globs: readonly string[],
): string[] {
  if (globs.length === 0) return [];
  const isOneEach = sides.every(({ length }) => length === 1);
  const counterparts = sides.flat().filter(({ name }) => isOneEach || name === source.name);
  return patternsOf(globs, globBase(...counterparts.flatMap(foldersOf)), 'exclude');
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
    return (canWait ? openLater : openStored)(path, context);
  };
  const sides: Opened[][] = [];
  for (const paths of groups) {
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
    sides.length > 1 ? sides.flat().flatMap(({ stored }) => stored?.origin.filters ?? []) : [];
  let count = 0;
  const watched = (source: Source): Source =>
    isInventory(source)
      ? observed(source, (batch) => {
          count += batch.length;
          progress.update(() => counted(count, 'entry', 'entries'));
        })
      : source;

  return sides.map((side) => {
    const patterns = new Map(
      side.map((source) => [source.path, excludedFrom(source, sides, scan.exclude ?? [])]),
    );
    const options: LiveOptions = {
      ...scan,
      exclude: [],
      patternsFor: (path) => [...(earlier?.exclude ?? []), ...(patterns.get(path) ?? [])],
      gitignore: earlier?.gitignore === true || scan.gitignore,
      oneFileSystem: earlier?.oneFileSystem === true || scan.oneFileSystem,
    };
    const folders = side.filter(({ stored }) => !stored).map(({ path }) => path);
    const live = liveInventories(folders, options, context, progress);
    return side.flatMap(({ path, name, stored }) => {
      const source = stored
        ? watched(filtered(stored, path, patterns.get(path) ?? [], context))
        : live.shift();
      return source ? [[name, source] as const] : [];
    });
  });
}
