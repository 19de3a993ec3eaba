/** Under `--changed-since`, a file that is as it was must still be checked if its schema is not. */
import { hash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isFolder } from '../files/paths.js';
import { readRegularFile } from '../files/regular-file.js';
import type { Changes } from './changes.js';
import {
  isAskedFor,
  type CheckedFile,
  type CheckerInit,
  type FileJob,
} from './checker/protocol.js';
import type { RunOptions } from './options.js';
import { SchemaCache } from './schemas/cache.js';
import { EXTENSIONS } from './schemas/loader.js';
import { MAX_SCHEMA_BYTES, isRemote, pathOf } from './schemas/urls.js';

/** Undefined if it cannot be read. */
function digestOf(file: string): string | undefined {
  try {
    return hash('sha256', readRegularFile(file, 5 * MAX_SCHEMA_BYTES));
  } catch {
    return undefined;
  }
}

/** What a project's cache holds before a run that may fetch into it, which git's answer will not cover. */
function digestCache({ fetch, schemaCache }: RunOptions): Map<string, string | undefined> {
  if (!fetch || schemaCache === undefined || !isFolder(schemaCache)) {
    return new Map();
  }

  const files = readdirSync(schemaCache).map((name) => join(schemaCache, name));
  return new Map(files.map((file) => [file, digestOf(file)]));
}

export class SchemaChanges {
  readonly #cached: ReadonlyMap<string, string | undefined>;
  readonly #files = new Map<string, string[]>();

  constructor(
    private readonly changes: Changes,
    private readonly catalog: CheckerInit['catalog'],
    private readonly options: RunOptions,
  ) {
    this.#cached = digestCache(options);
  }

  /** What to ask about a file that has not changed. Undefined if its schema cannot have either. */
  jobFor(job: FileJob): FileJob | undefined {
    const { assigned, pathInProject } = job;
    if (assigned?.kind === 'none') {
      return undefined;
    }
    if (assigned && isAskedFor(assigned)) {
      const isNewlyChosen = this.options.schemaChoosers?.some((file) =>
        this.changes.hasInputChanged(file),
      );
      if (isNewlyChosen) {
        return job;
      }
      return this.#filesOf(assigned.url).length > 0 ? { ...job, isUnchanged: true } : undefined;
    }

    const mayCatalogDiffer = this.catalog && this.#filesOf(this.catalog.url).length > 0;
    return {
      ...job,
      isUnchanged: true,
      pathInProject: mayCatalogDiffer ? pathInProject : undefined,
    };
  }

  /** Whether what was found belongs in this run. If the checker was stopped before it could say, it does. */
  isAffected({ isUnchanged }: FileJob, { inputs }: CheckedFile): boolean {
    if (!isUnchanged || !inputs) {
      return true;
    }

    const files = inputs.flatMap((url) => this.#filesOf(url));
    const wasRenewed = (file: string): boolean =>
      this.#cached.has(file) && this.#cached.get(file) !== digestOf(file);
    return files.some((file) => this.changes.hasInputChanged(file) || wasRenewed(file));
  }

  /** Where in a project the document at `url` may be kept. */
  #filesOf(url: string): string[] {
    const files = this.#files.get(url) ?? this.#findFiles(url);
    this.#files.set(url, files);
    return files;
  }

  #findFiles(url: string): string[] {
    const { schemaCache } = this.options;
    if (isRemote(url)) {
      const isCached = schemaCache !== undefined && URL.canParse(url);
      return isCached ? [new SchemaCache({ schemaCache }).pathOf(url) ?? ''] : [];
    }

    const path = pathOf(url);
    return path === undefined
      ? []
      : EXTENSIONS.map((end) => path + end).filter((file) => !isFolder(file));
  }
}
