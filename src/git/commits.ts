/** From the names of revisions, and from times, to commits. */
import { StocktakeError, UsageError } from '../errors.js';
import { quote } from '../text/escape.js';
import { didYouMean } from '../text/suggest.js';
import { isRefusal } from './failures.js';
import { UNSHALLOW_HINT, type Repository } from './repository.js';

export interface Commit {
  readonly id: string;
  /** When it was committed, in milliseconds since 1970. */
  readonly time: number;
}

export interface Ref {
  readonly name: string;
  readonly kind: 'branch' | 'tag' | 'remote branch';
}

const REF_KINDS = { heads: 'branch', tags: 'tag', remotes: 'remote branch' } as const;
/** The year 9999. A commit may claim any time. */
const MAX_SECONDS = 253_402_300_799;

export function shortId(id: string): string {
  return id.slice(0, 7);
}

export function timeOf(seconds: string | undefined): number {
  return Math.min(Number(seconds) || 0, MAX_SECONDS) * 1000;
}

export async function resolveSources(repository: Repository): Promise<Ref[]> {
  const refs = await repository.start(['for-each-ref', '--format=%(refname)']).allRecords('\n');
  return Object.entries(REF_KINDS).flatMap(([folder, kind]) =>
    refs
      .filter((ref) => ref.startsWith(`refs/${folder}/`) && !ref.endsWith('/HEAD'))
      .map((ref) => ({ name: ref.slice(`refs/${folder}/`.length), kind })),
  );
}

/** Undefined if git knows no such commit. */
export async function findCommit(
  repository: Repository,
  revision: string,
): Promise<Commit | undefined> {
  try {
    // In two steps, because a revision such as ":/text" would take in a suffix.
    const named = await repository.sizes.one(revision);
    const commit = named && (await repository.contents.one(`${named.id}^{commit}`));
    const [, seconds] = /^committer .*> (\d+) /m.exec(commit?.content.toString() ?? '') ?? [];
    return commit && { id: commit.id, time: timeOf(seconds) };
  } catch (error) {
    // Git stops at some names that lead nowhere, such as "@{upstream}".
    if (isRefusal(error)) {
      return undefined;
    }
    throw error;
  }
}

export function shallowError(repository: Repository, lacks: string): StocktakeError {
  return new StocktakeError(`${quote(repository.top)} is a shallow clone, and lacks ${lacks}`, {
    code: 'shallow_clone',
    hint: UNSHALLOW_HINT,
  });
}

function hintByForm(revision: string): string {
  if (revision.includes(':')) {
    return 'name a commit alone, and choose a folder in it with --under';
  }
  if (revision.includes('..')) {
    return 'for the changes from A to B, run "stocktake report git:B --since A"';
  }
  return 'name a branch, a tag or a commit; "git branch -a" and "git tag" list them';
}

async function unknownRevision(repository: Repository, revision: string): Promise<UsageError> {
  const names = (await resolveSources(repository)).map(({ name }) => name);
  const remote = names.find((name) => name.replace(/^[^/]*\//, '') === revision);
  const isShallow = repository.shallowCommits().size > 0;
  const suggestion =
    remote === undefined ? didYouMean(revision, names) : `did you mean ${quote(remote)}?`;
  const shallowHint = `fetch that revision, or for all history ${UNSHALLOW_HINT}`;
  const hasNoCommit = names.length === 0 && !(await findCommit(repository, 'HEAD'));
  const otherHint = hasNoCommit ? 'it has no commit yet' : hintByForm(revision);
  return new UsageError(
    `git knows no revision ${quote(revision)} in ${quote(repository.top)}${isShallow ? ', which is a shallow clone' : ''}`,
    {
      code: 'unknown_revision',
      hint: isShallow && remote === undefined ? shallowHint : (suggestion ?? otherHint),
    },
  );
}

/** As for `git diff`, `A...B` is the commit at which B left A, and an empty side is HEAD. */
export async function resolveCommit(repository: Repository, revision: string): Promise<Commit> {
  const commit = await findCommit(repository, revision);
  if (commit) {
    return commit;
  }

  const [, left, right] = /^(.*?)\.\.\.(.*)$/s.exec(revision) ?? [];
  if (left === undefined) {
    throw await unknownRevision(repository, revision);
  }

  const ids: string[] = [];
  for (const side of [left, right]) {
    ids.push((await resolveCommit(repository, side || 'HEAD')).id);
  }

  const git = repository.start(['merge-base', ...ids]);
  const [base] = (await git.allRecordsUnlessFailed('\n')) ?? [];
  if (base !== undefined) {
    return resolveCommit(repository, base);
  }
  if (repository.shallowCommits().size > 0) {
    throw shallowError(repository, `the commit at which the two sides of ${quote(revision)} part`);
  }
  throw new UsageError(`the two sides of ${quote(revision)} share no history`, {
    code: 'unknown_revision',
    hint: 'leave out the dots, to compare with that revision itself',
  });
}

/** The commits from `newest` back along first parents, up to and with the first that `isLast` holds for. */
export async function firstParents(
  repository: Repository,
  newest: Commit,
  isLast: (commit: Commit) => boolean = () => false,
): Promise<Commit[]> {
  const commits: Commit[] = [];
  const git = repository.start(['rev-list', '--first-parent', '--timestamp', newest.id, '--']);
  for await (const lines of git.records('\n')) {
    for (const line of lines) {
      const [seconds, id = ''] = line.split(' ');
      const commit = { id, time: timeOf(seconds) };
      commits.push(commit);
      if (isLast(commit)) {
        return commits;
      }
    }
  }

  return commits;
}

/** The commits that `to` has and `from` has not, newest first. */
export async function commitsBetween(
  repository: Repository,
  from: Commit,
  to: Commit,
  options: readonly string[] = [],
): Promise<Set<string>> {
  const git = repository.start(['rev-list', ...options, `${from.id}..${to.id}`, '--']);
  return new Set(await git.allRecords('\n'));
}
