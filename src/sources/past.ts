/** What a folder's past consists of: saved snapshots, and commits. */
import { UsageError } from '../errors.js';
import { findCommit, resolveCommit, type Commit } from '../git/commits.js';
import { isInRepository, type Repository } from '../git/repository.js';
import { History, type Saved } from './history/store.js';
import type { Context } from '../sdk/context.js';
import { quote } from '../text/escape.js';
import { openRepository } from './git/git-source.js';
import type { SourceRef } from './source-ref.js';
import { providerOf } from './source-type.js';
import type { When } from './when.js';

export interface Line {
  readonly repository: Repository;
  /** The commit that is the present. */
  readonly head: Commit;
}

/** Such a word is more likely a date that went wrong than a revision. */
const LIKE_A_TIME = /^\d+(\.\d+)?[ .]?[a-z]+([ .]ago)?$|^\d{1,4}[-/]\d|^(today|yesterday)$/i;
const WHEN_HINT =
  'write a git revision, "last", a date such as 2026-01-31, or an age such as 30d (s, min, h, d, w, mo, y)';

export class Past {
  readonly folder: string;
  /** The oldest first. */
  readonly saved: readonly Saved[];
  readonly #tip: string;

  /** `ref` is a folder, or a git revision. */
  constructor(
    private readonly ref: SourceRef,
    private readonly context: Context,
  ) {
    const isRevision = ref.provided?.provider.prefix === 'git';
    if (ref.kind !== 'folder' && !isRevision) {
      throw new UsageError(
        `${quote(ref.path)} is not a folder or a git revision, so it has no past`,
        {
          hint: 'name the folder itself; or name the older source with --against, or several for --trend',
        },
      );
    }

    this.folder = isRevision ? '.' : ref.path;
    this.#tip = ref.provided?.name ?? 'HEAD';
    this.saved = isRevision ? [] : History.of(context.host.folders.data, this.folder).list();
  }

  /** Undefined outside a repository, and in one that has no commit. */
  async line(): Promise<Line | undefined> {
    const repository = await openRepository(this.folder, this.context);
    const find = this.ref.provided ? resolveCommit : findCommit;
    const head = repository && (await find(repository, this.#tip));
    return head && { repository, head };
  }

  /** Throws if `when` cannot be a revision of this folder. */
  async requireRevision({ text, revision }: When & { kind: 'revision' }): Promise<void> {
    const hasRepository = isInRepository(this.folder);
    if (hasRepository && !LIKE_A_TIME.test(text)) {
      return;
    }

    const line = await this.line();
    if (line && (await findCommit(line.repository, revision))) {
      return;
    }

    const rest = hasRepository
      ? 'or a git revision'
      : `or "last", and ${quote(this.folder)} is not in a git repository`;
    throw new UsageError(`--since ${quote(text)} is not a date, an age ${rest}`, {
      code: 'unknown_revision',
      hint: WHEN_HINT,
    });
  }

  savedRef({ path }: Saved): SourceRef {
    return { path, name: this.ref.name, kind: 'saved', folder: this.folder };
  }

  async revisionRef(revision: string | Commit): Promise<SourceRef> {
    const path = `git:${typeof revision === 'string' ? revision : revision.id}`;
    const provided = await providerOf(path, this.context.host);
    return { path, name: this.ref.name, kind: 'provided', provided, folder: this.folder };
  }
}
