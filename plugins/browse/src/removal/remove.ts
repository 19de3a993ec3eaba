/** The only code in the product that removes a user's files. It takes what a survey saw, and nothing else. */
import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, rmdirSync, unlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { mountPoints, systemPath } from 'stocktake/sdk';
import {
  Refusal,
  exactStats,
  identityAt,
  identityOf,
  inFolder,
  namesIn,
  pacer,
  reasonOf,
  statsAt,
  type Survey,
  type Surveyed,
} from './survey.js';

/** Something that is still there, by its path below the target. */
export interface Left {
  readonly path: string;
  readonly reason: string;
}

/** Removes the surveyed entries from the bottom up. What has appeared since stays, and so do the folders that hold it. */
export async function removeForGood(
  { location, top }: Survey,
  signal: AbortSignal,
): Promise<Left[]> {
  const left: Left[] = [];
  const pace = pacer(signal);

  async function remove(at: string, path: string, { identity, children }: Surveyed): Promise<void> {
    await pace();
    const before = left.length;
    try {
      if (identityOf(exactStats(at)) !== identity) throw new Refusal('has been replaced');
      if (!children) {
        unlinkSync(systemPath(at));
        return;
      }
      await inFolder(at, identity, async (folder) => {
        for (const child of children)
          await remove(folder + sep + child.name, `${path}/${child.name}`, child);
      });
      if (left.length === before) rmdirSync(systemPath(at));
    } catch (error) {
      signal.throwIfAborted();
      const isGone = error instanceof Error && 'code' in error && error.code === 'ENOENT';
      if (!isGone) left.push({ path, reason: reasonOf(error) });
    }
  }
  await remove(location, '', top);
  return left;
}

/** What the library returns where it follows the XDG specification. */
type Trashed = readonly { readonly path: string; readonly info: string }[] | undefined;

/** The library writes its record first, and leaves it if the move then fails. */
function removeIdleRecords(location: string, home: string, since: number): void {
  const uid = String(process.getuid?.());
  const trashes = [
    join(process.env.XDG_DATA_HOME || join(home, '.local', 'share'), 'Trash'),
    ...mountPoints()
      .filter((point) => location.startsWith(point))
      .flatMap((point) => [join(point, `.Trash-${uid}`), join(point, '.Trash', uid)]),
  ];
  for (const trash of trashes.filter((folder) => statsAt(join(folder, 'info'))?.isDirectory())) {
    for (const name of namesIn(join(trash, 'info'))) {
      const record = join(trash, 'info', name);
      const isNew = (statsAt(record)?.mtimeMs ?? 0) >= since - 2000;
      if (!isNew || statsAt(join(trash, 'files', basename(name, '.trashinfo')))) continue;
      if (readFileSync(record, 'utf8').includes(`\nPath=${encodeURI(location)}\n`))
        unlinkSync(record);
    }
  }
}

async function trashOne(location: string, home: string): Promise<Trashed> {
  const { default: trash } = await import('trash');
  const started = Date.now();
  try {
    return await (trash(location, { glob: false }) as Promise<unknown> as Promise<Trashed>);
  } catch (error) {
    try {
      removeIdleRecords(location, home, started);
    } catch {
      // A trash that cannot be read has been given no record.
    }
    throw new Refusal(`cannot go to the trash: ${reasonOf(error)}`);
  }
}

/**
 * Where the trash is on another file system, the model would copy and then delete, which rewrites links and can
 * fail halfway. So an empty file goes first, to see whether it is merely moved.
 */
async function requireMovable(folder: string, home: string): Promise<void> {
  const probe = join(folder, `.stocktake-${randomUUID()}`);
  try {
    writeFileSync(probe, '', { flag: 'wx' });
  } catch (error) {
    throw new Refusal(`cannot go to the trash: ${reasonOf(error)}`);
  }
  const identity = identityAt(probe);
  try {
    for (const { path, info } of (await trashOne(probe, home)) ?? []) {
      const isMoved = identityAt(path) === identity;
      for (const own of [path, info]) unlinkSync(own);
      if (!isMoved) throw new Refusal('cannot go to the trash, which is on another file system');
    }
  } finally {
    if (existsSync(probe)) unlinkSync(probe);
  }
}

export class Trash {
  readonly #movable = new Set<string>();

  constructor(private readonly home: string) {}

  /** Throws if the trash would not take it. Call it before the last look at the target, as it takes a while. */
  async prepare(location: string): Promise<void> {
    if (!location.isWellFormed())
      throw new Refusal('cannot go to the trash, as its path is not UTF-8');
    const folder = dirname(location);
    if (process.platform !== 'darwin' && process.platform !== 'win32' && !this.#movable.has(folder))
      await requireMovable(folder, this.home);
    this.#movable.add(folder);
  }

  /** Returns the trash that took it, where the system says. If none does, nothing is removed. */
  async take({ location, top }: Survey): Promise<string | undefined> {
    if (identityAt(location) !== top.identity) throw new Refusal('has been replaced');
    const [trashed] = (await trashOne(location, this.home)) ?? [];
    if (identityAt(location) === top.identity) throw new Refusal('was not taken by the trash');
    return trashed && dirname(dirname(trashed.path));
  }
}
