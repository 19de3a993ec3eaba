/** The entries of one folder: its walk, and what only the main thread can add to that. */
import { statSync } from 'node:fs';
import { relative, sep } from 'node:path';
import { globBase, patternsOf, withoutRepeats } from '../files/glob-patterns.js';
import { asIgnoreFile } from '../files/glob.js';
import { asFolder, withSlashes } from '../files/paths.js';
import { ROOT, plainFilters, type Entry, type ScanFilters } from '../snapshot/entry.js';
import { systemPath } from '../text/names.js';
import type { Claims } from './claims.js';
import type { SharedCache } from './cache/records.js';
import { entryOf, leftOutAt } from './entry-of.js';
import { enterScope, inheritedScope } from './gitignore.js';
import type { LanguageIndex } from './lines/language-of.js';
import type { Mounts } from './mounts.js';
import type { ScanSetting } from './options.js';
import { walkTree } from './walk-tree.js';
import { openFolder, startAt, type FolderWalk, type WalkOptions } from './walk.js';
import type { WorkerPool } from './worker-pool.js';

/** What the folders of one scan share. */
export interface ScanRun {
  readonly setting: ScanSetting;
  readonly mounts: Mounts;
  readonly pool: WorkerPool;
  readonly cache: SharedCache | undefined;
  /** Present if links are followed. */
  readonly claims: Claims | undefined;
}

let loadedLanguages: Promise<LanguageIndex> | undefined;

export async function languagesFor({
  lines,
}: Pick<ScanSetting, 'lines'>): Promise<LanguageIndex | undefined> {
  if (!lines) {
    return undefined;
  }
  return (loadedLanguages ??= import('./lines/linguist.js').then(({ languageIndex }) =>
    languageIndex(),
  ));
}

/** With the globs as plain patterns from the folder at `path`. */
export function filtersAt(path: string, setting: ScanSetting): ScanFilters {
  const { exclude = [], include = [], patternsFor } = setting;
  const given = patternsFor?.(path);
  const base = globBase(path);
  return plainFilters({
    ...setting,
    exclude: withoutRepeats([...(given?.exclude ?? []), ...patternsOf(exclude, base, 'exclude')]),
    include: withoutRepeats([...(given?.include ?? []), ...patternsOf(include, base, 'contents')]),
  });
}

/** Throws if the folder cannot be listed. `real` is its absolute path, with links followed. */
export function beginWalk(path: string, real: string, { setting, mounts }: ScanRun): FolderWalk {
  const stats = statSync(systemPath(path));
  const { exclude = [], include = [] } = filtersAt(path, setting);
  // The system looks up every part of every path, so the shorter spelling is the faster. But
  // ".." after a link means one thing to the system and another to path.join.
  const folder = path.length < real.length && !path.includes('..') ? asFolder(path) : real;
  const plan: WalkOptions = {
    ...mounts,
    base: folder.endsWith(sep) ? folder : folder + sep,
    real,
    exclude: asIgnoreFile(exclude),
    include: asIgnoreFile(include),
    device: stats.dev,
    oneFileSystem: setting.oneFileSystem ?? false,
    excludeCaches: setting.excludeCaches ?? false,
    followLinks: setting.followLinks ?? false,
    isForDuplicates: setting.duplicates ?? false,
    omit: new Set((setting.omit ?? []).map((file) => withSlashes(relative(real, file)))),
    only: setting.only ?? '',
    lines: undefined,
  };
  const root = entryOf(ROOT, stats, real, mounts.watched);
  return { plan, start: startAt(root, openFolder(plan, root, '', undefined)) };
}

/** Adds the rules of `gitignore` to a walk that has just begun. It is a step of its own because it waits for git. */
export async function withIgnoreRules(walk: FolderWalk, setting: ScanSetting): Promise<FolderWalk> {
  if (!setting.gitignore) {
    return walk;
  }

  const { plan, start } = walk;
  const git = enterScope(
    await inheritedScope(plan.real, setting, setting.evenIfIgnored),
    plan.base,
  );
  return { plan, start: { ...start, rest: start.rest.map((root) => ({ ...root, git })) } };
}

export async function* entriesOf(walk: FolderWalk, run: ScanRun): AsyncGenerator<Entry[]> {
  const { setting, pool, claims, cache } = run;
  const languages = await languagesFor(setting);
  const plan = { ...walk.plan, lines: languages && { languages, root: walk.plan.real, cache } };
  const counting = languages && (await import('./lines/with-lines.js'));
  const following = claims && (await import('./follow-link.js'));
  for await (const batch of walkTree(plan, walk.start, pool, setting, counting?.withLines)) {
    if (!plan.lines && !claims) {
      yield batch;
      continue;
    }

    const done: Entry[] = [];
    for (const entry of batch) {
      const found =
        claims && entry.type === 'symlink'
          ? await following?.followLink(entry, plan, claims, setting)
          : entry;
      if (!found) {
        if (plan.isForDuplicates) {
          done.push(leftOutAt(entry.path));
        }
      } else if ('plan' in found) {
        yield done.splice(0);
        yield* entriesOf(found, run);
      } else if (plan.lines && counting?.isLarge(found)) {
        done.push(await counting.withLinesOfLarge(plan.lines, found, setting.signal));
      } else {
        done.push(found);
      }
    }

    yield done;
  }
}
