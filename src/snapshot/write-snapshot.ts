/** Writes an inventory as JSON Lines. docs/formats.md describes the format. */
import { pathFields } from '../text/names.js';
import type { Entry, Inventory } from './entry.js';

export const FORMAT = 'stocktake-snapshot';
export const VERSION = 1;

/** Printable ASCII without `"` or `\`, which JSON takes as it is. */
const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;
const CHUNK_CHARACTERS = 128 * 1024;

function rareFields({ link, error, mount, lines, digest }: Entry): string {
  const linkage = link && {
    inode: link.inode,
    links: link.names,
    repeat: link.repeat || undefined,
  };
  return `,${JSON.stringify({ ...linkage, error, mount, ...lines, sha256: digest }).slice(1, -1)}`;
}

/** Built by hand, which takes a third of the time that stringifying an object does. */
function lineOf(entry: Entry): string {
  const { path, type, size, disk, mtime } = entry;
  const name = NEEDS_NO_ESCAPE.test(path)
    ? `{"path":"${path}"`
    : JSON.stringify(pathFields('path', path)).slice(0, -1);
  const isRare = entry.link ?? entry.error ?? entry.lines ?? entry.digest ?? entry.mount;
  /* eslint-disable-next-line @typescript-eslint/restrict-template-expressions -- a hot loop */
  return `${name},"type":"${type}","size":${size},"disk":${disk},"mtime":${mtime}${isRare ? rareFields(entry) : ''}}\n`;
}

/** The same inventory, whose snapshot is given to `write` as its entries are read. */
export function recorded(inventory: Inventory, write: (text: string) => Promise<void>): Inventory {
  async function* entries(): AsyncGenerator<readonly Entry[]> {
    const { lines, digests } = inventory.holds;
    const { filters: { exclude, gitignore, oneFileSystem } = {}, ...origin } = inventory.origin;
    const header = {
      format: FORMAT,
      version: VERSION,
      ...origin,
      ...{
        exclude,
        gitignore,
        one_file_system: oneFileSystem,
        has_lines: lines,
        has_digests: digests,
      },
    };
    let text = `${JSON.stringify(header)}\n`;
    let count = 0;
    for await (const batch of inventory.entries) {
      for (const entry of batch) text += lineOf(entry);
      count += batch.length;
      if (text.length > CHUNK_CHARACTERS) {
        await write(text);
        text = '';
      }
      yield batch;
    }
    await write(`${text}${JSON.stringify({ end: true, entries: count, ...inventory.ending() })}\n`);
  }
  return { ...inventory, entries: entries() };
}
