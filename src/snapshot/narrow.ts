/** A part of an inventory: one folder, or the files of a span of time. */
import { ROOT, asPartial, emptyFolder, type Entry, type Inventory, type Origin } from './entry.js';

export interface Narrowing {
  /** A folder, relative to the root. It becomes the root. */
  readonly under?: string | undefined;
  readonly modifiedAfter?: Date | undefined;
  readonly modifiedBefore?: Date | undefined;
  /** Must hold for all that is inside a folder that it holds for. */
  readonly isExcluded?: ((entry: Entry) => boolean) | undefined;
}

export interface Narrowed extends Inventory {
  /** After the entries have been read: whether `under` was there, and if not, what was near it. */
  search(): { readonly found: boolean; readonly neighbours: readonly string[] };
}

const MAX_NEIGHBOURS = 1000;

/** Takes `./src/`, and the absolute path of a folder inside the tree, for `src`. */
export function folderWithin(path: string, { absolute, paths }: Origin): string {
  if (paths?.some((typed) => typed.startsWith('/')) && path.startsWith('/')) {
    return path.replace(/\/+$/, '');
  }

  const slashed = /^[a-z]:\\/i.test(absolute ?? '')
    ? (text: string) => text.replaceAll('\\', '/')
    : String;
  const [given, root] = [`${slashed(path)}/`, `${slashed(absolute ?? '\0').replace(/\/$/, '')}/`];
  const inside = given.startsWith(root) ? given.slice(root.length) : given;
  return inside
    .split('/')
    .filter((name) => name !== '' && name !== '.')
    .join('/');
}

/** Undefined if every time will do. */
export function timeFilter({
  modifiedAfter,
  modifiedBefore,
}: Narrowing): ((entry: Entry) => boolean) | undefined {
  const earliest = (modifiedAfter?.getTime() ?? -Infinity) / 1000;
  const latest = (modifiedBefore?.getTime() ?? Infinity) / 1000;
  return (
    (modifiedAfter ?? modifiedBefore) &&
    (({ type, mtime }) => type === 'dir' || (mtime >= earliest && mtime < latest))
  );
}

function originUnder(origin: Origin, under: string): Origin {
  const join = (path: string): string => (under ? `${path.replace(/\/$/, '')}/${under}` : path);
  return {
    ...origin,
    root: join(origin.root),
    paths: under ? undefined : origin.paths,
    absolute: origin.absolute && join(origin.absolute),
  };
}

export function narrow(inventory: Inventory, narrowing: Narrowing): Narrowed {
  const { under = '', isExcluded } = narrowing;
  const isInTime = timeFilter(narrowing);
  const prefix = under && `${under}/`;
  const depth = under.split('/').length;
  const neighbours: string[] = [];
  let found = under === '';

  function noteNeighbour({ path, type }: Entry): void {
    const isNear = !found && type === 'dir' && neighbours.length < MAX_NEIGHBOURS;
    if (isNear && path.split('/').length === depth) {
      neighbours.push(path);
    }
  }

  // The bytes of a file with several names go to the first of those that are left.
  const creditedInodes = new Set<string>();
  function rebase(entry: Entry): Entry {
    const { path, link } = entry;
    const repeat = link !== undefined && creditedInodes.has(link.inode);
    if (link) {
      creditedInodes.add(link.inode);
    }

    return {
      // A folder is passed on before it is known whether anything in it is left out.
      ...(isExcluded && inventory.holds.digests ? asPartial(entry) : entry),
      path: path.slice(prefix.length),
      link: link && { ...link, repeat },
    };
  }

  async function* entries(): AsyncGenerator<readonly Entry[]> {
    for await (const batch of inventory.entries) {
      const kept: Entry[] = [];
      for (const entry of batch) {
        const { path, type } = entry;
        if (type === 'dir' && path === under) {
          found = true;
          kept.push({ ...entry, path: ROOT });
        } else if (!path.startsWith(prefix)) {
          noteNeighbour(entry);
        } else if (path === ROOT || (isInTime?.(entry) !== false && !isExcluded?.(entry))) {
          kept.push(rebase(entry));
        }
      }

      if (kept.length > 0) {
        yield kept;
      }
    }

    if (!found) {
      yield [emptyFolder(ROOT)];
    }
  }

  const isWhole = under === '' && !isInTime && !isExcluded;
  return {
    ...inventory,
    origin: originUnder(inventory.origin, under),
    entries: isWhole ? inventory.entries : entries(),
    search: () => ({ found, neighbours }),
  };
}
