/** The largest files of one side. Only these are checked for moves, which keeps memory in bounds. */
import type { Part } from './part.js';

const MAX_FILES = 50_000;

export class LargestFiles {
  readonly #files: Part[] = [];
  /** A file of this size or less is not kept. Negative until the first is dropped. */
  #cutOffSize = -1;

  constructor(private readonly onDropped?: (file: Part) => void) {}

  get files(): readonly Part[] {
    return this.#files;
  }

  get hasEveryFile(): boolean {
    return this.#cutOffSize < 0;
  }

  /**
   * It keeps a copy. Were the first files kept as they are, V8 would expect all later ones to last too,
   * and put them where garbage is seldom collected.
   */
  offer(file: Part): void {
    if (file.size <= this.#cutOffSize) {
      this.onDropped?.(file);
    } else if (this.#files.push({ ...file }) === 2 * MAX_FILES) {
      this.#trim();
    }
  }

  #trim(): void {
    this.#files.sort((a, b) => b.size - a.size);
    for (const file of this.#files.splice(MAX_FILES)) {
      this.onDropped?.(file);
    }

    this.#cutOffSize = this.#files.at(-1)?.size ?? 0;
  }
}
