/** Finds the files that have a duplicate: narrowed by size, by their first and last bytes, then by all. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { recallMarks, rememberMarks } from './cached-marks.js';
import { locationAt, type FileList } from './file-list.js';
import type { Job } from './round.js';
import { runRound, type Reading } from './run-round.js';
import { sparseDigest } from './sparse.js';

/** How many files one thread has open at a time. More than these, all alike, are a large group. */
const MAX_TOGETHER = 8;
/** Few enough that Ctrl+C is noticed soon, even if each takes a seek of the disk. */
const CHECKSUMS_PER_JOB = 16;

function isLargeGroup(files: Job): boolean {
  return files.length > MAX_TOGETHER;
}

/** The groups of two or more that agree in `column`. */
function alike(files: Iterable<number>, column: readonly unknown[]): Job[] {
  const found = new Map<unknown, number | number[]>();
  const groups: Job[] = [];
  for (const file of files) {
    const earlier = found.get(column[file]);
    if (earlier === undefined) {
      found.set(column[file], file);
    } else if (typeof earlier !== 'number') {
      earlier.push(file);
    } else {
      const pair = [earlier, file];
      found.set(column[file], pair);
      groups.push(pair);
    }
  }

  return groups;
}

/** The groups with the same mark. A file that is left alone loses its own, unless that is an error. */
function sameMark(files: Job, { marks }: FileList): Job[] {
  const marked = files.filter(
    (file) => typeof marks[file] === 'string' || typeof marks[file] === 'number',
  );
  const groups = alike(marked, marks);
  const shared = new Set(groups.map(([first = 0]) => marks[first]));
  for (const file of marked) {
    if (!shared.has(marks[file])) {
      marks[file] = undefined;
    }
  }

  return groups;
}

/** The files of all the groups, by their numbers, which are below `count`. */
function inOrder(groups: readonly Job[], count: number): Job {
  const isIn = new Uint8Array(count);
  for (const files of groups) {
    for (const file of files) {
      isIn[file] = 1;
    }
  }

  const files: number[] = [];
  for (let file = 0; file < count; file++) {
    if (isIn[file]) {
      files.push(file);
    }
  }

  return files;
}

function cut(files: Job, length: number): Job[] {
  const jobs: Job[] = [];
  for (let start = 0; start < files.length; start += length) {
    jobs.push(files.slice(start, start + length));
  }

  return jobs;
}

async function markSparse(
  files: Job,
  list: FileList,
  { signal, onProgress }: Reading,
): Promise<void> {
  const hints = new Set<number>();
  for (const [done, file] of files.entries()) {
    const pause = async (bytes: number): Promise<void> => {
      onProgress({ done, total: files.length, bytes });
      await nextTurn();
      signal?.throwIfAborted();
    };

    try {
      const location = locationAt(list.slabs, list.places[file] ?? 0);
      list.marks[file] = await sparseDigest(location, list.sizes[file] ?? 0, hints, pause);
    } catch (error) {
      signal?.throwIfAborted();
      list.marks[file] = error as Error;
    }
  }

  sameMark(files, list);
}

/** Afterwards, two files have the same mark if they are duplicates, and one without a duplicate has none. */
export async function findDuplicates(list: FileList, reading: Reading): Promise<void> {
  const { sizes } = list;
  const groups = alike(sizes.keys(), sizes);
  const isSparse = ([first = 0]: Job): boolean => list.sparseSizes.has(sizes[first] ?? 0);
  for (const files of groups.filter(isSparse)) {
    await markSparse(files, list, reading);
  }

  const sameSize = groups.filter((files) => !isSparse(files));
  // Comparing leaves nothing to remember of a file by itself, so for the cache each gets a checksum and a hash.
  const { cache } = reading;
  const isCompared = (files: Job): boolean => !cache && !isLargeGroup(files);

  // In the order of the walk, in which the system finds paths, and a disk their blocks, fastest.
  const sampled = inOrder(
    sameSize.filter((files) => !isCompared(files)),
    sizes.length,
  );
  const unsampled = recallMarks('checksum', sampled, list, cache);
  await runRound('checksum', cut(unsampled, CHECKSUMS_PER_JOB), list, reading);
  rememberMarks('checksum', unsampled, list, cache);

  // The largest first, so that no thread is left alone with one at the end.
  const likely = sameSize
    .flatMap((files) => (isCompared(files) ? [files] : sameMark(files, list)))
    .sort(([a = 0], [b = 0]) => (sizes[b] ?? 0) - (sizes[a] ?? 0));
  const compared = likely.filter(isCompared);
  // In a large group, a file's duplicate may be in another job, so only a hash can tell.
  const hashed = likely
    .filter((files) => !isCompared(files))
    .flatMap((files) => cut(recallMarks('digest', files, list, cache), MAX_TOGETHER));
  const bytesIn = (jobs: readonly Job[]): number =>
    jobs.reduce((sum, files) => sum + files.length * (sizes[files[0] ?? 0] ?? 0), 0);
  const total = bytesIn(compared) + bytesIn(hashed);
  await runRound(reading.skipsHashes ? 'none' : 'duplicates', compared, list, reading, {
    before: 0,
    total,
  });
  await runRound('all', hashed, list, reading, { before: bytesIn(compared), total });
  rememberMarks('digest', hashed.flat(), list, cache);
  for (const files of likely) {
    sameMark(files, list);
  }
}
