/** The source `git:REV`. */
import { UsageError } from '../../errors.js';
import { realPathOf } from '../../files/paths.js';
import {
  commitsBetween,
  findCommit,
  resolveSources,
  resolveCommit,
  shortId,
  type Commit,
} from '../../git/commits.js';
import { Repository } from '../../git/repository.js';
import { GitScanner } from './git-scanner.js';
import type { Completion, Context, SourceRequest } from '../../sdk/context.js';
import type { Inventory, Origin } from '../../snapshot/entry.js';
import { quote } from '../../text/escape.js';
import { counted } from '../../text/quantities.js';
import { hiddenPaths } from '../hidden-paths.js';
import { reportUnreadable } from '../folder.js';
import { nothingToCompare } from '../nothing-to-compare.js';

/** It is closed when the command ends. */
export async function openRepository(
  folder: string,
  context: Context,
): Promise<Repository | undefined> {
  const repository = await Repository.around(folder, context);
  context.onClose(() => repository?.close());
  return repository;
}

async function scannerOf({ folder, invocation }: SourceRequest): Promise<GitScanner> {
  const repository = await openRepository(folder, invocation);
  if (repository) {
    return new GitScanner(repository);
  }
  throw new UsageError(`${quote(folder)} is not in a git repository, so it has no revisions`, {
    code: 'not_a_repository',
    hint: 'run this in a repository, or compare with a snapshot from "stocktake scan --save"',
  });
}

function originOf(folder: string): Origin {
  return { root: folder, absolute: realPathOf(folder) };
}

/** What a branch has gained since this one left it would look like a loss here. */
async function divergenceNotes(
  repository: Repository,
  revision: string,
  commit: Commit,
): Promise<string[]> {
  const head = await findCommit(repository, 'HEAD');
  if (!head || head.id === commit.id || repository.shallowCommits().size > 0) {
    return [];
  }

  const { size } = await commitsBetween(repository, head, commit);
  if (size === 0) {
    return [];
  }
  return [
    `${quote(revision)} has ${counted(size, 'commit')} that this checkout lacks, whose changes show in reverse; ${quote(`${revision}...`)} names the commit at which the two parted`,
  ];
}

export class GitSource {
  /** By folder. Revisions share a scanner, so that what they have in common is read once. */
  readonly #scanners = new Map<string, Promise<GitScanner>>();

  async open(revision: string, request: SourceRequest): Promise<Inventory> {
    const scanner = await this.#scanner(request);
    // If it fails, `openFolder` will say so.
    if (request.isBesideFolder && !scanner.repository.isBare) {
      scanner.listWorkTree().catch(() => undefined);
    }

    const commit = await resolveCommit(scanner.repository, revision);
    const id = shortId(commit.id);
    const label = commit.id.startsWith(revision) ? id : `${revision} (${id})`;
    return scanner.atCommit(commit, { ...originOf(request.folder), label }, request.wants);
  }

  /** A bare repository has no files of its own, so its HEAD stands for the present. */
  async openFolder(revision: string, request: SourceRequest): Promise<Inventory> {
    const { folder, wants, invocation } = request;
    const scanner = await this.#scanner(request);
    const { repository } = scanner;
    if (repository.isBare) {
      return this.open('HEAD', request);
    }

    const commit = await resolveCommit(repository, revision);
    const [divergence, now] = await Promise.all([
      divergenceNotes(repository, revision, commit),
      scanner.workTree(originOf(folder), wants, await hiddenPaths(invocation)),
    ]);
    if (!scanner.hasSeenFiles && repository.prefix) {
      throw nothingToCompare(`git tracks no file in ${quote(folder)}`, folder);
    }

    const notes = ['what git ignores is left out', ...(now.origin.notes ?? []), ...divergence];
    return reportUnreadable({ ...now, origin: { ...now.origin, notes } }, invocation);
  }

  async revisions({
    folder,
    invocation,
  }: Pick<SourceRequest, 'folder' | 'invocation'>): Promise<Completion[]> {
    const repository = await Repository.around(folder, invocation);
    if (!repository) {
      return [];
    }

    const refs = await resolveSources(repository);
    return [
      { value: 'HEAD', description: 'the last commit' },
      ...refs.map(({ name, kind }) => ({ value: name, description: kind })),
    ];
  }

  #scanner(request: SourceRequest): Promise<GitScanner> {
    const scanner = this.#scanners.get(request.folder) ?? scannerOf(request);
    this.#scanners.set(request.folder, scanner);
    return scanner;
  }
}
