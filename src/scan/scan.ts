/** Takes the inventory of a folder. */
import { realpathSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { relative, sep } from 'node:path';
import { UsageError, ioError } from '../errors.js';
import { ROOT, isFile, type Entry, type Inventory, type ScanFilters } from '../snapshot/entry.js';
import { InodeSet } from '../snapshot/inode-set.js';
import { quote } from '../text/escape.js';
import type { Progress } from './digests/round.js';
import { inheritedScope } from './gitignore.js';
import { globBase, patternsOf, withoutRepeats } from '../files/glob-patterns.js';
import { asIgnoreFile } from '../files/glob.js';
import { withSlashes } from '../files/paths.js';
import type { Environment } from '../files/folders.js';
import { isLarge, withLinesOfLarge } from './lines/with-lines.js';
import { WorkerPool, type Threading } from './worker-pool.js';
import { walkTree } from './walk-tree.js';
import { entryOf, openFolder, type WalkOptions, type Walked } from './walk.js';

export interface ScanProgress {
  readonly files: number;
  readonly bytes: number;
  /** The latest entry. */
  readonly path: string;
  /** Present once the walk is over and files are being compared. `bytes` then counts those read. */
  readonly compared?: { readonly done: number; readonly total: number };
}

export interface ScanOptions extends ScanFilters {
  /** Stop after this many files. */
  readonly maxFiles?: number;
  /** Count code, comment and blank lines. */
  readonly lines?: boolean;
  /** Give a digest to each file that has a duplicate. */
  readonly duplicates?: boolean;
  /** Threads, counting the calling one. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: ScanProgress) => void;
}

export interface ScanSetting extends ScanOptions, Pick<Threading, 'onThreadLoss'> {
  /** For finding git and its settings. */
  readonly env: Environment;
  /** With `gitignore`: a folder that git ignores as a whole is scanned all the same. */
  readonly evenIfIgnored?: boolean;
  /** Files to pass over, by their real, absolute paths: those that the run is writing. */
  readonly omit?: readonly string[] | undefined;
  /** For a folder, patterns to leave out before those of `exclude`, such as a snapshot's own. */
  readonly patternsFor?: ((path: string) => readonly string[]) | undefined;
}

function begin(
  path: string,
  exclude: readonly string[],
  options: ScanSetting,
): [WalkOptions, Walked, string] {
  const stats = statSync(path);
  if (!stats.isDirectory()) {
    throw new UsageError(`cannot scan ${quote(path)}: it is not a folder`, {
      code: 'not_a_folder',
      hint: 'name the folder that holds it; to read a snapshot, use "stocktake report"',
    });
  }
  const absolute = realpathSync.native(path);
  // The system looks up every part of every path, so the shorter spelling is the faster. But
  // ".." after a link means one thing to the system and another to path.join.
  const folder = path.length < absolute.length && !path.includes('..') ? path : absolute;
  const plan: WalkOptions = {
    base: folder.endsWith(sep) ? folder : folder + sep,
    exclude: asIgnoreFile(exclude),
    device: options.oneFileSystem ? stats.dev : undefined,
    omit: (options.omit ?? []).map((file) => withSlashes(relative(absolute, file))),
    env: { ...options.env },
    languages: undefined,
  };
  const root = entryOf(ROOT, stats, path);
  const git = options.gitignore
    ? inheritedScope(absolute, plan.env, options.evenIfIgnored)
    : undefined;
  const inside = openFolder(plan, root, '', git);
  return [plan, { entries: 'names' in inside ? [root] : [], rest: [inside] }, absolute];
}

/** Without a `shared` pool, the walk has one of its own. */
function inventoryOf(path: string, options: ScanSetting, shared?: WorkerPool): Inventory {
  const patterns = [
    ...(options.patternsFor?.(path) ?? []),
    ...patternsOf(options.exclude ?? [], globBase(path), 'exclude'),
  ];
  const exclude = withoutRepeats(patterns);
  let plan: WalkOptions, start: Walked, absolute: string;
  try {
    [plan, start, absolute] = begin(path, exclude, options);
  } catch (error) {
    throw ioError(`scan ${quote(path)}`, error);
  }

  const { lines = false, signal, onProgress } = options;
  const { gitignore = false, oneFileSystem = false } = options;
  const filters = { exclude, gitignore, oneFileSystem };
  const ending = { truncated: false };
  const progress = { files: 0, bytes: 0, path: '' };

  async function* walked(pool: WorkerPool): AsyncGenerator<Entry[]> {
    const languages = lines ? (await import('./lines/linguist.js')).languageIndex() : undefined;
    const most = options.maxFiles ?? Infinity;
    const inodes = new InodeSet();
    for await (const batch of walkTree({ ...plan, languages }, start, pool, signal)) {
      for (let index = 0, entry; (entry = batch[index]); index++) {
        if (!isFile(entry)) continue;
        if (progress.files === most) {
          ending.truncated = true;
          yield batch.slice(0, index);
          return;
        }
        // In place: a copy has another shape, for which V8 would compile every later loop again.
        if (entry.link && !inodes.add(entry.link.inode))
          Object.assign(entry.link, { repeat: true });
        else progress.bytes += entry.size;
        progress.files++;
        if (languages && isLarge(entry))
          batch[index] = await withLinesOfLarge(languages, entry, plan.base, signal);
      }
      progress.path = batch.at(-1)?.path ?? '';
      onProgress?.(progress);
      yield batch;
    }
  }

  async function* entries(): AsyncGenerator<readonly Entry[]> {
    const pool = shared ?? new WorkerPool(options);
    try {
      yield* walked(pool);
    } finally {
      if (!shared) pool.close();
    }
  }

  return {
    origin: { root: path, absolute, host: hostname(), created: new Date().toISOString(), filters },
    holds: { times: true, lines, digests: false },
    entries: entries(),
    ending: () => ending,
  };
}

/** Scans folders together, so that a duplicate is found whichever of them its duplicate is in. */
export function scanTrees(paths: readonly string[], options: ScanSetting): Inventory[] {
  const { duplicates, signal, onProgress } = options;
  if (!duplicates) return paths.map((path) => inventoryOf(path, options));
  const pool = new WorkerPool(options);
  const inventories = paths.map((path) => inventoryOf(path, options, pool));
  const report = ({ done, total, bytes }: Progress): void =>
    onProgress?.({ files: total, bytes, path: '', compared: { done, total } });
  let digested: Promise<Inventory['entries'][]> | undefined;
  async function* entries(number: number): AsyncGenerator<readonly Entry[]> {
    digested ??= import('./digests/with-digests.js').then(({ withDigests }) =>
      withDigests(inventories, { pool, signal, onProgress: report }),
    );
    yield* (await digested)[number] ?? [];
  }
  return inventories.map((inventory, number) => ({
    ...inventory,
    holds: { ...inventory.holds, digests: true },
    entries: entries(number),
  }));
}

/** Fails at once if `path` cannot be listed. The walk itself runs as the entries are read. */
export function scanTree(path: string, options: ScanSetting): Inventory {
  return scanTrees([path], options)[0] as Inventory;
}
