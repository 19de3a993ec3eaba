/** Storage for millions of nodes: numbers and names in chunks, which grow without being copied. */

const CHUNK_BITS = 16;
const CHUNK_LENGTH = 1 << CHUNK_BITS;

/** A number for each node. What was never set is 0, and takes no memory. */
export class Column {
  readonly #chunks: (Float64Array | Uint32Array | undefined)[] = [];

  constructor(private readonly Chunk: typeof Float64Array | typeof Uint32Array) {}

  get(node: number): number {
    return this.#chunks[node >>> CHUNK_BITS]?.[node & (CHUNK_LENGTH - 1)] ?? 0;
  }

  set(node: number, value: number): void {
    const chunk = (this.#chunks[node >>> CHUNK_BITS] ??= new this.Chunk(CHUNK_LENGTH));
    chunk[node & (CHUNK_LENGTH - 1)] = value;
  }

  /** The first node from `start` on whose number is over `bar`, or Infinity. */
  nextAbove(bar: number, start: number): number {
    if (bar < 0) {
      return start;
    }

    for (let index = start >>> CHUNK_BITS; index < this.#chunks.length; index++) {
      const chunk = this.#chunks[index] ?? [];
      const first = index << CHUNK_BITS;
      for (let at = Math.max(0, start - first); at < chunk.length; at++) {
        if ((chunk[at] ?? 0) > bar) {
          return first + at;
        }
      }
    }

    return Infinity;
  }

  add(node: number, amount: number): void {
    if (amount !== 0) {
      this.set(node, this.get(node) + amount);
    }
  }
}

const PAGE_BYTES = 1 << 20;
/** A longer name, which only a source from elsewhere can have, is kept as a string. */
const MAX_LENGTH = 4096;

export class Names {
  readonly #pages: Buffer[] = [];
  readonly #starts = new Column(Float64Array);
  readonly #lengths = new Column(Uint32Array);
  /** Those that UTF-8 cannot hold. */
  readonly #others = new Map<number, string>();
  #used = PAGE_BYTES;

  set(node: number, name: string): void {
    if (name.length > MAX_LENGTH || !name.isWellFormed()) {
      this.#others.set(node, name);
      return;
    }
    if (this.#used + 3 * name.length >= PAGE_BYTES) {
      this.#pages.push(Buffer.allocUnsafeSlow(PAGE_BYTES));
      this.#used = 0;
    }

    const length = this.#pages.at(-1)?.write(name, this.#used) ?? 0;
    this.#starts.set(node, (this.#pages.length - 1) * PAGE_BYTES + this.#used);
    this.#lengths.set(node, length);
    this.#used += length;
  }

  get(node: number): string {
    const [start, length] = [this.#starts.get(node), this.#lengths.get(node)];
    if (length === 0) {
      return this.#others.get(node) ?? '';
    }

    const at = start % PAGE_BYTES;
    return this.#pages[(start - at) / PAGE_BYTES]?.toString('utf8', at, at + length) ?? '';
  }

  /** `query` is in lower case. If it is ASCII, a page of names is searched as one string. */
  search(query: string): (node: number) => boolean {
    const slowly = (node: number): boolean => this.get(node).toLowerCase().includes(query);
    if (Buffer.byteLength(query) > query.length) {
      return slowly;
    }

    const texts: string[] = [];
    return (node) => {
      const [start, length] = [this.#starts.get(node), this.#lengths.get(node)];
      if (length === 0) {
        return slowly(node);
      }

      const page = Math.floor(start / PAGE_BYTES);
      const text = (texts[page] ??= this.#pages[page]?.toString('latin1').toLowerCase() ?? '');
      const at = start - page * PAGE_BYTES;
      return text.slice(at, at + length).includes(query);
    };
  }

  /** A test that spares making a string of every name. */
  matcher(name: string): (node: number) => boolean {
    const bytes = Buffer.from(name);
    return (node) => {
      const [start, length] = [this.#starts.get(node), this.#lengths.get(node)];
      if (length !== bytes.length) {
        return length === 0 && this.#others.get(node) === name;
      }

      const at = start % PAGE_BYTES;
      const page = this.#pages[(start - at) / PAGE_BYTES];
      for (let index = length - 1; index >= 0; index--) {
        if (page?.[at + index] !== bytes[index]) {
          return false;
        }
      }

      return name.isWellFormed();
    };
  }
}
