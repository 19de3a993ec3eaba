/** Which files are as they were at a revision. */
import { StocktakeError, UsageError } from '../errors.js';
import { quote } from '../text/escape.js';
import { GitFailed, GitProcess, withoutFilters, type GitSetting } from './run-git.js';

function cannotCompare(top: string, reason: string): StocktakeError {
  return new StocktakeError(`cannot ask git what changed in ${quote(top)}: ${reason}`, {
    code: 'git_failed',
    hint: 'check that "git status" works there',
  });
}

async function listOf(top: string, git: GitSetting, words: readonly string[]): Promise<string[]> {
  try {
    return await new GitProcess(top, git, words).allRecords('\0');
  } catch (error) {
    throw error instanceof GitFailed ? cannotCompare(top, error.reason) : error;
  }
}

/** The tracked paths, from `top`, that do not differ from `revision`. A submodule is one path. */
export async function unchangedSince(
  top: string,
  revision: string,
  git: GitSetting,
): Promise<Set<string>> {
  const keys = await listOf(top, git, ['config', '-z', '--name-only', '--list']);
  const options = ['--work-tree=.', ...withoutFilters(top, keys)];
  const tracked = new Set(await listOf(top, git, [...options, 'ls-files', '-z']));
  const verify = ['rev-parse', '--verify', '--quiet', '--end-of-options', `${revision}^{tree}`];
  const [tree] = (await new GitProcess(top, git, verify).allRecordsUnlessFailed('\n')) ?? [];
  if (tree === undefined) {
    throw new UsageError(`git knows no revision ${quote(revision)} in ${quote(top)}`, {
      code: 'unknown_revision',
      hint: 'check its spelling; in a shallow clone, fetch it first',
    });
  }
  // Unlike "git diff", neither of these writes the index, which would run a hook.
  const staged = ['diff-index', '--cached', '--name-only', '--no-renames', '-z', tree, '--'];
  for (const words of [staged, ['ls-files', '-z', '--modified']])
    for (const path of await listOf(top, git, [...options, ...words])) tracked.delete(path);
  return tracked;
}
