/** Writes an inventory in the export format of ncdu, which gdu reads too. */
import { nameOf, nameToBytes } from '../text/names.js';
import { ROOT, type Entry, type Inventory } from './entry.js';
import { FolderStack } from './folder-stack.js';

const MODES: Partial<Record<Entry['type'], number>> = { symlink: 0o120777 };

const EXCLUDED = {
  virtual: 'kernfs',
  cache: 'pattern',
  repeat: 'frmlnk',
  submodule: 'pattern',
  sparse: undefined,
  placeholder: undefined,
};

/** ncdu wants every byte as it is, but for the controls. It refuses a raw DEL. */
function quoted(name: string): string {
  const escape = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // eslint-disable-next-line no-control-regex
  return `"${name.replace(/["\\]/g, '\\$&').replace(/[\u0000-\u001f\u007f]/g, escape)}"`;
}

export async function* ncduExport(
  inventory: Inventory,
  version: string,
): AsyncGenerator<Uint8Array> {
  const { origin, holds } = inventory;
  const timestamp = Math.floor((Date.parse(origin.created ?? '') || Date.now()) / 1000);
  let text = `[1,2,${JSON.stringify({ progname: 'stocktake', progver: version, timestamp })}`;
  const stack = new FolderStack(undefined, () => (text += ']'));
  // gdu tells links apart by inode number alone, so each file gets a number of its own.
  const inodes = new Map<string, number>();

  function infoOf(entry: Entry): string {
    const { path, type, size, disk, mtime, link, error, mount } = entry;
    if (link && !inodes.has(link.inode)) {
      inodes.set(link.inode, inodes.size + 1);
    }

    const fields = JSON.stringify({
      asize: size || undefined,
      dsize: disk || undefined,
      ...(link && { ino: inodes.get(link.inode), hlnkc: true, nlink: link.names }),
      notreg: type === 'symlink' || type === 'other' || undefined,
      mode: MODES[type],
      read_error: error === undefined ? undefined : true,
      excluded: mount ? 'othfs' : entry.skipped && EXCLUDED[entry.skipped],
      mtime: holds.times ? Math.max(0, mtime) : undefined,
    });
    const name = path === ROOT ? (origin.absolute ?? origin.root) : nameOf(path);
    return `{"name":${quoted(name)}${fields === '{}' ? '}' : `,${fields.slice(1)}`}`;
  }

  for await (const batch of inventory.entries) {
    for (const entry of batch) {
      stack.parentOf(entry.path);
      text += `,\n${entry.type === 'dir' ? '[' : ''}${infoOf(entry)}`;
      if (entry.type === 'dir' && entry.path !== ROOT) {
        stack.open(entry.path, undefined);
      }
    }

    yield nameToBytes(text);
    text = '';
  }

  stack.closeAll();
  yield nameToBytes(`${text}]]\n`);
}
