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
import { Claims } from './claims.js';
import type { Progress } from './digests/round.js';
import { beginWalk, entriesOf, filtersAt, withIgnoreRules, type ScanRun } from './folder-walk.js';
import { mountsOf } from './mounts.js';
import { operandsOf, realPathAt } from './operands.js';
import type { ScanSetting } from './options.js';
import { HAS_OWNERS } from './owners.js';
import { Tally } from './tally.js';
import type { FolderWalk } from './walk.js';
import { WorkerPool } from './worker-pool.js';

export type { ScanOptions, ScanProgress, ScanSetting } from './options.js';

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
interface Resources extends Pick<ScanRun, 'setting' | 'pool'> {
  readonly cacheFile: CacheFile | undefined;
}

function resourcesFor(roots: readonly string[], setting: ScanSetting): Resources {
  const { cachePlace, lines = false, duplicates = false } = setting;
  const isCached = cachePlace !== undefined && (lines || duplicates);
  const cacheFile = isCached ? new CacheFile(cachePlace, roots, setting) : undefined;
  const recallsLines = lines && cacheFile?.hasAnswers;
  return {
    setting,
    pool: new WorkerPool(setting, recallsLines ? CACHED_LINES_ALONE_MILLISECONDS : undefined),
    cacheFile,
  };
}

function runOf(
  folders: readonly string[],
  files: readonly string[],
  { cacheFile, ...resources }: Resources,
): ScanRun {
  const { setting } = resources;
  const claims = setting.followLinks ? new Claims() : undefined;
  for (const real of [...folders, ...files]) {
    claims?.add(real);
  }

  return {
    ...resources,
    claims,
    cache: cacheFile?.shared,
    mounts: mountsOf(folders, setting.oneFileSystem ?? false),
  };
}

function originOf(root: string, absolute: string, setting: ScanSetting): Origin {
  return {
    root,
    absolute,
    host: hostname(),
    created: new Date().toISOString(),
    filters: filtersAt(root, setting),
    countingRules: COUNTING_RULES,
    isLive: true,
  };
}

/** An inode counts once across all the trees, and a duplicate is found whichever of them it is in. */
function inventoriesOf(
  trees: readonly Tree[],
  { setting, pool, cacheFile }: Resources,
): Inventory[] {
  const { lines = false, duplicates = false, skipsHashes = false, signal, onProgress } = setting;
  const inodes = new InodeSet();
  const tallies = trees.map(() => new Tally(inodes, setting));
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

function explaining<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw ioError(`scan ${quote(path)}`, error);
  }
}

function isFolder(path: string): boolean {
  return explaining(path, () => statSync(systemPath(path)).isDirectory());
}

async function* entriesOfRoot(
  path: string,
  begun: FolderWalk,
  run: ScanRun,
): AsyncGenerator<Entry[]> {
  const walk = await withIgnoreRules(begun, run.setting).catch((error: unknown) => {
    run.setting.signal?.throwIfAborted();
    throw ioError(`scan ${quote(path)}`, error);
  });
  yield* entriesOf(walk, run);
}

/** One inventory for each folder. Fails at once if one cannot be listed. The walk runs as the entries are read. */
export function scanTrees(paths: readonly string[], setting: ScanSetting): Inventory[] {
  const reals = paths.map((path) => {
    if (isFolder(path)) {
      return explaining(path, () => realPathAt(path));
    }
    throw new UsageError(`cannot scan ${quote(path)}: it is not a folder`, {
      code: 'not_a_folder',
      hint: 'name the folder that holds it',
    });
  });
  const resources = resourcesFor(reals, setting);
  const run = runOf(reals, [], resources);
  const trees = paths.map((path, index): Tree => {
    const real = reals[index] ?? path;
    return {
      origin: originOf(path, real, setting),
      base: real.replace(/[\\/]$/, '') + sep,
      entries: entriesOfRoot(
        path,
        explaining(path, () => beginWalk(path, real, run)),
        run,
      ),
    };
  });
  return inventoriesOf(trees, resources);
}

export function scanTree(path: string, setting: ScanSetting): Inventory {
  return scanTrees([path], setting)[0] as Inventory;
}

/** Folders and files as one inventory, with entries named as they were typed. What is missing is an entry with an error. */
export function scanSeveral(paths: readonly string[], setting: ScanSetting): Inventory {
  // A list of files is often made by a program, and differs from run to run.
  const resources = resourcesFor([realPathAt('.')], setting);
  async function* entries(): AsyncGenerator<Entry[]> {
    const operands = await operandsOf(paths, setting.followLinks ?? false, setting.signal);
    const reals = (areFolders: boolean): string[] =>
      operands
        .filter(({ isFolder: is, error }) => is === areFolders && error === undefined)
        .map(({ real }) => real);
    const { entriesOfSeveral } = await import('./several-paths.js');
    yield* entriesOfSeveral(operands, runOf(reals(true), reals(false), resources));
  }

  let length = 0;
  const recorded = paths
    .slice(0, MAX_RECORDED_PATHS)
    .filter((path) => (length += path.length) <= MAX_RECORDED_LENGTH);
  const origin = {
    ...originOf(ROOT, realPathAt('.'), setting),
    paths: recorded,
    pathCount: paths.length,
  };
  return inventoriesOf([{ origin, base: '', entries: entries() }], resources)[0] as Inventory;
}

/** One folder is the root of its inventory. Anything else is scanned as by `scanSeveral`. */
export function scanPaths(paths: readonly string[], setting: ScanSetting): Inventory {
  const [first] = paths;
  const isOneFolder = paths.length === 1 && first !== undefined && isFolder(first);
  return isOneFolder ? scanTree(first, setting) : scanSeveral(paths, setting);
}
