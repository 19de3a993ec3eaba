/** Measures blobs as a checkout would hold them. Each is read once, however many revisions have it. */
import { parsePointer, toCheckout } from '../../git/conversion.js';
import type { Repository } from '../../git/repository.js';
import type { GitFile } from '../../git/tree.js';
import type { Lines } from '../../snapshot/entry.js';
import { textFileOf } from '../../scan/lines/attributes.js';
import { bufferContent } from '../../scan/lines/content.js';
import type { LanguageIndex } from '../../scan/lines/language-of.js';
import { countLines } from '../../scan/lines/with-lines.js';
import type { FileRule, FileRules } from './file-rules.js';

export interface Measured {
  readonly size: number;
  readonly contentId: string | undefined;
  readonly lines?: Lines | undefined;
  /** Its content is in Git LFS. */
  readonly isLfs?: boolean;
}

export interface Measuring {
  readonly rules: FileRules;
  /** Present if lines are to be counted. */
  readonly languages: LanguageIndex | undefined;
}

/** `path` is from the folder in question. */
export async function measureBlob(
  { id, path }: Pick<GitFile, 'id' | 'path'>,
  blob: Buffer,
  { attributes, conversion }: FileRule,
  languages: LanguageIndex | undefined,
  signal: AbortSignal | undefined,
): Promise<Measured> {
  const pointer = conversion.isLfs ? parsePointer(blob) : undefined;
  if (pointer) {
    return { size: pointer.size, contentId: pointer.sha256, isLfs: true };
  }

  const bytes = toCheckout(blob, conversion);
  const file = languages && textFileOf(path, bytes.length, attributes);
  const lines = file && (await countLines(languages, file, () => bufferContent(bytes), signal));
  return { size: bytes.length, contentId: id, lines };
}

export class Blobs {
  /** Every size that has been met. A file of another size is no copy of any of them. */
  readonly sizes = new Set<number>();
  readonly #measured = new Map<string, Measured>();

  constructor(private readonly repository: Repository) {}

  /** In the order of `files`, none of which may be a submodule. */
  async measure(files: readonly GitFile[], { rules, languages }: Measuring): Promise<Measured[]> {
    const { repository } = this;
    const unread = { sizes: new Set<string>(), contents: new Map<string, Map<string, GitFile>>() };
    const keys = files.map((file) => {
      const key = this.#keyOf(file, rules, languages !== undefined);
      if (this.#measured.has(key)) {
        return key;
      }
      if (key === file.id) {
        unread.sizes.add(key);
      } else {
        const uses = unread.contents.get(file.id) ?? new Map<string, GitFile>();
        unread.contents.set(file.id, uses.set(key, file));
      }
      return key;
    });
    await repository.read('sizes', [...unread.sizes], ({ id, size }) => {
      this.#keep(id, { size, contentId: id });
    });
    await repository.read('contents', [...unread.contents.keys()], async ({ id, content }) => {
      for (const [key, { path }] of unread.contents.get(id) ?? []) {
        const file = { id, path: path.slice(repository.prefix.length) };
        const { signal } = repository.setting;
        this.#keep(key, await measureBlob(file, content, rules.of(path), languages, signal));
      }
    });
    return keys.map((key) => this.#measured.get(key) as Measured);
  }

  /** All that the result depends on. It is the id alone where the blob's size is enough. */
  #keyOf({ path, type, id }: GitFile, rules: FileRules, withLines: boolean): string {
    if (type !== 'file' || !(withLines || rules.mayConvert)) {
      return id;
    }

    const { key, conversion, attributes } = rules.of(path);
    if (!withLines) {
      return conversion.checksOutCrlf || conversion.isLfs ? id + key : id;
    }

    const inside = path.slice(this.repository.prefix.length);
    const { name, isVendored } = textFileOf(inside, 0, attributes);
    return `${id}${key}${String(isVendored)}/${name}`;
  }

  #keep(key: string, measured: Measured): void {
    this.#measured.set(key, measured);
    this.sizes.add(measured.size);
  }
}
