/** Opens sources: files, stdin, what plugins provide, and folders to scan on the spot. */
import { statSync } from 'node:fs';
import { Readable } from 'node:stream';
import { UsageError, codeOf, messageOf } from '../errors.js';
import { globBase, patternsOf } from '../files/glob-patterns.js';
import { realPathOf } from '../files/paths.js';
import type { Sources } from '../report/summary-of.js';
import type { Context, SourceRequest } from '../sdk/context.js';
import type { Progress } from '../sdk/terminal.js';
import { observed, type Capabilities, type Inventory, type Origin } from '../snapshot/entry.js';
import { filterFlags } from '../snapshot/filter-flags.js';
import { readSource } from './read-source.js';
import { isInventory, type Source } from '../snapshot/source.js';
import { counted } from '../text/quantities.js';
import { shellWord } from '../text/shell.js';
import { liveInventories, liveInventoryOfList, type LiveOptions } from './folder.js';
import { openProvided } from './provided.js';
import type { SourceRef } from './source-ref.js';
import { filtered, warnOfIdleFlags, type Patterns } from './stored-filters.js';
import { openLater, openStored } from './stored.js';

export interface Opening {
  /** For the sources that are folders. Its globs apply to all. */
  readonly scan: LiveOptions;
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
  { exclude = [], include = [] }: LiveOptions,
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

/** One list of sources for each list of names. The lists are to be compared with each other. */
export async function openSources(
  groups: readonly (readonly SourceRef[])[],
  opening: Opening,
): Promise<Sources[]> {
  const { scan, context, progress } = opening;
  const sides = await withProvidedFolders(await openAllButFolders(groups, opening), opening);
  const all = sides.flat();

  // A folder that is compared with a snapshot is scanned as that was, so that like meets like. But it may have
  // come with a project, and must not lead the scan out of that by links.
  const isSnapshot = ({ kind, source }: Opened): boolean =>
    sides.length > 1 && kind !== 'folder' && source?.origin.filters !== undefined;
  const earlier = all.find(isSnapshot)?.source?.origin;
  const snapshotFor = (opened: Opened): Origin | undefined =>
    counterpartsOf(opened, sides).find(isSnapshot)?.source?.origin ?? earlier;
  const { exclude = [], include = [], ...switches } = { ...earlier?.filters, followLinks: false };
  // A saved snapshot was not there when it was taken, and is no growth.
  const saved = all.filter(({ kind }) => kind === 'saved').map(({ path }) => realPathOf(path));
  const alike = {
    ...scan,
    ...Object.fromEntries(Object.entries(switches).filter(([, isOn]) => isOn)),
    omit: [...(scan.omit ?? []), ...saved],
  };
  let count = 0;
  const prepared = (opened: Opened, whole: Source): Source => {
    if (!opening.hasWarned && opened.kind !== 'folder') {
      warnOfIdleFlags(whole, opened, context);
    }

    const source = filtered(whole, patternsFor(opened, sides, scan));
    return isInventory(source)
      ? observed(source, (batch) => {
          count += batch.length;
          progress?.update(() => counted(count, 'entry', 'entries'));
        })
      : source;
  };

  return sides.map((side) => {
    const folders = side.filter(({ source }) => !source).map(({ path }) => path);
    // In a snapshot of several paths, entries are named from the working folder.
    if (earlier?.paths && folders.length === side.length) {
      const globs = {
        exclude: [...exclude, ...(scan.exclude ?? [])],
        include: scan.include?.length ? scan.include : include,
      };
      const scanned = liveInventoryOfList(folders, { ...alike, ...globs }, context, progress);
      return [['', scannedAs(earlier, scanned)] as const];
    }

    const patternsOfFolder = (opened: Opened): [string, Patterns] => {
      const own = patternsFor(opened, sides, scan);
      const recorded = snapshotFor(opened)?.filters ?? {};
      return [
        opened.path,
        {
          exclude: [...(recorded.exclude ?? []), ...own.exclude],
          include: own.include.length > 0 ? own.include : (recorded.include ?? []),
        },
      ];
    };

    const patterns = new Map(side.filter(({ source }) => !source).map(patternsOfFolder));
    const options: LiveOptions = {
      ...alike,
      exclude: [],
      include: [],
      patternsFor: (path) => patterns.get(path) ?? {},
    };
    const live = liveInventories(folders, options, context, progress);
    return side.flatMap((opened) => {
      const scanned = opened.source ? undefined : live.shift();
      const source = opened.source
        ? prepared(opened, opened.source)
        : scanned && scannedAs(snapshotFor(opened), scanned);
      return source ? [[opened.name, source] as const] : [];
    });
  });
}
