/**
 * `--follow-links`. The main thread follows links in order, so the same one wins on every run. A link to
 * something that is counted elsewhere in the scan stays a link.
 */
import { realpathSync, statSync, type Stats } from 'node:fs';
import { relative } from 'node:path';
import { depthOf, folderVerdict } from '../files/glob.js';
import { isInside, withSlashes } from '../files/paths.js';
import { notEntered, type Entry } from '../snapshot/entry.js';
import { nameFromBytes, systemPath } from '../text/names.js';
import type { Claims } from './claims.js';
import { withError } from './entry-errors.js';
import { entryOf, linkOf } from './entry-of.js';
import { inheritedScope } from './gitignore.js';
import { withLines } from './lines/with-lines.js';
import type { ScanSetting } from './options.js';
import { markPlaceholder } from './placeholders.js';
import { openFolder, startAt, whyNotEntered, type FolderWalk, type WalkOptions } from './walk.js';

/** Undefined for a link that leads nowhere, or in a circle. */
function targetOf(location: string): { real: string; stats: Stats } | undefined {
  try {
    const real = realpathSync.native(systemPath(location), 'buffer');
    return { real: nameFromBytes(real), stats: statSync(real) };
  } catch {
    return undefined;
  }
}

function asFile(entry: Entry, real: string, stats: Stats, plan: WalkOptions): Entry {
  // The link is one more name, and removing it frees nothing.
  const named = { ...entry, link: { ...linkOf(stats, real), names: stats.nlink + 1 } };
  const file = plan.isForDuplicates || plan.lines ? markPlaceholder(named, real) : named;
  return plan.lines ? withLines(plan.lines, file, real, stats) : file;
}

/** What takes the place of `link`: an entry, the walk of a folder, or nothing if a filter leaves it out. */
export async function followLink(
  link: Entry,
  plan: WalkOptions,
  claims: Claims,
  setting: ScanSetting,
): Promise<Entry | FolderWalk | undefined> {
  const { path } = link;
  const isIncluded = !plan.include || folderVerdict(plan.include, 0)(path, false) === true;
  const unfollowed = isIncluded ? link : undefined;
  const { real, stats } = targetOf(plan.base + path) ?? {};
  if (real === undefined || !stats || setting.omit?.includes(real)) {
    return unfollowed;
  }

  const entry = entryOf(path, stats, real);
  try {
    if (entry.type !== 'dir') {
      const isElsewhere =
        stats.dev !== plan.device && (plan.oneFileSystem || plan.virtual.has(stats.dev));
      return isIncluded && !isElsewhere && claims.add(real)
        ? asFile(entry, real, stats, plan)
        : unfollowed;
    }
    if (plan.exclude && folderVerdict(plan.exclude, depthOf(path))(path, true)) {
      return undefined;
    }

    const why = whyNotEntered(plan, path, stats);
    if (why) {
      return notEntered(entry, why);
    }

    const taken = [
      ...claims.below(real),
      ...(setting.omit ?? []).filter((file) => isInside(file, real)),
    ];
    if (!claims.add(real)) {
      return unfollowed;
    }

    const omit = new Set(taken.map((other) => `${path}/${withSlashes(relative(real, other))}`));
    const git = setting.gitignore ? await inheritedScope(real, setting, true) : undefined;
    const inside = openFolder(plan, entry, `${path}/`, git);
    return { plan: { ...plan, omit }, start: startAt(entry, inside) };
  } catch (error) {
    setting.signal?.throwIfAborted();
    return withError(entry, error);
  }
}
