/** When each file of a commit got its content, and from whom. */
import { shallowError, timeOf } from './commits.js';
import type { Repository } from './repository.js';
import type { GitFile } from './tree.js';

export interface LastChange {
  /** In seconds since 1970. */
  readonly mtime: number;
  readonly author: string;
}

/** Each of these overrules a setting that would run a program, or change the output. */
const PLAIN_LOG = [
  ...['log', '--no-show-signature', '--no-textconv', '--no-ext-diff', '--no-notes', '--no-color'],
  ...['--no-follow', '--no-renames', '--root', '--encoding=UTF-8', '--no-abbrev'],
];

/** By path. A file whose content no commit has is left out. */
export async function lastChanges(
  repository: Repository,
  commit: string,
  files: readonly GitFile[],
): Promise<Map<string, LastChange>> {
  const wanted = new Map(files.map(({ path, id }) => [path, id]));
  const found = new Map<string, LastChange>();
  const shallow = repository.shallowCommits();
  const { prefix } = repository;
  const git = repository.start([
    ...PLAIN_LOG,
    ...['-z', '--raw', '-c', '--format=%H %ct %aN', commit, '--', ...(prefix ? [prefix] : [])],
  ]);
  let current = { id: '', mtime: 0, author: '' };
  /** Set between the line that describes a change and its path. */
  let blob: string | undefined;
  try {
    for await (const records of git.records('\0')) {
      for (const record of records) {
        if (blob === undefined) {
          const words = record.trimStart().split(' ');
          const [id = '', seconds, ...name] = words;
          if (id.startsWith(':')) {
            blob = words.at(-2);
          } else if (id) {
            current = { id, mtime: timeOf(seconds) / 1000, author: name.join(' ') };
          }

          continue;
        }
        if (wanted.get(record) === blob && !found.has(record)) {
          if (shallow.has(current.id)) {
            throw shallowError(repository, 'the commits that say when its files last changed');
          }

          found.set(record, current);
        }

        blob = undefined;
      }

      if (found.size === wanted.size) {
        break;
      }
    }
  } catch (error) {
    throw repository.explained(error);
  }

  return found;
}
