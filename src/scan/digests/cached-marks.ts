/** Checksums and digests in the cache. */
import { recall, remember, type SharedCache } from '../cache/records.js';
import type { FileList } from './file-list.js';
import type { Job } from './round.js';

const SUBJECTS = { checksum: 1, digest: 2 };
type Kind = keyof typeof SUBJECTS;

/** Marks the files that the cache knows, and returns the others. */
export function recallMarks(
  kind: Kind,
  files: Job,
  list: FileList,
  cache: SharedCache | undefined,
): Job {
  if (!cache) {
    return files;
  }

  const bytes = Buffer.from(cache.words.buffer);
  return files.filter((file) => {
    const stamp = list.stamps[file];
    const at = stamp ? recall(cache, stamp, list.sizes[file] ?? 0, SUBJECTS[kind]) : -1;
    if (at < 0) {
      return true;
    }

    list.marks[file] =
      kind === 'checksum' ? (cache.words[at] ?? 0) | 0 : bytes.toString('hex', at * 4, at * 4 + 32);
    return false;
  });
}

export function rememberMarks(
  kind: Kind,
  files: Job,
  list: FileList,
  cache: SharedCache | undefined,
): void {
  if (!cache) {
    return;
  }

  const digest = new Uint32Array(8);
  const bytes = Buffer.from(digest.buffer);
  for (const file of files) {
    const [stamp, mark] = [list.stamps[file], list.marks[file]];
    if (!stamp || (typeof mark !== 'number' && typeof mark !== 'string')) {
      continue;
    }
    if (typeof mark === 'string') {
      bytes.write(mark, 'hex');
    }

    remember(
      cache,
      stamp,
      list.sizes[file] ?? 0,
      SUBJECTS[kind],
      typeof mark === 'number' ? [mark] : digest,
    );
  }
}
