/** Opens the two sides of a comparison, for `report`, `browse` and `validate`, and decides whether like meets like. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { isInside, realPathOf, withSlashes } from '../files/paths.js';
import type { Sources } from '../report/summary-of.js';
import { plainName } from '../scan/operands.js';
import { ROOT, observed, type Entry, type Origin } from '../snapshot/entry.js';
import { narrow } from '../snapshot/narrow.js';
import { isInventory, type Source } from '../snapshot/source.js';
import { quote } from '../text/escape.js';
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
  /** A report can be read with these in mind, but a gate cannot pass. One may be added as the older side is read. */
  readonly mismatches: readonly Mismatch[];
}

interface Pair {
  readonly live: Sources;
  readonly stored: Source;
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
function watchForPart(stored: Source, folder: string, mismatches: Mismatch[]): Source {
  const { root, absolute } = stored.origin;
  const real = realPathOf(folder);
  const mismatch = {
    message: `the snapshot is of ${quote(absolute ?? root)}, and ${quote(folder)} is only a part of that`,
    hint: 'name the whole, and choose the part with --under',
  };
  if (absolute !== undefined && isInside(real, absolute)) {
    mismatches.push(...(real === absolute ? [] : [mismatch]));
    return stored;
  }

  // In another checkout only the names tell: the snapshot has a folder of this name, and this folder has none.
  const part = withSlashes(relative(root, folder));
  if (!isInside(folder, root) || existsSync(join(folder, part))) {
    return stored;
  }
  if (!isInventory(stored)) {
    const hasPart = stored.views.dir?.rows.some(({ name }) => isAtOrBelow(name, part));
    mismatches.push(...(hasPart ? [mismatch] : []));
    return stored;
  }
  return observed(stored, (batch) => {
    if (batch.some(({ path, type }) => path === part && type === 'dir')) {
      mismatches.push(mismatch);
    }
  });
}

/** For one folder that the scan had spelt otherwise: each side is named from that folder. */
function respell(
  { live, stored }: Pair,
  folder: string,
  taken: readonly string[],
): Pair | undefined {
  const real = realPathOf(folder);
  const same = taken.find((path) => realPathOf(path) === real);
  const [name, tree] = live[0] ?? [];
  if (
    same === undefined ||
    name === undefined ||
    !tree ||
    !isInventory(tree) ||
    !isInventory(stored)
  ) {
    return undefined;
  }

  const under = plainName(folder);
  return {
    live: [[name, under === ROOT ? tree : narrow(tree, { under })]],
    stored: narrow(stored, { under: same }),
  };
}

/** Leaves out of a snapshot of several paths those that were not asked about, which would seem to be gone. */
function fitToFolders(pair: Pair, folders: readonly string[], mismatches: Mismatch[]): Pair {
  const { live, stored } = pair;
  const { paths = [], pathCount = 0 } = stored.origin;
  const [taken, asked] = [paths.map(plainName), folders.map(plainName)];
  const isWhollyKnown = pathCount === taken.length;
  const overlaps = (folder: string): boolean =>
    taken.some(
      (path) => isAtOrBelow(folder, path) || (isAtOrBelow(path, folder) && existsSync(path)),
    );
  if (isWhollyKnown && !asked.some(overlaps)) {
    const [folder = ROOT, other] = folders;
    const respelt = other === undefined ? respell(pair, folder, taken) : undefined;
    const message = `the snapshot is of other paths than ${quote(folder)}`;
    mismatches.push(...(respelt ? [] : [{ message, hint: SAME_PATHS }]));
    return respelt ?? pair;
  }

  const others = taken.filter((path) => !asked.some((folder) => isAtOrBelow(path, folder)));
  if (others.length === 0 && isWhollyKnown) {
    return pair;
  }
  if (!isInventory(stored)) {
    const message = `the summary is of several paths, and has no figures for ${quote(asked.join(' + '))} alone`;
    mismatches.push({ message, hint: SAME_PATHS });
    return pair;
  }

  // One that is gone cannot be named, and its loss is part of the story.
  const gone = others.filter((path) => !existsSync(path));
  for (const path of gone.slice(0, 1)) {
    mismatches.push({
      message: `the snapshot also holds ${quote(path)}, which is not here`,
      hint: undefined,
    });
  }

  const wanted = [...asked, ...gone];
  const isExcluded = ({ path }: Entry): boolean =>
    !wanted.some((folder) => isAtOrBelow(path, folder) || isAtOrBelow(folder, path));
  const narrowed = narrow(stored, { isExcluded });
  const notes = gone.length < others.length ? ["the snapshot's other paths are left out"] : [];
  return { live, stored: { ...narrowed, origin: { ...narrowed.origin, notes } } };
}

export async function openComparison(
  refs: readonly SourceRef[],
  past: readonly SourceRef[],
  opening: Opening,
): Promise<Sides> {
  const [newer = [], older = []] = await openSources([beside(refs, past), past], opening);
  const folders = refs.filter(({ kind }) => kind === 'folder').map(({ path }) => path);
  const stored = folders.length > 0 ? older.filter(([, { origin }]) => !origin.isLive) : [];
  const mismatches = stored.flatMap(([, { origin }]) => linksMismatch(origin, opening)).slice(0, 1);
  const [only] = stored;
  const isOneFile = past.length === 1 && past[0]?.kind === 'file';
  if (!only || !isOneFile || folders.length < refs.length) {
    return { newer, older, mismatches };
  }

  const [name, source] = only;
  if (source.origin.paths) {
    const fitted = fitToFolders({ live: newer, stored: source }, folders, mismatches);
    return { newer: fitted.live, older: [[name, fitted.stored]], mismatches };
  }

  const [folder = ROOT, other] = folders;
  const watched = other === undefined ? watchForPart(source, folder, mismatches) : source;
  return { newer, older: [[name, watched]], mismatches };
}
