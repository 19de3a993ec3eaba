/** A file's path from the root of its repository, which is what a catalog and GitHub go by. */
import { basename, dirname, relative, resolve } from 'node:path';
import { isInside, withSlashes } from '../files/paths.js';
import { repositoryAround } from '../files/project.js';
import { isRemote } from './schemas/urls.js';

/** `.github/workflows` is no project, even if it is all that was asked about. */
function aboveToolFolder(folder: string): string {
  const hidden = [folder, dirname(folder)].find((one) => basename(one).startsWith('.'));
  return hidden === undefined ? folder : dirname(hidden);
}

export class ProjectPaths {
  readonly #tops = new Map<string, string | undefined>();

  /** `folder` stands in for the root outside a repository. Both paths are absolute. */
  inProject(file: string, folder: string): string {
    return withSlashes(relative(this.#topOf(dirname(file)) ?? aboveToolFolder(folder), file));
  }

  /** For a path as findings show it. A submodule's files are named from the repository that we are in. */
  inRepository(path: string): string {
    if (path === '-' || isRemote(path)) {
      return path;
    }

    const absolute = resolve(path);
    const here = this.#topOf(resolve());
    const top = here !== undefined && isInside(absolute, here) ? here : this.#topOf(absolute);
    return top === undefined
      ? path.replace(/^\.\//, '')
      : withSlashes(relative(top, absolute)) || '.';
  }

  #topOf(folder: string): string | undefined {
    if (!this.#tops.has(folder)) {
      this.#tops.set(folder, repositoryAround(folder));
    }
    return this.#tops.get(folder);
  }
}
