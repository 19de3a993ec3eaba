/** Reads the export of ncdu or gdu. Its entries are in no order, so the tree is held in memory. */
import { quote } from '../text/escape.js';
import { comparePaths } from '../text/names.js';
import type { Bytes } from './byte-stream.js';
import { ROOT, type Entry, type HardLink, type Inventory } from './entry.js';
import { isCount, type Fields } from './fields.js';
import { scanNcdu, type NcduToken } from './ncdu-tokens.js';
import { LIMITS, cutOff, damaged, foreign, newer, pastLimit } from './source-errors.js';

/** An entry whose `path` is still only its name. */
interface Node extends Entry {
  readonly children?: Node[] | undefined;
  readonly device?: string | undefined;
}

const BATCH = 2048;
const [TYPE_BITS, SYMLINK_BITS] = [0o170000, 0o120000];
/** The reasons for leaving a folder out that mean another file system is mounted on it. */
const OTHER_FILE_SYSTEM = /^(oth(er)?fs|kernfs|frmlnk)$/;
/** The opening bracket, the major and the minor version, and an object about the scan. */
const HEADER_TOKENS = 4;
const MAX_SECONDS = 8e12;

/** The fields of an entry, once its name and sizes have been checked. */
interface Info extends Fields {
  readonly name: string;
  readonly asize?: number;
  readonly dsize?: number;
}

function fileTypeOf({ mode, notreg }: Info): Entry['type'] {
  if (typeof mode === 'number' && (mode & TYPE_BITS) === SYMLINK_BITS) {
    return 'symlink';
  }
  return notreg ? 'other' : 'file';
}

function hardLinkOf({ ino, hlnkc, nlink }: Info, device: string): HardLink | undefined {
  if (typeof ino === 'string' && (hlnkc === true || Number(nlink) > 1)) {
    return { inode: `${device}:${ino}`, names: Number(nlink) || 2, repeat: false };
  }
  return undefined;
}

function mtimeOf({ mtime }: Info): number {
  return typeof mtime === 'number' && Math.abs(mtime) < MAX_SECONDS ? Math.floor(mtime) : 0;
}

function deviceOf({ dev }: Info, parent: Node | undefined): string {
  return typeof dev === 'string' ? dev : (parent?.device ?? '0');
}

function isMount({ excluded }: Info): boolean {
  return typeof excluded === 'string' && OTHER_FILE_SYSTEM.test(excluded);
}

function createNode(info: Info, parent: Node | undefined, isFolder: boolean): Node {
  const { name, asize = 0, dsize = 0 } = info;
  const mount = isMount(info);
  const device = deviceOf(info, parent);
  const type = isFolder || mount ? 'dir' : fileTypeOf(info);
  // gdu marks with "items" the folders whose sizes are those of all that is in them.
  const hasOwnSize = !mount && !(isFolder && 'items' in info);
  return {
    path: name,
    type,
    size: hasOwnSize ? asize : 0,
    disk: hasOwnSize ? dsize : 0,
    mtime: mtimeOf(info),
    link: type === 'dir' ? undefined : hardLinkOf(info, device),
    error: info.read_error ? 'UNKNOWN' : undefined,
    mount: mount || undefined,
    children: isFolder ? [] : undefined,
    device: isFolder ? device : undefined,
  };
}

function* inOrder(root: Node): Generator<Entry[]> {
  const seen = new Set<string>();
  const pending = [{ node: root, path: ROOT }];
  let batch: Entry[] = [];
  for (let next; (next = pending.pop());) {
    const { type, size, disk, mtime, link, error, mount, children = [] } = next.node;
    const repeat = link !== undefined && seen.has(link.inode);
    if (link) {
      seen.add(link.inode);
    }

    batch.push({
      path: next.path,
      type,
      size,
      disk,
      mtime,
      link: link && { ...link, repeat },
      error,
      mount,
    });
    const prefix = next.node === root ? '' : `${next.path}/`;
    for (let child; (child = children.pop());) {
      pending.push({ node: child, path: prefix + child.path });
    }

    if (batch.length < BATCH) {
      continue;
    }

    yield batch;
    batch = [];
  }

  yield batch;
}

/** Builds the tree from tokens. A folder is a list: its own object, then its files and folders. */
class TreeReader {
  readonly header: NcduToken[] = [];
  root: Node | undefined;
  ended = false;
  hasTimes = false;
  /** One that was left out of the scan is undefined. */
  readonly #openFolders: (Node | undefined)[] = [];
  #previous: NcduToken | undefined;
  #line = 0;

  constructor(private readonly source: string) {}

  take(token: NcduToken, line: number): void {
    const previous = this.#previous;
    this.#previous = token;
    this.#line = line;

    const expectsValue = previous === undefined || previous === '[' || previous === ',';
    const isValue = token !== ',' && token !== ']';
    if (this.ended || expectsValue !== isValue) {
      this.#fail('it is not valid JSON');
    }
    if (token === ',') {
      return;
    }

    if (this.header.length < HEADER_TOKENS) {
      this.#addToHeader(token);
    } else if (token === ']') {
      this.#closeFolder();
    } else {
      this.#takeValue(token, previous === '[');
    }
  }

  #addToHeader(token: NcduToken): void {
    const isMajorVersion = this.header.push(token) === 2;
    if (isMajorVersion && token !== 1) {
      throw Number(token) > 1
        ? newer(this.source, token)
        : foreign(this.source, 'it is JSON of another kind');
    }
  }

  #takeValue(token: NcduToken, isFirstInList: boolean): void {
    const isInFolder = this.#openFolders.length > 0;
    if (typeof token === 'object' && (isFirstInList || isInFolder)) {
      this.#addEntry(token, isFirstInList);
      return;
    }

    const startsFolder = token === '[' && !isFirstInList && (isInFolder || !this.root);
    if (!startsFolder) {
      this.#fail('an entry is neither a file nor a folder');
    }
  }

  #addEntry(info: Fields, isFolder: boolean): void {
    const parent = this.#openFolders.at(-1);
    this.#check(info, parent);

    const isLeftOut = info.excluded !== undefined && !isMount(info);
    const node = isLeftOut ? undefined : createNode(info, parent, isFolder);
    if (node) {
      parent?.children?.push(node);
    }
    if (this.#openFolders.length === 0) {
      this.root = node;
    }
    if (isFolder && this.#openFolders.push(node) > LIMITS.depth) {
      throw pastLimit(this.source, this.#line, 'depth');
    }

    this.hasTimes ||= 'mtime' in info;
  }

  #check(info: Fields, parent: Node | undefined): asserts info is Info {
    const { name, asize = 0, dsize = 0 } = info;
    if (typeof name !== 'string' || (parent && /^\.{0,2}$|\//.test(name))) {
      this.#fail('an entry has no proper name');
    }
    if (!isCount(asize) || !isCount(dsize)) {
      this.#fail(`the size of ${quote(name)} is not a count`);
    }
  }

  #closeFolder(): void {
    if (this.#openFolders.length === 0) {
      this.ended = true;
    }

    const children = this.#openFolders
      .pop()
      ?.children?.sort((a, b) => comparePaths(a.path, b.path));
    const duplicate = children?.find((child, index) => child.path === children[index + 1]?.path);
    if (duplicate) {
      this.#fail(`${quote(duplicate.path)} is listed twice in one folder`);
    }
  }

  #fail(reason: string): never {
    throw damaged(this.source, this.#line, reason);
  }
}

export async function readNcdu(bytes: Bytes, source: string): Promise<Inventory> {
  const reader = new TreeReader(source);
  const lastLine = await scanNcdu(bytes, source, (token, line) => {
    reader.take(token, line);
  });
  const { header, root, ended, hasTimes } = reader;
  if (!ended) {
    throw cutOff(source, lastLine);
  }
  if (!root) {
    throw foreign(source, 'it is JSON of another kind');
  }

  const seconds = typeof header[3] === 'object' ? Number(header[3].timestamp) : NaN;
  // eslint-disable-next-line @typescript-eslint/require-await -- an inventory's entries are async
  async function* entries(top: Node): AsyncGenerator<Entry[]> {
    yield* inOrder(top);
  }

  return {
    origin: {
      root: root.path,
      absolute: root.path,
      created:
        seconds > 0 && seconds < MAX_SECONDS ? new Date(seconds * 1000).toISOString() : undefined,
    },
    holds: { times: hasTimes, lines: false, digests: false },
    entries: entries(root),
    ending: () => ({ truncated: false }),
  };
}
