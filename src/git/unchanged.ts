/** Which files are as they were at a revision. */
import { join } from 'node:path';
import { StocktakeError, UsageError } from '../errors.js';
import { realPathOf } from '../files/paths.js';
import { quote } from '../text/escape.js';
import { isRepository } from './ignore-rules.js';
import { GitFailed, GitProcess, withoutFilters, type GitSetting } from './run-git.js';

/** Paths from the top of a repository, with the files of its submodules. What git does not track is in neither. */
export interface Difference {
  readonly unchanged: Set<string>;
  /** Also those that have been removed. */
  readonly changed: Set<string>;
}

const SUBMODULE_MODE = '160000';

async function listOf(top: string, git: GitSetting, words: readonly string[]): Promise<string[]> {
  try {
    return await new GitProcess(top, git, words).allRecords('\0');
  } catch (error) {
    if (!(error instanceof GitFailed)) {
      throw error;
    }
    throw new StocktakeError(`cannot ask git what changed in ${quote(top)}: ${error.reason}`, {
      code: error.code,
      hint: error.hint,
    });
  }
}

/** A record of `ls-files --stage` or `ls-tree`: some words, a tab, and the path. */
function parseRecord(record: string): { words: string[]; path: string } {
  const tab = record.indexOf('\t');
  return { words: record.slice(0, tab).split(' '), path: record.slice(tab + 1) };
}

/** A submodule is compared with the commit that `tree` has for it. If it lacks that, all of it counts as changed. */
async function addSubmodules(
  top: string,
  submodules: readonly string[],
  tree: string,
  difference: Difference,
  git: GitSetting,
): Promise<void> {
  const listed = await listOf(top, git, [
    '--literal-pathspecs',
    'ls-tree',
    '-z',
    tree,
    '--',
    ...submodules,
  ]);
  const commits = new Map(listed.map(parseRecord).map(({ words, path }) => [path, words[2]]));
  for (const path of submodules) {
    difference.unchanged.delete(path);
    const commit = commits.get(path);
    const inner =
      commit === undefined ? undefined : await findDifference(join(top, path), commit, git);
    for (const kind of ['unchanged', 'changed'] as const) {
      for (const file of inner?.[kind] ?? []) {
        difference[kind].add(`${path}/${file}`);
      }
    }
  }
}

/** Undefined if git knows no such revision. */
async function findDifference(
  top: string,
  revision: string,
  git: GitSetting,
): Promise<Difference | undefined> {
  const keys = await listOf(top, git, ['config', '-z', '--name-only', '--list']);
  const options = ['--work-tree=.', ...withoutFilters(top, keys)];
  const list = (...words: string[]): Promise<string[]> => listOf(top, git, [...options, ...words]);
  const tracked = (await list('ls-files', '-z', '-v', '--stage')).map(parseRecord);
  const verify = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{tree}`];
  const [tree] = (await new GitProcess(top, git, verify).allRecordsUnlessFailed('\n')) ?? [];
  if (tree === undefined) {
    return undefined;
  }

  // Unlike "git diff", neither of these writes the index, which would run a hook.
  const changed = new Set([
    ...(await list('diff-index', '--cached', '--name-only', '--no-renames', '-z', tree, '--')),
    ...(await list('ls-files', '-z', '--modified')),
  ]);
  // With any other tag than H, git has been told not to look at the file.
  const unchanged = new Set(
    tracked
      .filter(({ words, path }) => words[0] === 'H' && !changed.has(path))
      .map(({ path }) => path),
  );

  const isCheckedOut = (folder: string): boolean =>
    realPathOf(folder) === folder && isRepository(folder);
  const submodules = tracked
    .filter(({ words, path }) => words[1] === SUBMODULE_MODE && isCheckedOut(join(top, path)))
    .map(({ path }) => path);
  if (submodules.length > 0) {
    await addSubmodules(top, submodules, tree, { unchanged, changed }, git);
  }
  return { unchanged, changed };
}

/** `top` is a real path. */
export async function differenceSince(
  top: string,
  revision: string,
  git: GitSetting,
): Promise<Difference> {
  const difference = await findDifference(top, revision, git);
  if (difference) {
    return difference;
  }
  throw new UsageError(`git knows no revision ${quote(revision)} in ${quote(top)}`, {
    code: 'unknown_revision',
    hint: 'check its spelling; in a shallow clone, fetch it first',
  });
}
