/** Narrows a run to what differs from a git revision. What git does not track counts as changed. */
import { dirname, relative } from 'node:path';
import { UsageError } from '../errors.js';
import { realPathOf, withSlashes } from '../files/paths.js';
import { repositoryAround } from '../files/project.js';
import type { GitSetting } from '../git/run-git.js';
import { unchangedSince } from '../git/unchanged.js';
import { quote } from '../text/escape.js';

/** The path and each folder above it, down to `.`, which is left out. */
function* upwards(path: string): Generator<string> {
  for (let at = path; at !== dirname(at); at = dirname(at)) yield at;
}

const folded = (path: string): string => path.normalize().toLowerCase();

export class Changes {
  readonly #unchanged = new Map<string, ReadonlySet<string>>();
  /** The changed files that have been met, and their folders. Letter case is folded, for `case-conflict`. */
  readonly #touched = new Set<string>();

  constructor(
    private readonly revision: string,
    private readonly git: GitSetting,
  ) {}

  /** Tests the paths below `folder`. Each that has changed is remembered under `shown`. */
  async below(folder: string): Promise<(path: string, shown: string) => boolean> {
    const real = realPathOf(folder);
    const top = repositoryAround(real);
    if (top === undefined) {
      throw new UsageError(
        `--changed-since needs a git repository, and ${quote(folder)} is not in one`,
        {
          code: 'not_a_repository',
          hint: 'leave it out to check every file',
        },
      );
    }
    const unchanged =
      this.#unchanged.get(top) ?? (await unchangedSince(top, this.revision, this.git));
    this.#unchanged.set(top, unchanged);
    const prefix = top === real ? '' : `${withSlashes(relative(top, real))}/`;
    return (path, shown) => {
      for (const part of upwards(prefix + path)) if (unchanged.has(part)) return false;
      for (const part of upwards(folded(shown))) this.#touched.add(part);
      return true;
    };
  }

  isTouched(shown: string): boolean {
    return this.#touched.has(folded(shown));
  }
}
