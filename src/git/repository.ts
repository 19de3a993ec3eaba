/** A repository, as seen from one of its folders. It is only ever read. */
import { existsSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { StocktakeError } from '../errors.js';
import { realPathOf, withSlashes } from '../files/paths.js';
import { quote } from '../text/escape.js';
import { isRefusal } from './failures.js';
import { gitFolder, readPatterns } from './ignore-rules.js';
import { ObjectReader, type GitObject } from './objects.js';
import { GitProcess, type GitSetting } from './run-git.js';

interface Place {
  /** The top of the work tree, or else the bare repository. */
  readonly top: string;
  /** Where the objects and refs are. */
  readonly gitFolder: string;
}

function placeAround(folder: string): Place | undefined {
  const own = gitFolder(folder);
  if (own !== undefined) {
    return { top: folder, gitFolder: own };
  }
  if (['HEAD', 'objects', 'refs'].every((name) => existsSync(join(folder, name)))) {
    return { top: folder, gitFolder: folder };
  }
  return dirname(folder) === folder ? undefined : placeAround(dirname(folder));
}

/**
 * With `safe.bareRepository=explicit`, git wants to be told that a bare repository is meant, lest its
 * config run a program, which with us it cannot. `--git-dir` would say so too, but would also turn off
 * the check of the repository's owner.
 */
function startAt(place: Place, setting: GitSetting, words: readonly string[]): GitProcess {
  const allowBare = place.top === place.gitFolder ? ['-c', 'safe.bareRepository=all'] : [];
  return new GitProcess(place.top, setting, [...allowBare, ...words]);
}

export function isInRepository(folder: string): boolean {
  return placeAround(realPathOf(folder)) !== undefined;
}

export const UNSHALLOW_HINT =
  'run "git fetch --unshallow"; in GitHub Actions, give actions/checkout "fetch-depth: 0"';

export class Repository {
  readonly top: string;
  readonly gitFolder: string;
  /** From the top to the folder in question: empty, or ending in `/`. */
  readonly prefix: string;
  readonly contents = new ObjectReader((words) => this.start(words), true);
  readonly sizes = new ObjectReader((words) => this.start(words), false);
  readonly #started: GitProcess[] = [];

  private constructor(
    place: Place,
    folder: string,
    readonly isBare: boolean,
    /** With the names of sections and keys in lower case. */
    readonly config: ReadonlyMap<string, string>,
    readonly setting: GitSetting,
  ) {
    this.top = place.top;
    this.gitFolder = place.gitFolder;
    const inside = isBare ? '' : withSlashes(relative(place.top, folder));
    this.prefix = inside && `${inside}/`;
  }

  /** Undefined if `folder` is in no repository. Close it when done. */
  static async around(folder: string, setting: GitSetting): Promise<Repository | undefined> {
    const real = realPathOf(folder);
    const place = placeAround(real);
    if (!place) {
      return undefined;
    }

    const bare = startAt(place, setting, ['rev-parse', '--is-bare-repository']);
    const list = startAt(place, setting, ['config', '-z', '--list']);
    const [[saysBare], settings] = await Promise.all([
      bare.allRecords('\n'),
      list.allRecords('\0'),
    ]).finally(() => {
      bare.stop();
      list.stop();
    });
    const config = new Map(
      settings.map((line) => {
        const [key = '', ...value] = line.split('\n');
        return [key, value.length > 0 ? value.join('\n') : 'true'];
      }),
    );
    const isBare = saysBare === 'true' || place.top === place.gitFolder;
    return new Repository(place, real, isBare, config, setting);
  }

  start(words: readonly string[]): GitProcess {
    const git = startAt(this, this.setting, ['--literal-pathspecs', ...words]);
    this.#started.push(git);
    return git;
  }

  /** In a shallow clone, the commits whose parents were not fetched. */
  shallowCommits(): Set<string> {
    return new Set(readPatterns(join(this.gitFolder, 'shallow')).match(/\S+/g));
  }

  /** Reads objects that must be there. */
  async read(
    what: 'contents' | 'sizes',
    ids: readonly string[],
    onObject: (object: GitObject, index: number) => void | Promise<void>,
  ): Promise<void> {
    await this[what]
      .each(ids, (object, index) => {
        if (!object) {
          throw this.#lacks(ids[index] ?? '');
        }
        return onObject(object, index);
      })
      .catch((error: unknown) => {
        throw this.explained(error);
      });
  }

  /** Git gives up when it may not fetch an object. */
  explained(error: unknown): unknown {
    return isRefusal(error) && this.#isPartial() ? this.#lacks('') : error;
  }

  close(): void {
    for (const git of this.#started) {
      git.stop();
    }
  }

  #isPartial(): boolean {
    return [...this.config.keys()].some((key) =>
      /^(remote\..*\.promisor|extensions\.partialclone)$/.test(key),
    );
  }

  #lacks(id: string): StocktakeError {
    const where = quote(this.top);
    return this.#isPartial()
      ? new StocktakeError(`${where} is a partial clone, and lacks files of that revision`, {
          code: 'partial_clone',
          hint: 'nothing is fetched for you; run "git fetch --refetch --no-filter", or clone without --filter',
        })
      : new StocktakeError(`the repository ${where} lacks the object ${id}`, {
          code: 'git_failed',
          hint: '"git fsck" lists what is missing; fetch or clone it again',
        });
  }
}
