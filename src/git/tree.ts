/** Lists the files of a commit. A tree that several commits share is read once. */
import { StocktakeError } from '../errors.js';
import { quote } from '../text/escape.js';
import { comparePaths, nameFromBytes } from '../text/names.js';
import { formatCount } from '../text/quantities.js';
import type { Repository } from './repository.js';

export interface GitFile {
  /** From the top of the repository. */
  readonly path: string;
  readonly type: 'file' | 'symlink' | 'submodule';
  /** Its blob, or a submodule's commit. */
  readonly id: string;
}

interface TreeItem {
  readonly name: string;
  readonly type: GitFile['type'] | 'dir';
  readonly id: string;
}

export const ATTRIBUTES_FILE = '.gitattributes';
/** A few small trees that list each other can stand for billions of files. */
const MAX_ITEMS = 5_000_000;
const MAX_DEPTH = 2048;

const TYPES_BY_MODE = new Map<string, GitFile['type']>([
  ['120000', 'symlink'],
  ['160000', 'submodule'],
]);

export function typeOfMode(mode: string): GitFile['type'] {
  return TYPES_BY_MODE.get(mode) ?? 'file';
}

function parseTree(content: Buffer, idBytes: number): TreeItem[] {
  const items: TreeItem[] = [];
  for (let at = 0, end; (end = content.indexOf(0, at)) !== -1; at = end + 1 + idBytes) {
    const space = content.indexOf(0x20, at);
    const mode = content.toString('latin1', at, space);
    items.push({
      name: nameFromBytes(content.subarray(space + 1, end)),
      type: /^0?40000$/.test(mode) ? 'dir' : typeOfMode(mode),
      id: content.toString('hex', end + 1, end + 1 + idBytes),
    });
  }

  // Git sorts a folder as if its name ended in a slash.
  return items.sort((a, b) => comparePaths(a.name, b.name));
}

export class TreeReader {
  readonly #trees = new Map<string, readonly TreeItem[]>();

  constructor(private readonly repository: Repository) {}

  /** The files below the repository's `prefix`, and the attribute files of the folders above that. */
  async filesAt(commit: string): Promise<GitFile[]> {
    const files: GitFile[] = [];
    let [id, above] = [`${commit}^{tree}`, ''];
    for (const name of this.repository.prefix.split('/').slice(0, -1)) {
      await this.#load([id]);
      const items = this.#trees.get(id) ?? [];
      const attributes = items.find((item) => item.name === ATTRIBUTES_FILE);
      if (attributes?.type === 'file') {
        files.push({ path: above + ATTRIBUTES_FILE, type: 'file', id: attributes.id });
      }

      const inner = items.find((item) => item.name === name && item.type === 'dir');
      if (!inner) {
        return files;
      }

      [id, above] = [inner.id, `${above}${name}/`];
    }

    for (let level = [id], depth = 0; level.length > 0; depth++) {
      if (depth > MAX_DEPTH) {
        throw this.#refusal('its folders nest too deeply');
      }

      level = await this.#load(level);
    }

    let count = 0;
    const add = (tree: string, prefix: string): void => {
      for (const { name, type, id: own } of this.#trees.get(tree) ?? []) {
        if (++count > MAX_ITEMS) {
          throw this.#refusal(`it has more than ${formatCount(MAX_ITEMS)} entries`);
        }
        if (/^\.{0,2}$|\//.test(name)) {
          throw this.#refusal(`it has the name ${quote(name)}`);
        }
        if (type === 'dir') {
          add(own, `${prefix}${name}/`);
        } else {
          files.push({ path: prefix + name, type, id: own });
        }
      }
    };

    add(id, above);
    return files;
  }

  /** Returns the folders in those that were new. */
  async #load(ids: readonly string[]): Promise<string[]> {
    const unread = [...new Set(ids)].filter((id) => !this.#trees.has(id));
    const inner: string[] = [];
    await this.repository.read('contents', unread, ({ id, content }, index) => {
      const items = parseTree(content, id.length / 2);
      this.#trees.set(unread[index] ?? id, items);
      for (const item of items) {
        if (item.type === 'dir') {
          inner.push(item.id);
        }
      }
    });
    return inner;
  }

  #refusal(reason: string): StocktakeError {
    return new StocktakeError(
      `cannot list a revision of ${quote(this.repository.top)}: ${reason}`,
      {
        code: 'git_failed',
        hint: 'check the repository with "git fsck"',
      },
    );
  }
}
