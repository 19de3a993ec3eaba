/** Reads objects through one long-lived `git cat-file`. Names go to its stdin, so none can be an option. */
import type { GitProcess } from './run-git.js';

export interface GitObject {
  readonly id: string;
  readonly type: string;
  readonly size: number;
  /** Empty if only the size was asked for. */
  readonly content: Buffer;
}

/** `object` is undefined if the repository does not have it. */
export type OnObject = (object: GitObject | undefined, index: number) => void | Promise<void>;

const NEWLINE = 0x0a;
const NOTHING = Buffer.alloc(0);

export class ObjectReader {
  #git: GitProcess | undefined;
  #unread: Buffer = NOTHING;
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly start: (words: readonly string[]) => GitProcess,
    private readonly withContent: boolean,
  ) {}

  /** Calls take turns. */
  each(names: readonly string[], onObject: OnObject): Promise<void> {
    const done = this.#last.then(() => this.#each(names, onObject));
    this.#last = done.catch(() => {
      // Its answers would be out of step with the next names.
      this.#git?.stop();
      [this.#git, this.#unread] = [undefined, NOTHING];
    });
    return done;
  }

  async one(name: string): Promise<GitObject | undefined> {
    // It would be taken for two.
    if (/[\0\r\n]/.test(name)) {
      return undefined;
    }

    let found: GitObject | undefined;
    await this.each([name], (object) => void (found = object));
    return found;
  }

  async #each(names: readonly string[], onObject: OnObject): Promise<void> {
    if (names.length === 0) {
      return;
    }

    this.#git ??= this.start(['cat-file', this.withContent ? '--batch' : '--batch-check']);
    this.#git.write(`${names.join('\n')}\n`);
    for (let index = 0; index < names.length; index++) {
      let end: number;
      while ((end = this.#unread.indexOf(NEWLINE)) === -1) {
        this.#unread = Buffer.concat([this.#unread, await this.#more()]);
      }

      const header = /^([\da-f]+) (\w+) (\d+)$/.exec(this.#unread.toString('latin1', 0, end));
      this.#unread = this.#unread.subarray(end + 1);
      const [, id = '', type = '', digits] = header ?? [];
      const size = Number(digits);
      const content =
        header && this.withContent ? (await this.#take(size + 1)).subarray(0, size) : NOTHING;
      const pending = onObject(header ? { id, type, size, content } : undefined, index);
      if (pending) {
        await pending;
      }
    }
  }

  async #take(length: number): Promise<Buffer> {
    const pieces = [this.#unread];
    let total = this.#unread.length;
    while (total < length) {
      const chunk = await this.#more();
      pieces.push(chunk);
      total += chunk.length;
    }

    const all = pieces.length === 1 ? this.#unread : Buffer.concat(pieces);
    this.#unread = all.subarray(length);
    return all;
  }

  async #more(): Promise<Buffer> {
    const chunk = await this.#git?.read();
    if (!chunk) {
      throw new Error('git cat-file ended before its last answer');
    }
    return chunk;
  }
}
