/** An inventory of files that are listed in memory, in any order and without their folders. */
import { comparePaths, foldersAbove } from '../text/names.js';
import {
  COUNTING_RULES,
  ROOT,
  emptyFolder,
  type Capabilities,
  type Entry,
  type Inventory,
  type Origin,
} from './entry.js';

/** A file unless `type` says otherwise. */
export type ListedEntry = Pick<Entry, 'path' | 'size'> & Partial<Entry>;

const BATCH_LENGTH = 2000;

function* withFolders(sorted: readonly Entry[]): Generator<Entry[]> {
  let batch = [emptyFolder(ROOT)];
  /** Every folder that holds this has been given out. */
  let last = '';
  for (const entry of sorted) {
    const folders = foldersAbove(entry.path).filter((folder) => !last.startsWith(`${folder}/`));
    for (const folder of folders.reverse()) {
      batch.push(emptyFolder(folder));
    }

    last = entry.type === 'dir' ? `${entry.path}/` : entry.path;
    if (batch.push(entry) < BATCH_LENGTH) {
      continue;
    }

    yield batch;
    batch = [];
  }

  yield batch;
}

/** Paths are relative to the root, with `/`. It holds what `holds` says, or else what every file has. */
export function inventoryOf(
  origin: Origin,
  listed: Iterable<ListedEntry>,
  holds: Partial<Capabilities> = {},
): Inventory {
  const given = [...listed];
  const allHave = (key: keyof Entry): boolean =>
    given.every((entry) => entry.type === 'dir' || entry[key] !== undefined);
  const sorted = given
    .map((entry): Entry => ({ type: 'file', disk: entry.size, mtime: 0, ...entry }))
    .sort((a, b) => comparePaths(a.path, b.path));
  // eslint-disable-next-line @typescript-eslint/require-await -- an inventory is always asynchronous
  async function* entries(): AsyncGenerator<readonly Entry[]> {
    yield* withFolders(sorted);
  }

  return {
    origin: { countingRules: COUNTING_RULES, ...origin },
    holds: {
      times: allHave('mtime'),
      lines: given.some(({ lines }) => lines),
      digests: allHave('digest'),
      owners: allHave('owner'),
      contentIds: allHave('contentId'),
      disk: allHave('disk'),
      ...holds,
    },
    entries: entries(),
    ending: () => ({ truncated: false }),
  };
}
