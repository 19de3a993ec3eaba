/** Reads the export of ncdu or gdu. Its entries are in no order, so the tree is held in memory. */
import { quote } from '../text/escape.js';
import { comparePaths } from '../text/names.js';
import type { Bytes } from './byte-stream.js';
import { ROOT, type Entry, type Inventory } from './entry.js';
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

/** The node, nothing if it was left out of the scan, or what is wrong with it. */
function nodeOf(
  info: Fields,
  parent: Node | undefined,
  isFolder: boolean,
): Node | string | undefined {
  const { name, asize = 0, dsize = 0, mtime = 0, excluded, mode, nlink } = info;
  if (typeof name !== 'string' || (parent && /^\.{0,2}$|\//.test(name))) {
    return 'an entry has no proper name';
  }
  if (!isCount(asize) || !isCount(dsize)) {
    return `the size of ${quote(name)} is not a count`;
  }

  const mount = typeof excluded === 'string' && /^(oth(er)?fs|kernfs|frmlnk)$/.test(excluded);
  if (excluded !== undefined && !mount) {
    return undefined;
  }

  const device = typeof info.dev === 'string' ? info.dev : (parent?.device ?? '0');
  const isLink = typeof mode === 'number' && (mode & TYPE_BITS) === SYMLINK_BITS;
  const type = isFolder || mount ? 'dir' : isLink ? 'symlink' : info.notreg ? 'other' : 'file';
  const linked =
    type !== 'dir' && typeof info.ino === 'string' && (info.hlnkc === true || Number(nlink) > 1);
  // gdu marks with "items" the folders whose sizes are those of all that is in them.
  const own = !mount && !(isFolder && 'items' in info);
  return {
    path: name,
    type,
    size: own ? asize : 0,
    disk: own ? dsize : 0,
    mtime: typeof mtime === 'number' && Math.abs(mtime) < 8e12 ? Math.floor(mtime) : 0,
    link: linked
      ? { inode: `${device}:${info.ino as string}`, names: Number(nlink) || 2, repeat: false }
      : undefined,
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

export async function readNcdu(bytes: Bytes, source: string): Promise<Inventory> {
  const header: NcduToken[] = [];
  /** The open folders. One that was left out of the scan is undefined. */
  const open: (Node | undefined)[] = [];
  const found: { root?: Node | undefined; ended: boolean; times: boolean } = {
    ended: false,
    times: false,
  };
  let previous: NcduToken | undefined;

  function add(info: Fields, isFolder: boolean, line: number): void {
    const parent = open.at(-1);
    const node = nodeOf(info, parent, isFolder);
    if (typeof node === 'string') {
      throw damaged(source, line, node);
    }
    if (node) {
      parent?.children?.push(node);
    }
    if (open.length === 0) {
      found.root = node;
    }
    if (isFolder && open.push(node) > LIMITS.depth) {
      throw pastLimit(source, line, 'depth');
    }

    found.times ||= 'mtime' in info;
  }

  function close(line: number): void {
    if (open.length === 0) {
      found.ended = true;
    }

    const children = open.pop()?.children?.sort((a, b) => comparePaths(a.path, b.path));
    const duplicate = children?.find((child, index) => child.path === children[index + 1]?.path);
    if (duplicate) {
      throw damaged(source, line, `${quote(duplicate.path)} is listed twice in one folder`);
    }
  }

  const lastLine = await scanNcdu(bytes, source, (token, line) => {
    const [before, isFresh] = [
      previous,
      previous === undefined || previous === '[' || previous === ',',
    ];
    previous = token;
    if (found.ended || isFresh === (token === ',' || token === ']')) {
      throw damaged(source, line, 'it is not valid JSON');
    }
    if (token === ',') {
      return;
    }
    if (header.length < 4) {
      if (header.push(token) === 2 && token !== 1) {
        throw Number(token) > 1
          ? newer(source, token)
          : foreign(source, 'it is JSON of another kind');
      }
    } else if (token === ']') {
      close(line);
    } else if (token === '[' && before !== '[' && (open.length > 0 || !found.root)) {
      return;
    } else if (typeof token === 'object' && (before === '[' || open.length > 0)) {
      add(token, before === '[', line);
    } else {
      throw damaged(source, line, 'an entry is neither a file nor a folder');
    }
  });
  const { root, ended, times } = found;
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
      created: seconds > 0 && seconds < 8e12 ? new Date(seconds * 1000).toISOString() : undefined,
    },
    holds: { times, lines: false, digests: false },
    entries: entries(root),
    ending: () => ({ truncated: false }),
  };
}
