/** Inventories of one folder of a repository: at any commit, or as it would be committed now. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { codeOf } from '../../errors.js';
import { findCommit, type Commit } from '../../git/commits.js';
import { lastChanges, type LastChange } from '../../git/last-changes.js';
import type { Repository } from '../../git/repository.js';
import { ATTRIBUTES_FILE, TreeReader, type GitFile } from '../../git/tree.js';
import { readWorkTree, type WorkTree } from '../../git/work-tree.js';
import {
  emptyFolder,
  plainFilters,
  type Capabilities,
  type Entry,
  type Inventory,
  type Origin,
} from '../../snapshot/entry.js';
import { inventoryOf } from '../../snapshot/from-list.js';
import { foldersAbove, nameOf, systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../../scan/entry-errors.js';
import { unknownAt } from '../../scan/create-entry.js';
import { loadLanguages } from '../../scan/folder-walk.js';
import { readAttributesFile } from '../../scan/lines/attributes.js';
import { Blobs, type Measured, type Measuring } from './blobs.js';
import { measureChanged, type WorkTreeMeasuring } from './changed-file.js';
import { FileRules } from './file-rules.js';

const NOT_COMMITTED = '(not committed)';
const EDITED_WITH_FILTER =
  'an edited file has a git filter, so its size on disk is set against its stored size; "git add" it for a true figure';

/** The entries of one state, and what must be said of them. */
class Listing {
  readonly entries: Entry[] = [];
  readonly notes = new Set<string>();

  constructor(
    readonly measuring: Measuring,
    private readonly prefix: string,
    private readonly wants: Capabilities,
  ) {}

  add(
    { path: fromTop, type }: Pick<GitFile, 'path' | 'type'>,
    measured: Measured | undefined,
    change: LastChange | undefined,
  ): void {
    const path = fromTop.slice(this.prefix.length);
    if (type === 'submodule' || !measured) {
      this.entries.push({ ...emptyFolder(path), skipped: 'submodule' });
      this.notes.add('submodules are not looked into');
      return;
    }

    const { size, contentId, lines, isLfs } = measured;
    const { wants } = this;
    if (isLfs) {
      this.notes.add(
        `files in Git LFS count at their full size${wants.lines ? ', and have no lines' : ''}`,
      );
    }

    const { rules } = this.measuring;
    if (rules.mayConvert && rules.of(fromTop).conversion.isFiltered) {
      this.notes.add("git's filters are not run, so committed files that have one count as stored");
    }

    this.entries.push({
      path,
      type,
      size,
      disk: size,
      mtime: wants.times ? (change?.mtime ?? 0) : 0,
      owner: wants.owners ? change?.author : undefined,
      lines,
      // One blob can be checked out with either kind of line end.
      digest: wants.digests && contentId ? `${contentId}:${String(size)}` : undefined,
      contentId,
    });
  }

  finish(origin: Origin): Inventory {
    const { wants, notes } = this;
    if (wants.times) {
      notes.add("a file's time is that of the last commit that changed it");
    }
    if (wants.owners) {
      notes.add("a file's owner is the author of the last commit that changed it");
    }
    return inventoryOf(
      { ...origin, filters: plainFilters({ gitignore: true }), notes: [...notes] },
      this.entries,
      { ...wants, owners: wants.owners === true, contentIds: true, disk: false },
    );
  }
}

/** Adds a file that is read from the disk. `indexed` is what git's index has for it. */
async function addChanged(
  path: string,
  indexed: GitFile | undefined,
  listing: Listing,
  measuring: WorkTreeMeasuring,
): Promise<void> {
  try {
    const file = await measureChanged(path, indexed, measuring);
    if (!file) {
      return;
    }
    if (indexed && measuring.rules.of(path).conversion.isFiltered) {
      listing.notes.add(EDITED_WITH_FILTER);
    }
    listing.add({ path, ...file }, file, { ...file, author: NOT_COMMITTED });
  } catch (error) {
    if (!codeOf(error)?.startsWith('E')) {
      throw error;
    }
    if (!hasVanished(error)) {
      listing.entries.push(
        withError(unknownAt(path.slice(measuring.repository.prefix.length)), error),
      );
    }
  }
}

export class GitScanner {
  /** Whether any of the inventories so far has had something in it. */
  hasSeenFiles = false;
  readonly #trees: TreeReader;
  readonly #blobs: Blobs;
  readonly #attributeTexts = new Map<string, string>();
  #rules: FileRules | undefined;
  #workTree: Promise<WorkTree> | undefined;

  constructor(readonly repository: Repository) {
    this.#trees = new TreeReader(repository);
    this.#blobs = new Blobs(repository);
  }

  async atCommit(commit: Commit, origin: Origin, wants: Capabilities): Promise<Inventory> {
    const files = await this.#trees.filesAt(commit.id);
    const listing = await this.#list(files, [], commit, wants);
    this.hasSeenFiles ||= listing.entries.length > 0;
    const created = new Date(commit.time).toISOString();
    return listing.finish({ ...origin, created, commit: commit.id });
  }

  /** Git takes a while over it, so it can be started early. */
  listWorkTree(): Promise<WorkTree> {
    return (this.#workTree ??= readWorkTree(this.repository));
  }

  /** Call it after `atCommit`, so that a file that has only moved is recognised. `omit` holds real paths. */
  async workTree(origin: Origin, wants: Capabilities, omit: readonly string[]): Promise<Inventory> {
    const { repository } = this;
    const { top, prefix } = repository;
    const { clean, changed, unreadable } = await this.listWorkTree();
    this.#workTree = undefined;
    // Where a folder has become a file or a link, git still lists what was in it.
    const isThere = (path: string): boolean =>
      changed.size === 0 ||
      !foldersAbove(path).some((folder) => changed.has(folder) && !changed.get(folder));
    const paths = [...changed.keys()].filter(
      (path) => isThere(path) && !omit.includes(join(top, path)),
    );
    const head = wants.times || wants.owners ? await findCommit(repository, 'HEAD') : undefined;
    const kept = clean.filter(({ path }) => isThere(path));
    const listing = await this.#list(kept, paths, head, wants);
    const measuring = { ...listing.measuring, repository, knownSizes: this.#blobs.sizes };
    for (const [index, path] of paths.filter((one) => one.startsWith(prefix)).entries()) {
      if (index % 256 === 255) {
        await nextTurn();
      }

      repository.setting.signal?.throwIfAborted();
      await addChanged(path, changed.get(path), listing, measuring);
    }

    for (const path of unreadable.filter((one) => one.startsWith(prefix))) {
      listing.entries.push({ ...emptyFolder(path.slice(prefix.length)), error: 'EACCES' });
    }

    this.hasSeenFiles ||= listing.entries.length > 0;
    return listing.finish({ ...origin, created: new Date().toISOString(), isLive: true });
  }

  /** `changed` holds the paths that are to be read from the disk. Only their attribute files are read here. */
  async #list(
    all: readonly GitFile[],
    changed: readonly string[],
    commit: Commit | undefined,
    wants: Capabilities,
  ): Promise<Listing> {
    const { repository } = this;
    const { prefix } = repository;
    const measuring = {
      rules: await this.#rulesOf(all, changed),
      languages: await loadLanguages(wants),
    };
    const files = prefix ? all.filter(({ path }) => path.startsWith(prefix)) : all;
    const blobs = files.filter(({ type }) => type !== 'submodule');
    const measured = await this.#blobs.measure(blobs, measuring);
    const needsLog = wants.times || wants.owners;
    const changes =
      needsLog && commit ? await lastChanges(repository, commit.id, blobs) : undefined;
    const listing = new Listing(measuring, prefix, wants);
    let next = 0;
    for (const file of files) {
      const change = needsLog ? (changes?.get(file.path) ?? this.#staged(file.path)) : undefined;
      listing.add(file, file.type === 'submodule' ? undefined : measured[next++], change);
    }

    return listing;
  }

  #staged(path: string): LastChange {
    const location = systemPath(join(this.repository.top, path));
    const milliseconds = lstatSync(location, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    return { mtime: Math.floor(milliseconds / 1000), author: NOT_COMMITTED };
  }

  async #rulesOf(files: readonly GitFile[], changed: readonly string[]): Promise<FileRules> {
    const known = this.#attributeTexts;
    const isAttributes = (path: string): boolean =>
      path.endsWith(ATTRIBUTES_FILE) && nameOf(path) === ATTRIBUTES_FILE;
    const stored = files.filter(({ path, type }) => type === 'file' && isAttributes(path));
    const unread = stored.map(({ id }) => id).filter((id) => !known.has(id));
    await this.repository.read('contents', unread, ({ id, content }) => {
      known.set(id, content.toString('latin1').replace(/^\xef\xbb\xbf/, ''));
    });
    const texts = new Map(stored.map(({ path, id }) => [path, known.get(id) ?? '']));
    for (const path of changed.filter(isAttributes)) {
      texts.set(path, readAttributesFile(join(this.repository.top, path)));
    }

    if (!this.#rules?.isMadeOf(texts)) {
      this.#rules = new FileRules(this.repository, texts);
    }
    return this.#rules;
  }
}
