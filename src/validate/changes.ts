/** Narrows a run to what differs from a git revision. What git does not track counts as changed. */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { UsageError } from '../errors.js';
import { isInside, realPathOf, withSlashes } from '../files/paths.js';
import { repositoryAround } from '../files/project.js';
import type { GitSetting } from '../git/run-git.js';
import { differenceSince, type Difference } from '../git/unchanged.js';
import type { Entry } from '../snapshot/entry.js';
import { quote } from '../text/escape.js';

/** Whether an entry has changed. One that has is remembered under `shown`. */
export type ChangeTest = (entry: Pick<Entry, 'path' | 'type'>, shown: string) => boolean;

/** The path and each folder above it, down to `.`, which is left out. */
function upwards(path: string): string[] {
  return path === dirname(path) ? [] : [path, ...upwards(dirname(path))];
}

const folded = (path: string): string => path.normalize().toLowerCase();

function isUnchanged(path: string, { unchanged }: Difference): boolean {
  return upwards(path).some((part) => unchanged.has(part));
}

function wasRemoved(path: string, { changed }: Difference): boolean {
  return changed.has(path) || [...changed].some((other) => other.startsWith(`${path}/`));
}

export class Changes {
  /** By the top of the repository. */
  readonly #differences = new Map<string, Difference>();
  readonly #inputs = new Map<string, boolean>();
  /** The changed files that have been met, and their folders. Letter case is folded, for `case-conflict`. */
  readonly #touched = new Set<string>();

  constructor(
    private readonly revision: string,
    private readonly git: GitSetting,
  ) {}

  /** Tests the entries below `folder`. A link has changed too if what it leads to has been removed. */
  async below(folder: string): Promise<ChangeTest> {
    const real = realPathOf(folder);
    const top = repositoryAround(real);
    if (top === undefined) {
      throw new UsageError(
        `--changed-since needs a git repository, and ${quote(folder)} is not in one`,
        { code: 'not_a_repository', hint: 'leave it out to check every file' },
      );
    }

    const difference =
      this.#differences.get(top) ?? (await differenceSince(top, this.revision, this.git));
    this.#differences.set(top, difference);

    const prefix = top === real ? '' : `${withSlashes(relative(top, real))}/`;
    const hasLostTarget = (link: string): boolean =>
      !existsSync(link) && this.#differs(realPathOf(link));
    return ({ path, type }, shown) => {
      const hasChanged =
        !isUnchanged(prefix + path, difference) ||
        (type === 'symlink' && hasLostTarget(resolve(real, path)));
      for (const part of hasChanged ? upwards(folded(shown)) : []) {
        this.#touched.add(part);
      }

      return hasChanged;
    };
  }

  isTouched(shown: string): boolean {
    return this.#touched.has(folded(shown));
  }

  /** For a file that others are checked against. One outside the repositories of this run has not. */
  hasInputChanged(file: string): boolean {
    let hasChanged = this.#inputs.get(file);
    if (hasChanged === undefined) {
      hasChanged = this.#differs(resolve(file)) || this.#differs(realPathOf(file));
      this.#inputs.set(file, hasChanged);
    }
    return hasChanged;
  }

  #differs(absolute: string): boolean {
    return [...this.#differences].some(([top, difference]) => {
      const path = withSlashes(relative(top, absolute));
      if (!isInside(absolute, top)) {
        return false;
      }
      return existsSync(absolute) ? !isUnchanged(path, difference) : wasRemoved(path, difference);
    });
  }
}
