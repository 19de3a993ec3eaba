/** Writes an inventory as JSON Lines. docs/reference/formats.md describes the format. */
import type { JsonObject } from '../json.js';
import { pathFields } from '../text/names.js';
import { isUnusual, type Entry, type Inventory } from './entry.js';

export const FORMAT = 'stocktake-snapshot';
export const VERSION = 1;

/** Printable ASCII without `"` or `\`, which JSON takes as it is. */
const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;
const CHUNK_CHARACTERS = 128 * 1024;

function rareFields({
  link,
  error,
  mount,
  skipped,
  implied,
  partial,
  lines,
  digest,
}: Entry): string {
  const linkage = link && {
    inode: link.inode,
    links: link.names,
    repeat: link.repeat || undefined,
  };
  return `,${JSON.stringify({ ...linkage, error, mount, skipped, implied, partial, ...lines, sha256: digest }).slice(1, -1)}`;
}

let lastOwner = { owner: undefined as string | undefined, field: '' };

/** Remembers the last one, as neighbouring entries nearly always have the same owner. */
function ownerField(owner: string | undefined): string {
  if (owner !== lastOwner.owner) {
    lastOwner = { owner, field: owner === undefined ? '' : `,"owner":${JSON.stringify(owner)}` };
  }
  return lastOwner.field;
}

function headerOf({ origin, holds }: Inventory): JsonObject {
  const { root, absolute, host, created, paths, filters = {} } = origin;
  return {
    format: FORMAT,
    version: VERSION,
    root,
    absolute,
    host,
    created,
    paths,
    path_count: origin.pathCount,
    exclude: filters.exclude,
    include: filters.include,
    gitignore: filters.gitignore,
    one_file_system: filters.oneFileSystem,
    exclude_caches: filters.excludeCaches,
    follow_links: filters.followLinks,
    has_lines: holds.lines,
    has_digests: holds.digests,
    has_owners: holds.owners,
    counting_rules: origin.countingRules,
  };
}

/** Built as text, which takes a third of the time that stringifying an object does. */
function formatEntry(entry: Entry): string {
  const { path, type, size, disk, mtime } = entry;
  const name = NEEDS_NO_ESCAPE.test(path)
    ? `{"path":"${path}"`
    : JSON.stringify(pathFields('path', path)).slice(0, -1);
  const isRare = entry.link ?? entry.lines ?? entry.digest ?? isUnusual(entry);
  /* eslint-disable-next-line @typescript-eslint/restrict-template-expressions -- a hot loop */
  return `${name},"type":"${type}","size":${size},"disk":${disk},"mtime":${mtime}${ownerField(entry.owner)}${isRare ? rareFields(entry) : ''}}\n`;
}

/** The same inventory, whose snapshot is given to `write` as its entries are read. */
export function recordSnapshot(
  inventory: Inventory,
  write: (text: string) => Promise<void>,
): Inventory {
  async function* entries(): AsyncGenerator<readonly Entry[]> {
    let text = `${JSON.stringify(headerOf(inventory))}\n`;
    let count = 0;
    for await (const batch of inventory.entries) {
      for (const entry of batch) {
        text += formatEntry(entry);
      }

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
