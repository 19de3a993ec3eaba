/** Takes out of `--by reclaimable` what git tracks, what is installed, and what cannot be checked. */
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, relative } from 'node:path';
import { isInside, withSlashes } from '../../files/paths.js';
import { repositoryAround } from '../../files/project.js';
import { GitFailed, GitProcess } from '../../git/run-git.js';
import { reclaimableKindOnDisk } from '../../report/folders-on-disk.js';
import type { ReportOptions, Sources } from '../../report/summary-of.js';
import { TAGGED_CACHE, isInstalled } from '../../report/views/reclaimable-kinds.js';
import { reclaimableIn, type Reclaimable } from '../../report/views/reclaimable.js';
import { isTaggedCache } from '../../scan/cache-tag.js';
import { scanTree } from '../../scan/scan.js';
import type { Context } from '../../sdk/context.js';
import { emptyFolder, type Origin } from '../../snapshot/entry.js';
import { timeFilter } from '../../snapshot/narrow.js';
import { everyRow, sumOf, type Summary } from '../../snapshot/summary.js';
import { foldersAbove, nameOf, systemPath } from '../../text/names.js';
import { counted, formatSize } from '../../text/quantities.js';

type Verdict = 'reclaimable' | 'needed' | 'unknown';

/** Every path that git tracks, and the folders above them. Undefined if git cannot say. */
async function trackedIn(top: string, context: Context): Promise<Set<string> | undefined> {
  const tracked = new Set<string>();
  try {
    for await (const paths of new GitProcess(top, context, ['ls-files', '-z']).records('\0')) {
      for (const path of paths) {
        for (const one of [path, ...foldersAbove(path)]) {
          tracked.add(one);
        }
      }
    }

    return tracked;
  } catch (error) {
    if (error instanceof GitFailed) {
      return undefined;
    }
    throw error;
  }
}

function hasGlobs({ filters }: Origin): boolean {
  return [...(filters?.exclude ?? []), ...(filters?.include ?? [])].length > 0;
}

/** Whether the source may lack the file, or the repository, that shows a folder to be somebody's work. */
function isIncomplete(origin: Origin, { truncated, errorCount }: Summary): boolean {
  const { gitignore = false, excludeCaches = false } = origin.filters ?? {};
  return hasGlobs(origin) || gitignore || excludeCaches || truncated || errorCount > 0;
}

async function holdsRepository(location: string, { signal, env }: Context): Promise<boolean> {
  for await (const batch of scanTree(location, { oneFileSystem: true, signal, env }).entries) {
    if (batch.some(({ path }) => nameOf(path) === '.git')) {
      return true;
    }
  }

  return false;
}

class Checker {
  readonly #tracked = new Map<string, Set<string> | undefined>();

  constructor(
    private readonly summary: Summary,
    private readonly context: Context,
  ) {}

  /** `path` is from the root of `origin`. */
  async verdictOn(row: Reclaimable, path: string, origin: Origin): Promise<Verdict> {
    const { absolute = '', host, commit } = origin;
    const base = absolute.replaceAll('\\', '/').replace(/\/$/, '');
    const location = path.startsWith('/') ? path : `${base}/${path}`;
    const { home } = this.context.host.folders;
    const inside = isInside(location, home) ? withSlashes(relative(home, location)) : path;
    if (
      commit !== undefined ||
      [path, inside].some((part) => isInstalled(location, part, row.kind))
    ) {
      return 'needed';
    }

    const mayLackSigns = isIncomplete(origin, this.summary);
    if (host !== hostname() || !existsSync(systemPath(location))) {
      return row.isInRepository || mayLackSigns ? 'unknown' : 'reclaimable';
    }
    return this.#checkOnDisk(row, location, mayLackSigns);
  }

  async #checkOnDisk(row: Reclaimable, location: string, mayLackSigns: boolean): Promise<Verdict> {
    if (reclaimableKindOnDisk(location) === undefined) {
      return 'needed';
    }
    if (row.kind === TAGGED_CACHE && !isTaggedCache(location)) {
      return 'needed';
    }
    if (mayLackSigns && (await holdsRepository(location, this.context))) {
      return 'needed';
    }
    return this.#checkWithGit(location);
  }

  async #checkWithGit(location: string): Promise<Verdict> {
    const top = repositoryAround(location);
    if (top === undefined) {
      return 'reclaimable';
    }
    if (!isInside(dirname(location), top)) {
      return 'needed';
    }
    if (!this.#tracked.has(top)) {
      this.#tracked.set(top, await trackedIn(top, this.context));
    }

    const isTracked = this.#tracked.get(top)?.has(withSlashes(relative(top, location)));
    if (isTracked === undefined) {
      return 'unknown';
    }
    return isTracked ? 'needed' : 'reclaimable';
  }
}

/** `prefix` is the folder that the summary was narrowed to. The flags for times choose among the projects. */
export async function checkedReclaimable(
  summary: Summary,
  prefix: string,
  sources: Sources,
  options: ReportOptions,
  context: Context,
): Promise<Summary> {
  if (!summary.views.reclaimable) {
    return summary;
  }

  const checker = new Checker(summary, context);
  const isInTime = timeFilter(options);
  const rows: Record<Verdict, Reclaimable[]> = { reclaimable: [], needed: [], unknown: [] };
  for (const row of reclaimableIn(summary)) {
    const name = prefix + row.name;
    const [own, source] =
      sources.find(([one]) => sources.length === 1 || name.startsWith(`${one}/`)) ?? [];
    if (!source || isInTime?.({ ...emptyFolder(name), type: 'file', mtime: row.mtime }) === false) {
      continue;
    }

    const path = sources.length === 1 ? name : name.slice(`${own ?? ''}/`.length);
    rows[await checker.verdictOn(row, path, source.origin)].push({ ...row, name });
  }

  const { unknown } = rows;
  const notes = [...(summary.origin.notes ?? [])];
  if (unknown.length > 0) {
    notes.push(
      `${counted(unknown.length, 'folder')} (${formatSize(sumOf('', unknown).bytes)}) left out, as they cannot be checked here against the disk and git`,
    );
  }

  const isFiltered = sources.some(([, { origin }]) => hasGlobs(origin));
  if (isFiltered && rows.reclaimable.length > 0) {
    notes.push('files that a filter left out count in neither the sizes nor the dates');
  }
  return {
    ...summary,
    origin: { ...summary.origin, notes },
    views: { reclaimable: everyRow(rows.reclaimable) },
  };
}
