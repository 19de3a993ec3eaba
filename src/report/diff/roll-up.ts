/** Adds the changes below a depth up in their folders at that depth. */
import { ROOT, type Entry, type Measure } from '../../snapshot/entry.js';
import { fileChange } from './causes.js';
import { addTo, combined, deltaOf, type Change, type OnChange, type Total } from './change.js';

export class RollUp {
  /** Of each folder at the depth that is on both sides: all that it held and holds. */
  readonly #wholes = new Map<string, Total>();
  /** Of each folder at the depth: the changes in it. */
  readonly #insides = new Map<string, Total>();
  /** The rows at the depth. They wait, as changes from inside a new or removed folder are added to its row. */
  readonly #held: Change[] = [];

  constructor(
    private readonly depth: number,
    private readonly measure: Measure,
    private readonly onChange: OnChange,
  ) {}

  /** Takes every pair of entries, changed or not. */
  see(path: string, before: Entry | undefined, after: Entry | undefined): void {
    if (before?.type === 'dir' && after && this.#isAtDepth(path)) {
      this.#wholes.set(path, combined(path, 'dir', []));
    }

    const whole = this.#wholes.get(this.#cutToDepth(path));
    if (whole) {
      addTo(whole, fileChange(path, before, after, this.measure));
    }
  }

  add(change: Change): void {
    const { name, from } = change;
    if (
      from === undefined ||
      change.status !== 'moved' ||
      (this.#cutToDepth(from) === from && this.#cutToDepth(name) === name)
    ) {
      this.#place(change);
      return;
    }

    // A move with an end below the depth is shown as a removal and an addition.
    const half = { ...change, from: undefined };
    this.#place({ ...half, name: from, status: 'removed', bytesAfter: 0, filesAfter: 0 });
    this.#place({ ...half, status: 'added', bytesBefore: 0, filesBefore: 0 });
  }

  finish(): void {
    for (const row of this.#held) {
      const isOpen = row.type === 'dir' && row.status !== 'moved';
      const inside = isOpen ? this.#insides.get(row.name) : undefined;
      if (inside) {
        this.#insides.delete(row.name);
      }

      this.onChange(
        inside ? { ...combined(row.name, 'dir', [row, inside]), status: row.status } : row,
      );
    }

    for (const [name, inside] of this.#insides) {
      const row = this.#wholes.get(name) ?? inside;
      if (deltaOf(row) !== 0 || row.filesBefore !== row.filesAfter) {
        this.onChange(row);
      }
    }
  }

  #place(change: Change): void {
    const { type, status } = change;
    const name = this.#cutToDepth(change.name);
    if (name !== change.name || (type === 'files' && this.#wholes.has(name))) {
      const inside = this.#insides.get(name);
      if (inside) {
        addTo(inside, change);
      } else {
        this.#insides.set(name, { ...combined(name, 'dir', [change]), status });
      }
    } else if (this.#isAtDepth(name)) {
      this.#held.push(change);
    } else {
      this.onChange(change);
    }
  }

  #isAtDepth(path: string): boolean {
    return path !== ROOT && path.split('/').length === this.depth;
  }

  #cutToDepth(path: string): string {
    let end = -1;
    for (let level = 0; level < this.depth; level++) {
      if ((end = path.indexOf('/', end + 1)) === -1) {
        return path;
      }
    }

    return path.slice(0, end);
  }
}
