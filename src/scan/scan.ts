/** Takes the inventory of folders and files. */
import { statSync } from 'node:fs';
import { hostname } from 'node:os';
import { sep } from 'node:path';
import { UsageError, ioError } from '../errors.js';
import {
  COUNTING_RULES,
  ROOT,
  type Entry,
  type Inventory,
  type Origin,
} from '../snapshot/entry.js';
import { InodeSet } from '../snapshot/inode-set.js';
import { quote } from '../text/escape.js';
import { systemPath } from '../text/names.js';
import { CacheFile } from './cache/cache-file.js';
import { VisitedPaths } from './visited-paths.js';
import type { Progress } from './digests/round.js';
import {
  beginWalk,
  walkFolder,
  resolveFilters,
  withIgnoreRules,
  type ScanRun,
} from './folder-walk.js';
import { examineMounts } from './mounts.js';
import { resolveOperands, realPathAt } from './operands.js';
import type { ScanOptions } from './options.js';
import { HAS_OWNERS } from './owners.js';
import { Tally } from './tally.js';
import type { FolderWalk } from './walk.js';
import { WorkerPool } from './worker-pool.js';

/** A list of any length may be given, and a snapshot's first line has a limit. */
const MAX_RECORDED_PATHS = 1000;
const MAX_RECORDED_LENGTH = 150_000;
/** A thread that counts lines is slow to start, and has little to do when the counts are in the cache. */
const CACHED_LINES_ALONE_MILLISECONDS = 150;

interface Tree {
  readonly origin: Origin;
  /** What goes before an entry's path to find it. */
  readonly base: string;
  readonly entries: AsyncIterable<Entry[]>;
}

/** What a scan has from start to end. */
interface Resources extends Pick<ScanRun, 'scanOptions' | 'pool'> {
  readonly cacheFile: CacheFile | undefined;
}

function openResources(roots: readonly string[], scanOptions: ScanOptions): Resources {
  const { cachePlace, lines = false, duplicates = false } = scanOptions;
  const isCached = cachePlace !== undefined && (lines || duplicates);
  const cacheFile = isCached ? new CacheFile(cachePlace, roots, scanOptions) : undefined;
  const recallsLines = lines && cacheFile?.hasAnswers;
  return {
    scanOptions,
    pool: new WorkerPool(scanOptions, recallsLines ? CACHED_LINES_ALONE_MILLISECONDS : undefined),
    cacheFile,
  };
}

function beginRun(
  folders: readonly string[],
  files: readonly string[],
  { cacheFile, ...resources }: Resources,
): ScanRun {
  const { scanOptions } = resources;
  const visitedPaths = scanOptions.followLinks ? new VisitedPaths() : undefined;
  for (const real of [...folders, ...files]) {
    visitedPaths?.add(real);
  }

  return {
    ...resources,
    visitedPaths,
    cache: cacheFile?.shared,
    mounts: examineMounts(folders, scanOptions.oneFileSystem ?? false),
  };
}

function describeOrigin(root: string, absolute: string, scanOptions: ScanOptions): Origin {
  return {
    root,
    absolute,
    host: hostname(),
    created: new Date().toISOString(),
    filters: resolveFilters(root, scanOptions),
    countingRules: COUNTING_RULES,
    isLive: true,
  };
}

/** An inode counts once across all the trees, and a duplicate is found whichever of them it is in. */
function createInventories(
  trees: readonly Tree[],
  { scanOptions, pool, cacheFile }: Resources,
): Inventory[] {
  const {
    lines = false,
    duplicates = false,
    skipsHashes = false,
    signal,
    onProgress,
  } = scanOptions;
  const inodes = new InodeSet();
  const tallies = trees.map(() => new Tally(inodes, scanOptions));
  const counted = trees.map(({ base, entries }, index) => ({
    base,
    entries: tallies[index]?.of(entries) ?? entries,
  }));
  const report = ({ done, total, bytes, settled }: Progress): void =>
    onProgress?.({ files: total, bytes, path: '', compared: { done, total, bytes: settled } });
  let digested: Promise<Inventory['entries'][]> | undefined;
  let unfinished = trees.length;

  async function* entries(index: number): AsyncGenerator<readonly Entry[]> {
    try {
      if (duplicates) {
        digested ??= import('./digests/with-digests.js').then(({ withDigests }) =>
          withDigests(counted, {
            pool,
            signal,
            skipsHashes,
            cache: cacheFile?.shared,
            onProgress: report,
          }),
        );
      }

      yield* (digested ? (await digested)[index] : counted[index]?.entries) ?? [];
    } finally {
      pool.close();
    }

    if (--unfinished === 0) {
      await cacheFile?.save();
    }
  }

  return trees.map(({ origin }, index) => ({
    origin,
    holds: { times: true, lines, digests: duplicates, owners: HAS_OWNERS },
    entries: entries(index),
    ending: () => tallies[index]?.ending ?? { truncated: false },
  }));
}

function withScanError<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError(`scan ${quote(path)}`, error);
  }
}

function isFolder(path: string): boolean {
  return withScanError(path, () => statSync(systemPath(path)).isDirectory());
}

async function* walkRoot(path: string, begun: FolderWalk, run: ScanRun): AsyncGenerator<Entry[]> {
  const walk = await withIgnoreRules(begun, run.scanOptions).catch((error: unknown) => {
    run.scanOptions.signal?.throwIfAborted();
    throw ioError(`scan ${quote(path)}`, error);
  });
  yield* walkFolder(walk, run);
}

/** One inventory for each folder. Fails at once if one cannot be listed. The walk runs as the entries are read. */
export function scanTrees(paths: readonly string[], scanOptions: ScanOptions): Inventory[] {
  const reals = paths.map((path) => {
    if (isFolder(path)) {
      return withScanError(path, () => realPathAt(path));
    }
    throw new UsageError(`cannot scan ${quote(path)}: it is not a folder`, {
      code: 'not_a_folder',
      hint: 'name the folder that holds it',
    });
  });
  const resources = openResources(reals, scanOptions);
  const run = beginRun(reals, [], resources);
  const trees = paths.map((path, index): Tree => {
    const real = reals[index] ?? path;
    return {
      origin: describeOrigin(path, real, scanOptions),
      base: real.replace(/[\\/]$/, '') + sep,
      entries: walkRoot(
        path,
        withScanError(path, () => beginWalk(path, real, run)),
        run,
      ),
    };
  });
  return createInventories(trees, resources);
}

export function scanTree(path: string, scanOptions: ScanOptions): Inventory {
  return scanTrees([path], scanOptions)[0] as Inventory;
}

/** Folders and files as one inventory, with entries named as they were typed. What is missing is an entry with an error. */
export function scanSeveral(paths: readonly string[], scanOptions: ScanOptions): Inventory {
  // A list of files is often made by a program, and differs from run to run.
  const resources = openResources([realPathAt('.')], scanOptions);
  async function* entries(): AsyncGenerator<Entry[]> {
    const operands = await resolveOperands(
      paths,
      scanOptions.followLinks ?? false,
      scanOptions.signal,
    );
    const reals = (areFolders: boolean): string[] =>
      operands
        .filter(({ isFolder: is, error }) => is === areFolders && error === undefined)
        .map(({ real }) => real);
    const { walkSeveral } = await import('./several-paths.js');
    yield* walkSeveral(operands, beginRun(reals(true), reals(false), resources));
  }

  let length = 0;
  const recorded = paths
    .slice(0, MAX_RECORDED_PATHS)
    .filter((path) => (length += path.length) <= MAX_RECORDED_LENGTH);
  const origin = {
    ...describeOrigin(ROOT, realPathAt('.'), scanOptions),
    paths: recorded,
    pathCount: paths.length,
  };
  return createInventories([{ origin, base: '', entries: entries() }], resources)[0] as Inventory;
}

/** One folder is the root of its inventory. Anything else is scanned as by `scanSeveral`. */
export function scanPaths(paths: readonly string[], scanOptions: ScanOptions): Inventory {
  const [first] = paths;
  const isOneFolder = paths.length === 1 && first !== undefined && isFolder(first);
  return isOneFolder ? scanTree(first, scanOptions) : scanSeveral(paths, scanOptions);
}
