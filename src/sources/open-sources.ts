/** Opens sources: files, stdin, what plugins provide, and folders to scan on the spot. */
import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { UsageError, codeOf, messageOf } from '../errors.js';
import { globBase, patternsOf } from '../files/glob-patterns.js';
import { realPathOf } from '../files/paths.js';
import type { Sources } from '../report/summary-of.js';
import type { ScanOptions } from '../scan/options.js';
import type { Context, SourceRequest } from '../sdk/context.js';
import type { Progress } from '../sdk/terminal.js';
import {
  observed,
  type Capabilities,
  type Entry,
  type Inventory,
  type Origin,
} from '../snapshot/entry.js';
import { filterFlags } from '../snapshot/filter-flags.js';
import { readSource } from './read-source.js';
import { isInventory, type Source } from '../snapshot/source.js';
import { counted } from '../text/quantities.js';
import { shellWord } from '../text/shell.js';
import { openFolders, openPathList } from './folder.js';
import { openProvided } from './provided.js';
import type { SourceRef } from './source-ref.js';
import { filtered, warnOfIdleFlags, type Patterns } from './stored-filters.js';
import { openLater, openStored } from './stored.js';

export interface Opening {
  /** For the sources that are folders. Its globs apply to all. */
  readonly scan: ScanOptions;
  readonly wants: Capabilities;
  readonly context: Context;
  readonly progress?: Progress | undefined;
  /** Flags that can have no effect have been warned of already. */
  readonly hasWarned?: boolean | undefined;
}

interface Opened extends SourceRef {
  /** Undefined for a folder that is to be scanned. */
  readonly source: Source | undefined;
}

type Side = readonly Opened[];

const MAX_OPEN_AT_ONCE = 8;

function foldersOf({ path, source }: Opened): string[] {
  return source ? [source.origin.absolute ?? source.origin.root, source.origin.root] : [path];
}

function counterpartsOf({ name }: Opened, sides: readonly Side[]): Opened[] {
  const isOneEach = sides.every(({ length }) => length === 1);
  return sides.flat().filter((other) => isOneEach || other.name === name);
}

/**
 * What the globs mean for a source. In `report new --against old --exclude new/dist`, the
 * glob must leave `dist` out of both, or it would seem to be gone.
 */
function patternsFor(
  opened: Opened,
  sides: readonly Side[],
  { exclude = [], include = [] }: ScanOptions,
): Patterns {
  if (exclude.length + include.length === 0) {
    return { exclude, include };
  }

  const base = globBase(...counterpartsOf(opened, sides).flatMap(foldersOf));
  return {
    exclude: patternsOf(exclude, base, 'exclude'),
    include: patternsOf(include, base, 'contents'),
  };
}

/** `report *` is how du would be used. */
function meantForScan(error: unknown, sources: readonly SourceRef[]): UsageError {
  const typed = sources.map(({ path }) => shellWord(path)).join(' ');
  const command =
    typed.length < 60 ? `run: stocktake scan ${typed}` : 'give the same paths to "stocktake scan"';
  return new UsageError(messageOf(error), {
    code: 'foreign_source',
    hint: `"report" reads folders, snapshots, summaries and ncdu exports; to count other files, ${command}`,
  });
}

function requestOf(folder: string, { wants, context }: Opening): SourceRequest {
  return { folder, wants, invocation: context };
}

async function openAllButFolders(
  groups: readonly (readonly SourceRef[])[],
  opening: Opening,
): Promise<Side[]> {
  const [first = []] = groups;
  const all = groups.flat();
  if (all.filter(({ path }) => path === '-').length > 1) {
    throw new UsageError('"-" is named twice, but stdin can be read only once', {
      hint: 'save it to a file first',
    });
  }

  const open = async (ref: SourceRef): Promise<Source | undefined> => {
    const { path, kind, provided, folder = '.' } = ref;
    const isBesideFolder = groups.length > 1 && all.some((other) => other.kind === 'folder');
    if (provided) {
      return openProvided(provided, 'open', { ...requestOf(folder, opening), isBesideFolder });
    }
    if (kind === 'folder') {
      return undefined;
    }
    if (ref.bytes) {
      return readSource(Readable.from([ref.bytes]), ref.name);
    }

    const canWait =
      all.length > MAX_OPEN_AT_ONCE &&
      path !== '-' &&
      statSync(path, { throwIfNoEntry: false })?.isFile();
    return (canWait ? openLater : openStored)(path, opening.context).catch((error: unknown) => {
      const isTyped = kind === 'file' && path !== '-' && first.includes(ref);
      throw codeOf(error) === 'foreign_source' && isTyped ? meantForScan(error, first) : error;
    });
  };

  const sides: Side[] = [];
  for (const refs of groups) {
    const side: Opened[] = [];
    for (const ref of refs) {
      side.push({ ...ref, source: await open(ref) });
    }

    sides.push(side);
  }

  return sides;
}

/** Beside a source such as a git revision, a folder is what that source's plugin makes of it. */
async function withProvidedFolders(sides: readonly Side[], opening: Opening): Promise<Side[]> {
  const open = async (opened: Opened, side: Side): Promise<Opened> => {
    if (opened.source) {
      return opened;
    }

    const { provided } =
      counterpartsOf(opened, sides).findLast(
        (other) => other.provided?.provider.openFolder && !side.includes(other),
      ) ?? {};
    const request = requestOf(opened.path, opening);
    return { ...opened, source: provided && (await openProvided(provided, 'openFolder', request)) };
  };

  const result: Side[] = [];
  for (const side of sides) {
    const opened: Opened[] = [];
    for (const one of side) {
      opened.push(await open(one, side));
    }

    result.push(opened);
  }

  return result;
}

/** Growth in what the snapshot left out is not seen, which the reader must know. */
function scannedAs(snapshot: Origin | undefined, inventory: Inventory): Inventory {
  const flags = filterFlags(snapshot?.filters);
  const notes = flags ? [`scanned as the snapshot was, with ${flags}`] : [];
  return { ...inventory, origin: { ...inventory.origin, notes } };
}

/** The snapshot that a folder is compared with: its own counterpart, or else the first. */
function findSnapshot(sides: readonly Side[], folder?: Opened): Origin | undefined {
  if (sides.length < 2) {
    return undefined;
  }

  const candidates = [...(folder ? counterpartsOf(folder, sides) : []), ...sides.flat()];
  const snapshot = candidates.find(
    ({ kind, source }) => kind !== 'folder' && source?.origin.filters !== undefined,
  );
  return snapshot?.source?.origin;
}

/**
 * A folder that is compared with a snapshot is scanned with the switches of that, so that like
 * meets like. Links are the exception: a snapshot may have come with a project, and must not lead
 * the scan out of it.
 */
function withSnapshotSwitches(scan: ScanOptions, sides: readonly Side[]): ScanOptions {
  const recorded = findSnapshot(sides)?.filters ?? {};
  const saved = sides.flat().filter(({ kind }) => kind === 'saved');
  return {
    ...scan,
    gitignore: recorded.gitignore === true || scan.gitignore,
    oneFileSystem: recorded.oneFileSystem === true || scan.oneFileSystem,
    excludeCaches: recorded.excludeCaches === true || scan.excludeCaches,
    // A saved snapshot was not there when it was taken, and is no growth.
    omit: [...(scan.omit ?? []), ...saved.map(({ path }) => realPathOf(path))],
  };
}

/** Exclusions add to those of the snapshot. Inclusions take their place. */
function withSnapshotPatterns(own: Partial<Patterns>, snapshot: Origin | undefined): Patterns {
  const { exclude = [], include = [] } = snapshot?.filters ?? {};
  return {
    exclude: [...exclude, ...(own.exclude ?? [])],
    include: own.include?.length ? own.include : include,
  };
}

/** Starts a scan of each folder of a side. */
function scanFolders(side: Side, sides: readonly Side[], opening: Opening): Map<Opened, Inventory> {
  const { scan, context, progress } = opening;
  const folders = side.filter(({ source }) => !source);
  const patterns = new Map(
    folders.map((folder) => [
      folder.path,
      withSnapshotPatterns(patternsFor(folder, sides, scan), findSnapshot(sides, folder)),
    ]),
  );
  const options: ScanOptions = {
    ...withSnapshotSwitches(scan, sides),
    exclude: [],
    include: [],
    patternsFor: (path) => patterns.get(path) ?? {},
  };

  const paths = folders.map(({ path }) => path);
  const scanned = new Map<Opened, Inventory>();
  for (const [index, inventory] of openFolders(paths, options, context, progress).entries()) {
    const folder = folders[index];
    if (folder) {
      scanned.set(folder, scannedAs(findSnapshot(sides, folder), inventory));
    }
  }
  return scanned;
}

/** In a snapshot of several paths, entries are named from the working folder. So are these. */
function scanAsPathList(side: Side, sides: readonly Side[], opening: Opening): Inventory {
  const { scan, context, progress } = opening;
  const snapshot = findSnapshot(sides);
  const options = { ...withSnapshotSwitches(scan, sides), ...withSnapshotPatterns(scan, snapshot) };
  const paths = side.map(({ path }) => path);
  return scannedAs(snapshot, openPathList(paths, options, context, progress));
}

/** One list of sources for each list of names. The lists are to be compared with each other. */
export async function openSources(
  groups: readonly (readonly SourceRef[])[],
  opening: Opening,
): Promise<Sources[]> {
  const { scan, context, progress } = opening;
  const sides = await withProvidedFolders(await openAllButFolders(groups, opening), opening);

  let entriesRead = 0;
  const countEntries = (batch: readonly Entry[]): void => {
    entriesRead += batch.length;
    progress?.update(() => counted(entriesRead, 'entry', 'entries'));
  };
  const filterStored = (opened: Opened, whole: Source): Source => {
    if (!opening.hasWarned && opened.kind !== 'folder') {
      warnOfIdleFlags(whole, opened, context);
    }

    const source = filtered(whole, patternsFor(opened, sides, scan));
    return isInventory(source) ? observed(source, countEntries) : source;
  };

  return sides.map((side) => {
    if (findSnapshot(sides)?.paths && side.every(({ source }) => !source)) {
      return [['', scanAsPathList(side, sides, opening)] as const];
    }

    const scanned = scanFolders(side, sides, opening);
    return side.flatMap((opened) => {
      const source = opened.source ? filterStored(opened, opened.source) : scanned.get(opened);
      return source ? [[opened.name, source] as const] : [];
    });
  });
}
