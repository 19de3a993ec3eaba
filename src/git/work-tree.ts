/** What `git add --all` would take from a work tree, found without writing anything. */
import { foldersAbove } from '../text/names.js';
import type { Repository } from './repository.js';
import { withoutFilters } from './run-git.js';
import { ATTRIBUTES_FILE, typeOfMode, type GitFile } from './tree.js';

export interface WorkTree {
  /** Those that are as the index has them, or that a sparse checkout leaves out. */
  readonly clean: readonly GitFile[];
  /** Paths from the top that are new, changed or gone, each with what the index has for it. */
  readonly changed: ReadonlyMap<string, GitFile | undefined>;
  /** Folders that git could not list. */
  readonly unreadable: readonly string[];
}

/** As for a commit, the attribute files above the repository's `prefix` are listed too. */
export async function readWorkTree(repository: Repository): Promise<WorkTree> {
  const { top, prefix, config } = repository;
  const above = ['', ...foldersAbove(prefix.slice(0, -1)).map((folder) => `${folder}/`)];
  const git = repository.start([
    '--work-tree=.',
    ...withoutFilters(top, config.keys()),
    ...['ls-files', '-z', '-t', '--stage', '--modified', '--others', '--exclude-standard', '--'],
    ...(prefix ? [prefix, ...above.map((folder) => folder + ATTRIBUTES_FILE)] : []),
  ]);
  const clean = new Map<string, GitFile>();
  const changed = new Map<string, GitFile | undefined>();
  for (const record of await git.allRecords('\0')) {
    const [, tag, mode = '', id = '', path = ''] = /^(.) (\d+) (\w+) \d\t(.*)$/s.exec(record) ?? [];
    const file = { path, type: typeOfMode(mode), id };
    if (record.endsWith('/') && record.startsWith('? ')) {
      // A repository inside this one, which git would add as a submodule.
      const inner = record.slice(2, -1);
      clean.set(inner, { path: inner, type: 'submodule', id: '' });
    } else if (record.startsWith('? ')) {
      changed.set(record.slice(2), undefined);
    } else if (tag === 'H' || tag === 'S') {
      clean.set(path, file);
    } else {
      changed.set(path, file);
    }
  }

  const warnings = git.stderr.matchAll(/^warning: could not open directory '(.*)\/': /gm);
  return {
    clean: [...clean.values()].filter(({ path }) => !changed.has(path)),
    changed,
    unreadable: Array.from(warnings, ([, path = '']) => path),
  };
}
