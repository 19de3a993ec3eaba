/** The differences between two trees, with a row for each file. */
import type { Entry, Measure } from '../../snapshot/entry.js';
import { fileChange, isUnchanged } from './causes.js';
import { deltaOf, type Differences, type OnChange } from './change.js';
import { findMoves } from './moves.js';
import { changeOf, createPart } from './part.js';
import { LargestFiles } from './largest-files.js';

export class EveryFile {
  readonly #added = new LargestFiles((file) => {
    this.onChange(changeOf('added', undefined, file));
  });
  readonly #removed = new LargestFiles((file) => {
    this.onChange(changeOf('removed', file, undefined));
  });

  constructor(
    private readonly measure: Measure,
    private readonly onChange: OnChange,
  ) {}

  add(path: string, before: Entry | undefined, after: Entry | undefined): void {
    const { measure } = this;
    const entry = after ?? before;
    if (!entry || isUnchanged(before, after, measure)) {
      return;
    }
    if (entry.type === 'dir') {
      // Room on disk that the folder itself takes.
      const change = fileChange(path, before, after, measure);
      if (deltaOf(change) !== 0) {
        this.onChange({ ...change, type: 'dir' });
      }
    } else if (before && after) {
      this.onChange(fileChange(path, before, after, measure));
    } else {
      (after ? this.#added : this.#removed).offer(createPart(entry, undefined, measure));
    }
  }

  /** Returns what had to wait until the moves were known. */
  finish(): Differences {
    return findMoves(this.#removed.files, this.#added.files, false);
  }
}
