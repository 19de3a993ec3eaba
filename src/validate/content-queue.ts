/** Feeds files to the checking process while the walk goes on, and accounts for each in turn. */
import type { Accounting } from './accounting.js';
import type { Checker } from './checker/client.js';
import type { CheckedFile, FileJob } from './checker/protocol.js';
import type { SchemaChanges } from './schema-changes.js';

const MAX_WAITING = 200;

export class ContentQueue {
  readonly #waiting: { readonly job: FileJob; readonly checked: Promise<CheckedFile> }[] = [];

  constructor(
    private readonly checker: Checker,
    private readonly accounting: Accounting,
    private readonly schemaChanges: SchemaChanges | undefined,
    private readonly onDebug: ((message: string) => void) | undefined,
  ) {}

  async add(job: FileJob): Promise<void> {
    const checked = this.checker.checkFile(job);
    // It is awaited in its turn, and must not count as unhandled before then.
    checked.catch(() => undefined);
    this.#waiting.push({ job, checked });
    if (this.#waiting.length >= MAX_WAITING) {
      await this.drain(MAX_WAITING / 2);
    }
  }

  async drain(leaving = 0): Promise<void> {
    for (const { job, checked } of this.#waiting.splice(0, this.#waiting.length - leaving)) {
      const result = await checked;
      if (this.schemaChanges?.isAffected(job, result) === false) {
        continue;
      }

      const { path, state, schema, reason } = this.accounting.addFile(job, result);
      this.onDebug?.(
        state === 'schema'
          ? `${path} has the schema ${schema?.name ?? ''}: ${reason}`
          : `${path} (${state}): ${reason}`,
      );
    }
  }
}
