/** Counts each inode once, stops at `maxFiles` and reports progress, as the entries go by in order. */
import { ROOT, isFile, notEntered, type Entry } from '../snapshot/entry.js';
import type { InodeSet } from '../snapshot/inode-set.js';
import type { ScanOptions } from './options.js';

export class Tally {
  readonly ending = { truncated: false };
  readonly #progress = { files: 0, bytes: 0, path: '' };
  /** What starts with this is inside a folder that has been counted under another path. */
  #repeated: string | undefined;

  constructor(
    private readonly inodes: InodeSet,
    private readonly scanOptions: ScanOptions,
  ) {}

  async *of(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
    for await (const batch of batches) {
      this.#count(batch);
      this.#progress.path = batch.at(-1)?.path ?? '';
      this.scanOptions.onProgress?.(this.#progress);
      if (batch.length > 0) {
        yield batch;
      }
      if (this.ending.truncated) {
        return;
      }
    }
  }

  /** Changes the entries in place: a copy has another shape, for which V8 would compile every later loop again. */
  #count(batch: Entry[]): void {
    const { maxFiles = Infinity } = this.scanOptions;
    const progress = this.#progress;
    let kept = 0;
    for (let entry of batch) {
      if (this.#repeated !== undefined && entry.path.startsWith(this.#repeated)) {
        continue;
      }

      this.#repeated = undefined;
      const { link } = entry;
      if (isFile(entry)) {
        this.ending.truncated = progress.files === maxFiles;
        if (this.ending.truncated) {
          break;
        }
        if (link && !this.inodes.add(link.inode)) {
          Object.assign(link, { repeat: true });
        } else {
          progress.bytes += entry.size;
        }

        progress.files++;
      } else if (link && this.inodes.add(link.inode)) {
        Object.assign(entry, { link: undefined });
      } else if (link) {
        this.#repeated = entry.path === ROOT ? '' : `${entry.path}/`;
        entry = notEntered(entry, { skipped: 'repeat' });
      }

      batch[kept++] = entry;
    }

    batch.length = kept;
  }
}
