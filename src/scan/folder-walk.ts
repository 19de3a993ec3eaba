/** The entries of one folder: its walk, and what only the main thread can add to that. */
import { statSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { globBase, patternsOf, withoutRepeats } from '../files/glob-patterns.js';
import { asIgnoreFile } from '../files/glob.js';
import { asFolder, withSlashes } from '../files/paths.js';
import { ROOT, plainFilters, type Entry, type ScanFilters } from '../snapshot/entry.js';
import { systemPath } from '../text/names.js';
import type { VisitedPaths } from './visited-paths.js';
import type { SharedCache } from './cache/records.js';
import { createEntry, leftOutAt } from './create-entry.js';
import type { LinkTarget } from './follow-link.js';
import { enterScope, inheritedScope } from './gitignore.js';
import type { LanguageIndex } from './lines/language-of.js';
import type * as lineCounting from './lines/with-lines.js';
import type { Mounts } from './mounts.js';
import type { ScanOptions } from './options.js';
import { walkTree } from './walk-tree.js';
import { openFolder, startAt, type FolderWalk, type WalkOptions } from './walk.js';
import type { WorkerPool } from './worker-pool.js';

/** What the folders of one scan share. */
export interface ScanRun {
  readonly scanOptions: ScanOptions;
  readonly mounts: Mounts;
  readonly pool: WorkerPool;
  readonly cache: SharedCache | undefined;
  /** Present if links are followed. */
  readonly visitedPaths: VisitedPaths | undefined;
}

let loadedLanguages: Promise<LanguageIndex> | undefined;

export async function loadLanguages({
  lines,
}: Pick<ScanOptions, 'lines'>): Promise<LanguageIndex | undefined> {
  if (!lines) {
    return undefined;
  }
  return (loadedLanguages ??= import('./lines/linguist.js').then(({ languageIndex }) =>
    languageIndex(),
  ));
}

/** With the globs as plain patterns from the folder at `path`. */
export function resolveFilters(path: string, scanOptions: ScanOptions): ScanFilters {
  const { exclude = [], include = [], patternsFor } = scanOptions;
  const given = patternsFor?.(path);
  const base = globBase(path);
  return plainFilters({
    ...scanOptions,
    exclude: withoutRepeats([...(given?.exclude ?? []), ...patternsOf(exclude, base, 'exclude')]),
    include: withoutRepeats([...(given?.include ?? []), ...patternsOf(include, base, 'contents')]),
  });
}

/** Throws if the folder cannot be listed. `real` is its absolute path, with links followed. */
export function beginWalk(
  path: string,
  real: string,
  { scanOptions, mounts }: ScanRun,
): FolderWalk {
  const stats = statSync(systemPath(path));
  const { exclude = [], include = [] } = resolveFilters(path, scanOptions);
  const {
    oneFileSystem,
    excludeCaches,
    followLinks,
    duplicates,
    omit = [],
    only = '',
  } = scanOptions;
  // The system looks up every part of every path, so the shorter spelling is the faster. But
  // ".." after a link means one thing to the system and another to path.join.
  const folder = path.length < real.length && !path.includes('..') ? asFolder(path) : real;
  const options: WalkOptions = {
    ...mounts,
    oneFileSystem,
    excludeCaches,
    followLinks,
    duplicates,
    base: folder.endsWith(sep) ? folder : folder + sep,
    real,
    device: stats.dev,
    exclude: asIgnoreFile(exclude),
    include: asIgnoreFile(include),
    omit: new Set(omit.map((file) => withSlashes(relative(real, file)))),
    only,
    lines: undefined,
  };

  const root = createEntry(ROOT, stats, real, mounts.watched);
  return { options, start: startAt(root, openFolder(options, root, '', undefined)) };
}

/** Adds the rules of `gitignore` to a walk that has just begun. It is a step of its own because it waits for git. */
export async function withIgnoreRules(
  walk: FolderWalk,
  scanOptions: ScanOptions,
): Promise<FolderWalk> {
  if (!scanOptions.gitignore) {
    return walk;
  }

  const { options, start } = walk;
  const inherited = await inheritedScope(options.real, scanOptions, scanOptions.evenIfIgnored);
  const git = enterScope(inherited, options.base);
  return { options, start: { ...start, rest: start.rest.map((root) => ({ ...root, git })) } };
}

/** Does for a batch what no thread may: follows its links in order, and counts the lines of its largest files. */
async function* finishBatch(
  batch: readonly Entry[],
  options: WalkOptions,
  run: ScanRun,
  counting: typeof lineCounting | undefined,
): AsyncGenerator<Entry[]> {
  const { scanOptions, visitedPaths } = run;
  const done: Entry[] = [];
  for (const entry of batch) {
    const found: LinkTarget =
      visitedPaths && entry.type === 'symlink'
        ? await (
            await import('./follow-link.js')
          ).followLink(entry, options, visitedPaths, scanOptions)
        : { kind: 'entry', entry };

    if (found.kind === 'folder') {
      yield done.splice(0);
      yield* walkFolder(found.walk, run);
    } else if (found.kind === 'left out') {
      done.push(...(options.duplicates ? [leftOutAt(entry.path)] : []));
    } else if (options.lines && counting?.isLarge(found.entry)) {
      done.push(await counting.withLinesOfLarge(options.lines, found.entry, scanOptions.signal));
    } else {
      done.push(found.entry);
    }
  }
  yield done;
}

export async function* walkFolder(walk: FolderWalk, run: ScanRun): AsyncGenerator<Entry[]> {
  const { scanOptions, pool, visitedPaths, cache } = run;
  const languages = await loadLanguages(scanOptions);
  const lines = languages && { languages, root: walk.options.real, cache };
  const options = { ...walk.options, lines };
  const counting = lines && (await import('./lines/with-lines.js'));

  for await (const batch of walkTree(
    { ...walk, options },
    pool,
    scanOptions,
    counting?.withLines,
  )) {
    if (lines || visitedPaths) {
      yield* finishBatch(batch, options, run, counting);
    } else {
      yield batch;
    }
  }
}
