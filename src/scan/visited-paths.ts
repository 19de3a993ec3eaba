/** The real paths that a scan has taken on, so that what a link leads to is counted once. */
import { dirname } from 'node:path';

export function* parentsOf(path: string): Generator<string> {
  for (let at = path; at !== dirname(at);) {
    yield (at = dirname(at));
  }
}

export class VisitedPaths {
  readonly #paths = new Set<string>();
  /** For each folder, those of the paths that lie below it. */
  readonly #below = new Map<string, string[]>();

  /** False if `path` is, or lies in, one that was added before. */
  add(path: string): boolean {
    const parents = [...parentsOf(path)];
    if ([path, ...parents].some((one) => this.#paths.has(one))) {
      return false;
    }

    this.#paths.add(path);
    for (const parent of parents) {
      if (!this.#below.get(parent)?.push(path)) {
        this.#below.set(parent, [path]);
      }
    }

    return true;
  }

  below(folder: string): readonly string[] {
    return this.#below.get(folder) ?? [];
  }
}
