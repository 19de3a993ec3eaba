/** The half of a run that looks into files: gives each its format and its schema, and hands it to the checker. */
import { dirname, resolve } from 'node:path';
import { decode } from '../documents/decode.js';
import type { DocumentFormat } from '../documents/document.js';
import { guessFormat } from '../documents/formats.js';
import { isInside } from '../files/paths.js';
import { quote } from '../text/escape.js';
import { systemPath } from '../text/names.js';
import { pairFor } from '../text/shell.js';
import type { Accounting } from './accounting.js';
import type { Changes } from './changes.js';
import { Checker } from './checker/client.js';
import type { FileJob } from './checker/protocol.js';
import { ContentQueue } from './content-queue.js';
import { TYPES, formatChooser, unknownFormat } from './file-formats.js';
import type { GlobTarget, Globs } from './globs.js';
import type { RunOptions } from './options.js';
import { ProjectPaths } from './project-paths.js';
import { SchemaChanges } from './schema-changes.js';
import { Assignments } from './schemas/assignments.js';

export interface FoundFile {
  readonly target: GlobTarget;
  /** As findings show it. */
  readonly path: string;
  readonly absolute: string;
  readonly size: number;
  /** It is as it was at the revision of `--changed-since`. */
  readonly isUnchanged: boolean;
}

const GUESSING_BYTES = 65_536;

export class ContentChecks {
  readonly checker: Checker;
  readonly #paths = new ProjectPaths();
  readonly #chooseFormat: ReturnType<typeof formatChooser>;
  readonly #assignments: Assignments;
  readonly #schemaChanges: SchemaChanges | undefined;
  readonly #queue: ContentQueue;
  readonly #seen = new Set<string>();

  constructor(
    private readonly options: RunOptions,
    private readonly accounting: Accounting,
    globs: Globs,
    changes: Changes | undefined,
  ) {
    this.#chooseFormat = formatChooser(options, globs);
    this.#assignments = new Assignments(options, globs);
    const { catalog, typedUrls, localPaths } = this.#assignments;
    // They are inputs even if no file gets as far as needing them.
    for (const path of localPaths) {
      options.onRead?.(path);
    }

    this.checker = new Checker(
      { fetch: options.fetch ?? false, catalog },
      { ...options, typedUrls },
    );
    this.#schemaChanges = changes && new SchemaChanges(changes, catalog, options);
    this.#queue = new ContentQueue(this.checker, accounting, this.#schemaChanges, options.onDebug);
  }

  /** Undefined if neither `--type` nor its name says. */
  formatOfNamed({
    target,
    absolute,
  }: Pick<FoundFile, 'target' | 'absolute'>): DocumentFormat | undefined {
    return this.options.type ?? this.#chooseFormat(target, absolute);
  }

  /** For stdin or a pipe. Its name seldom tells the format, so that may be guessed from the content. */
  async addPiped(
    { target, path, absolute }: Pick<FoundFile, 'target' | 'path' | 'absolute'>,
    content: Buffer,
  ): Promise<void> {
    const isStdin = path === '-';
    const format =
      this.formatOfNamed({ target, absolute }) ??
      guessFormat(decode(content.subarray(0, GUESSING_BYTES)).text);
    if (!format) {
      throw unknownFormat(isStdin ? 'stdin' : quote(path));
    }

    const pathInProject = isStdin ? undefined : this.#paths.inProject(absolute, dirname(absolute));
    const size = content.length;
    await this.#add(target, { path, format, content, size, isNamed: true, pathInProject });
  }

  /** Throws if its format is not known, unless such files are to be passed over. */
  async addNamed(file: FoundFile): Promise<void> {
    const { target, path, absolute, size, isUnchanged } = file;
    const format = this.formatOfNamed(file);
    if (!format) {
      if (!isUnchanged && (!this.options.ignoreUnknown || this.#assignments.singlesOut(target))) {
        throw unknownFormat(quote(path));
      }
      return;
    }

    const root = isInside(absolute, '.') ? resolve() : dirname(absolute);
    const pathInProject = this.#paths.inProject(absolute, root);
    await this.#add(target, {
      path,
      format,
      content: absolute,
      size,
      isNamed: true,
      pathInProject,
      isUnchanged,
    });
  }

  async addWalked({ target, path, absolute, size, isUnchanged }: FoundFile): Promise<void> {
    const { type } = this.options;
    const byName = this.#chooseFormat(target, absolute);
    // In a folder, --type can only say which dialect the .json files are in.
    const format = byName === 'json' && (type === 'jsonc' || type === 'json5') ? type : byName;
    if (format) {
      const pathInProject = this.#paths.inProject(absolute, resolve(target.root));
      await this.#add(target, {
        path,
        format,
        content: absolute,
        size,
        isNamed: false,
        pathInProject,
        isUnchanged,
      });
    } else if (!isUnchanged && this.#assignments.singlesOut(target)) {
      const { code, message, hint } = unknownFormat(
        `${quote(path)}, which has a schema`,
        `add --type-for ${pairFor(path, 'TYPE')}, with ${TYPES}`,
      );
      this.accounting.addUnusable(path, { code, message, hint, exitCode: 1 });
    }
  }

  drain(): Promise<void> {
    return this.#queue.drain();
  }

  async #add(target: GlobTarget, file: Omit<FileJob, 'kind' | 'assigned'>): Promise<void> {
    const { content } = file;
    if (typeof content === 'string') {
      if (this.#seen.has(content)) {
        return;
      }

      this.#seen.add(content);
      this.options.onRead?.(systemPath(content));
    }

    const fullJob: FileJob = { ...file, kind: 'file', assigned: this.#assignments.choose(target) };
    // A file that has not changed is checked only if its schema may have.
    const job = file.isUnchanged
      ? this.#schemaChanges?.jobFor({ ...fullJob, isUnchanged: false })
      : fullJob;
    if (job) {
      await this.#queue.add(job);
    }
  }
}
