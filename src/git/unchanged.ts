/** Which files are as they were at a revision. */
import { StocktakeError, UsageError } from '../errors.js';
import type { Environment } from '../files/folders.js';
import { quote } from '../text/escape.js';
import { nameFromBytes } from '../text/names.js';
import { runGit, withoutFilters } from './run-git.js';

function cannotCompare(top: string, reason: string): StocktakeError {
  return new StocktakeError(`cannot ask git what changed in ${quote(top)}: ${reason}`, {
    code: 'git_failed',
    hint: 'check that "git status" works there',
  });
}

function listOf(top: string, env: Environment, words: readonly string[]): string[] {
  const result = runGit(top, env, words);
  if (!result.ok) throw cannotCompare(top, result.reason);
  return nameFromBytes(result.stdout).split('\0').filter(Boolean);
}

/** The tracked paths, from `top`, that do not differ from `revision`. A submodule is one path. */
export function unchangedSince(top: string, revision: string, env: Environment): Set<string> {
  const keys = listOf(top, env, ['config', '-z', '--name-only', '--list']);
  const options = ['--work-tree=.', ...withoutFilters(top, keys)];
  const tracked = new Set(listOf(top, env, [...options, 'ls-files', '-z']));
  const tree = runGit(top, env, [
    'rev-parse',
    '--verify',
    '--quiet',
    '--end-of-options',
    `${revision}^{tree}`,
  ]);
  if (!tree.ok) {
    throw new UsageError(`git knows no revision ${quote(revision)} in ${quote(top)}`, {
      code: 'unknown_revision',
      hint: 'check its spelling; in a shallow clone, fetch it first',
    });
  }
  // Unlike "git diff", neither of these writes the index, which would run a hook.
  const staged = [
    'diff-index',
    '--cached',
    '--name-only',
    '--no-renames',
    '-z',
    tree.stdout.toString().trim(),
    '--',
  ];
  for (const words of [staged, ['ls-files', '-z', '--modified']])
    for (const path of listOf(top, env, [...options, ...words])) tracked.delete(path);
  return tracked;
}
