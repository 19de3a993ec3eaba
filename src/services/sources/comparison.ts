/** Opens the two sides of a comparison, for `report`, `browse` and `validate`, and decides whether like meets like. */
import { existsSync } from 'node:fs';
import { isInside, realPathOf } from '../../files/paths.js';
import type { Sources } from '../../report/summary-of.js';
import { plainName } from '../../scan/operands.js';
import { ROOT, type Entry, type Origin } from '../../snapshot/entry.js';
import { narrow } from '../../snapshot/narrow.js';
import { isInventory, type Source } from '../../snapshot/source.js';
import { quote } from '../../text/escape.js';
import { openSources, type Opening } from './open-sources.js';
import { beside, type SourceRef } from './source-ref.js';

/** A reason why the older side may hold what the newer could not show, so that growth could hide behind it. */
export interface Mismatch {
  readonly message: string;
  /** For a command that has the flags of a scan. Undefined if the report's own rows make it plain. */
  readonly hint: string | undefined;
}

export interface Sides {
  readonly newer: Sources;
  readonly older: Sources;
  /** A report can be read with these in mind. A gate cannot pass. */
  readonly mismatches: readonly Mismatch[];
}

const SAME_PATHS = 'name the paths as the scan did, from the same folder';

/** For names as a scan of several paths writes them. */
function isAtOrBelow(name: string, folder: string): boolean {
  if (folder === ROOT) {
    return !/^(\.\.(\/|$)|\/|[a-z]:)/i.test(name);
  }
  return `${name}/`.startsWith(folder.replace(/\/?$/, '/'));
}

/** Of a snapshot's filters, only this one is not taken over by the scan. */
function linksMismatch({ filters }: Origin, { scan }: Opening): Mismatch[] {
  if (!filters?.followLinks || scan.followLinks) {
    return [];
  }
  const message = 'the snapshot was taken with --follow-links';
  return [{ message, hint: 'add it, or what links lead to will seem to be gone' }];
}

/** Two different folders may be compared on purpose, but a part is not compared with its whole. */
function partMismatch({ absolute }: Origin, folders: readonly string[]): Mismatch[] {
  const [folder, other] = folders;
  if (absolute === undefined || folder === undefined || other !== undefined) {
    return [];
  }

  const real = realPathOf(folder);
  if (real === absolute || !isInside(real, absolute)) {
    return [];
  }
  const message = `the snapshot is of ${quote(absolute)}, and ${quote(folder)} is only a part of that`;
  return [{ message, hint: 'name the whole, and choose the part with --under' }];
}

/** Leaves out of a snapshot of several paths those that were not asked about, which would seem to be gone. */
function fitToFolders(
  source: Source,
  folders: readonly string[],
): { fitted: Source; mismatches: Mismatch[] } {
  const { paths = [], pathCount = 0 } = source.origin;
  const [taken, asked] = [paths.map(plainName), folders.map(plainName)];
  const isWhollyKnown = pathCount === taken.length;
  const overlaps = (folder: string): boolean =>
    taken.some(
      (path) => isAtOrBelow(folder, path) || (isAtOrBelow(path, folder) && existsSync(path)),
    );
  if (isWhollyKnown && !asked.some(overlaps)) {
    const message = `the snapshot is of other paths than ${quote(folders[0] ?? ROOT)}`;
    return { fitted: source, mismatches: [{ message, hint: SAME_PATHS }] };
  }

  const others = taken.filter((path) => !asked.some((folder) => isAtOrBelow(path, folder)));
  if (others.length === 0 && isWhollyKnown) {
    return { fitted: source, mismatches: [] };
  }
  if (!isInventory(source)) {
    const message = 'the summary is of more paths than are named here';
    return { fitted: source, mismatches: [{ message, hint: SAME_PATHS }] };
  }

  // One that is gone cannot be named, and its loss is part of the story.
  const gone = others.filter((path) => !existsSync(path));
  const wanted = [...asked, ...gone];
  const isExcluded = ({ path }: Entry): boolean =>
    !wanted.some((folder) => isAtOrBelow(path, folder) || isAtOrBelow(folder, path));
  const narrowed = narrow(source, { isExcluded });
  const notes = gone.length < others.length ? ["the snapshot's other paths are left out"] : [];
  return {
    fitted: { ...narrowed, origin: { ...narrowed.origin, notes } },
    mismatches: gone.slice(0, 1).map((path) => ({
      message: `the snapshot also holds ${quote(path)}, which is not here`,
      hint: undefined,
    })),
  };
}

export async function openComparison(
  refs: readonly SourceRef[],
  past: readonly SourceRef[],
  opening: Opening,
): Promise<Sides> {
  const [newer = [], older = []] = await openSources([beside(refs, past), past], opening);
  const folders = refs.filter(({ kind }) => kind === 'folder').map(({ path }) => path);
  if (folders.length === 0) {
    return { newer, older, mismatches: [] };
  }

  const stored = older.filter(([, { origin }]) => !origin.isLive);
  const links = stored.flatMap(([, { origin }]) => linksMismatch(origin, opening)).slice(0, 1);
  const [only] = stored;
  if (!only || older.length > 1 || folders.length < refs.length) {
    return { newer, older, mismatches: links };
  }

  const [name, source] = only;
  if (!source.origin.paths) {
    return { newer, older, mismatches: [...links, ...partMismatch(source.origin, folders)] };
  }
  const { fitted, mismatches } = fitToFolders(source, folders);
  return { newer, older: [[name, fitted]], mismatches: [...links, ...mismatches] };
}
