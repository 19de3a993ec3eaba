/**
 * `--follow-links`. The main thread follows links in order, so the same one wins on every run. A link to
 * something that is counted elsewhere in the scan stays a link.
 */
import { realpathSync, statSync, type Stats } from 'node:fs';
import { relative } from 'node:path';
import { countSlashes, folderVerdict } from '../files/glob.js';
import { isInside, withSlashes } from '../files/paths.js';
import { notEntered, type Entry } from '../snapshot/entry.js';
import { nameFromBytes, systemPath } from '../text/names.js';
import type { VisitedPaths } from './visited-paths.js';
import { withError } from './entry-errors.js';
import { createEntry, linkOf } from './create-entry.js';
import { inheritedScope } from './gitignore.js';
import { withLines } from './lines/with-lines.js';
import type { ScanOptions } from './options.js';
import { markPlaceholder } from './placeholders.js';
import { openFolder, startAt, whyNotEntered, type FolderWalk, type WalkOptions } from './walk.js';

/** What takes the place of a link. */
export type LinkTarget =
  | { readonly kind: 'entry'; readonly entry: Entry }
  | { readonly kind: 'folder'; readonly walk: FolderWalk }
  | { readonly kind: 'left out' };

interface Resolved {
  /** With the link's own path. */
  readonly entry: Entry;
  readonly real: string;
  readonly stats: Stats;
}

const LEFT_OUT: LinkTarget = { kind: 'left out' };

/** Undefined for a link that leads nowhere, or in a circle. */
function resolveLink(path: string, location: string): Resolved | undefined {
  try {
    const bytes = realpathSync.native(systemPath(location), 'buffer');
    const [real, stats] = [nameFromBytes(bytes), statSync(bytes)];
    return { entry: createEntry(path, stats, real), real, stats };
  } catch {
    return undefined;
  }
}

/** Undefined if the link is to stay a link. */
function followToFile(
  { entry, real, stats }: Resolved,
  options: WalkOptions,
  visitedPaths: VisitedPaths,
): LinkTarget | undefined {
  const isElsewhere =
    stats.dev !== options.device && (options.oneFileSystem || options.virtual.has(stats.dev));
  if (isElsewhere || !visitedPaths.add(real)) {
    return undefined;
  }

  // The link is one more name, and removing it frees nothing.
  const named = { ...entry, link: { ...linkOf(stats, real), names: stats.nlink + 1 } };
  const file = options.duplicates || options.lines ? markPlaceholder(named, real) : named;
  return {
    kind: 'entry',
    entry: options.lines ? withLines(options.lines, file, real, stats) : file,
  };
}

/** Undefined if the link is to stay a link. */
async function followToFolder(
  { entry, real, stats }: Resolved,
  options: WalkOptions,
  visitedPaths: VisitedPaths,
  scanOptions: ScanOptions,
): Promise<LinkTarget | undefined> {
  const { path } = entry;
  if (options.exclude && folderVerdict(options.exclude, countSlashes(path))(path, true)) {
    return LEFT_OUT;
  }

  const why = whyNotEntered(options, path, stats);
  if (why) {
    return { kind: 'entry', entry: notEntered(entry, why) };
  }

  const passedOver = [
    ...visitedPaths.below(real),
    ...(scanOptions.omit ?? []).filter((file) => isInside(file, real)),
  ];
  if (!visitedPaths.add(real)) {
    return undefined;
  }

  const omit = new Set(passedOver.map((other) => `${path}/${withSlashes(relative(real, other))}`));
  const git = scanOptions.gitignore ? await inheritedScope(real, scanOptions, true) : undefined;
  const start = startAt(entry, openFolder(options, entry, `${path}/`, git));
  return { kind: 'folder', walk: { options: { ...options, omit }, start } };
}

export async function followLink(
  link: Entry,
  options: WalkOptions,
  visitedPaths: VisitedPaths,
  scanOptions: ScanOptions,
): Promise<LinkTarget> {
  const { path } = link;
  const isIncluded = !options.include || folderVerdict(options.include, 0)(path, false) === true;
  const unfollowed: LinkTarget = isIncluded ? { kind: 'entry', entry: link } : LEFT_OUT;
  const target = resolveLink(path, options.base + path);
  if (!target || scanOptions.omit?.includes(target.real)) {
    return unfollowed;
  }

  try {
    if (target.entry.type === 'dir') {
      return (await followToFolder(target, options, visitedPaths, scanOptions)) ?? unfollowed;
    }
    return (isIncluded ? followToFile(target, options, visitedPaths) : undefined) ?? unfollowed;
  } catch (error) {
    scanOptions.signal?.throwIfAborted();
    return { kind: 'entry', entry: withError(target.entry, error) };
  }
}
