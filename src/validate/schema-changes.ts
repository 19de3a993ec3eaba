/** Under `--changed-since`, a file that is as it was must still be checked if its schema is not. */
import { isFolder } from '../files/paths.js';
import type { Changes } from './changes.js';
import {
  isAskedFor,
  type CheckedFile,
  type CheckerInit,
  type FileJob,
} from './checker/protocol.js';
import type { ValidateSetting } from './options.js';
import { SchemaCache } from './schemas/cache.js';
import { EXTENSIONS } from './schemas/loader.js';
import { isRemote, pathOf } from './schemas/urls.js';

export class SchemaChanges {
  readonly #files = new Map<string, string[]>();

  constructor(
    private readonly changes: Changes,
    private readonly catalog: CheckerInit['catalog'],
    private readonly setting: ValidateSetting,
  ) {}

  /** What to ask about a file that has not changed. Undefined if its schema cannot have either. */
  jobFor(job: FileJob): FileJob | undefined {
    const { assigned, pathInProject } = job;
    if (assigned && 'none' in assigned) {
      return undefined;
    }
    if (assigned && isAskedFor(assigned)) {
      const isNewlyChosen = this.setting.schemaChoosers?.some((file) =>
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
  counts({ isUnchanged }: FileJob, { inputs }: CheckedFile): boolean {
    if (!isUnchanged || !inputs) {
      return true;
    }
    const files = inputs.flatMap((url) => this.#filesOf(url));
    return files.some((file) => this.changes.hasInputChanged(file));
  }

  /** Where in a project the document at `url` may be kept. */
  #filesOf(url: string): string[] {
    const files = this.#files.get(url) ?? this.#findFiles(url);
    this.#files.set(url, files);
    return files;
  }

  #findFiles(url: string): string[] {
    const { schemaCache } = this.setting;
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
