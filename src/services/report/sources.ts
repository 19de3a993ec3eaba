/** Opens what a user names as a source: a file, stdin, or a folder to scan on the spot. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError, ioError } from '../../errors.js';
import type { Sources } from '../../report/build-report.js';
import { globMatcher } from '../../files/glob.js';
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
function filtered(source: Source, path: string, scan: LiveOptions, context: Context): Source {
  const { filters } = source.origin;
  const honoured = isInventory(source)
    ? { lines: source.holds.lines, duplicates: source.holds.digests, exclude: true }
    : { lines: source.language, duplicates: source.duplicates, exclude: false };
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
  if (!isInventory(source) || !scan.exclude?.length) return source;
  const exclude = [...new Set([...(filters?.exclude ?? []), ...scan.exclude])];
  const kept = narrow(source, { isExcluded: globMatcher(scan.exclude) });
  return { ...kept, origin: { ...kept.origin, filters: filters && { ...filters, exclude } } };
}

const MAX_OPEN_AT_ONCE = 8;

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
  const stored: (Source | undefined)[] = [];
  for (const path of all) {
    const canWait =
      all.length > MAX_OPEN_AT_ONCE &&
      path !== '-' &&
      statSync(path, { throwIfNoEntry: false })?.isFile();
    stored.push(
      isFolder(path) ? undefined : await (canWait ? openLater : openStored)(path, context),
    );
  }

  // A folder that is compared with a snapshot is scanned as that was, so that like meets like.
  const earlier =
    groups.length > 1 ? stored.find((source) => source?.origin.filters)?.origin.filters : undefined;
  const inherited = {
    exclude: [...new Set([...(earlier?.exclude ?? []), ...(scan.exclude ?? [])])],
    gitignore: earlier?.gitignore === true || scan.gitignore,
    oneFileSystem: earlier?.oneFileSystem === true || scan.oneFileSystem,
  };
  let count = 0;
  const watched = (source: Source): Source =>
    isInventory(source)
      ? observed(source, (batch) => {
          count += batch.length;
          progress.update(() => counted(count, 'entry', 'entries'));
        })
      : source;

  return groups.map((paths) => {
    const names = namesFor(
      paths.map((path) =>
        path === '-' ? 'stdin' : /(^|[\\/])\.\.?[\\/]?$/.test(path) ? resolve(path) : path,
      ),
    );
    const opened = stored.splice(0, paths.length);
    const folders = paths.filter((_, index) => !opened[index]);
    const live = liveInventories(folders, { ...scan, ...inherited }, context, progress);
    return opened.flatMap((source, index) => {
      const ready = source
        ? watched(filtered(source, paths[index] ?? '', scan, context))
        : live.shift();
      return ready ? [[names[index] ?? '', ready] as const] : [];
    });
  });
}
