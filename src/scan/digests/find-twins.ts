/** Finds the files that have a twin: narrowed by size, by their first and last bytes, then by all. */
import type { FileList } from './file-list.js';
import type { Job } from './round.js';
import { runRound, type Reading } from './run-round.js';

/** How many files one thread has open at a time. More than these, all alike, are a crowd. */
const MOST_TOGETHER = 8;
/** Few enough that Ctrl+C is noticed soon, even if each takes a seek of the disk. */
const CHECKSUMS_PER_JOB = 16;

function isCrowd(files: Job): boolean {
  return files.length > MOST_TOGETHER;
}

/** The groups of two or more that agree in `column`. */
function alike(files: Iterable<number>, column: readonly unknown[]): Job[] {
  const found = new Map<unknown, number | number[]>();
  const groups: Job[] = [];
  for (const file of files) {
    const earlier = found.get(column[file]);
    if (earlier === undefined) found.set(column[file], file);
    else if (typeof earlier !== 'number') earlier.push(file);
    else {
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
    (file) => marks[file] !== undefined && !(marks[file] instanceof Error),
  );
  const groups = alike(marked, marks);
  const shared = new Set(groups.map(([first = 0]) => marks[first]));
  for (const file of marked) if (!shared.has(marks[file])) marks[file] = undefined;
  return groups;
}

/** The files of all the groups, by their numbers, which are below `count`. */
function inOrder(groups: readonly Job[], count: number): Job {
  const isIn = new Uint8Array(count);
  for (const files of groups) for (const file of files) isIn[file] = 1;
  const files: number[] = [];
  for (let file = 0; file < count; file++) if (isIn[file]) files.push(file);
  return files;
}

function cut(files: Job, length: number): Job[] {
  const jobs: Job[] = [];
  for (let start = 0; start < files.length; start += length)
    jobs.push(files.slice(start, start + length));
  return jobs;
}

/** Afterwards, two files have the same mark if they are twins, and one without a twin has none. */
export async function findTwins(list: FileList, reading: Reading): Promise<void> {
  const { sizes } = list;
  const sameSize = alike(sizes.keys(), sizes);
  // In the order of the walk, in which the system finds paths, and a disk their blocks, fastest.
  const crowded = inOrder(sameSize.filter(isCrowd), sizes.length);
  await runRound('checksum', cut(crowded, CHECKSUMS_PER_JOB), list, reading);

  // The largest first, so that no thread is left alone with one at the end.
  const likely = sameSize
    .flatMap((files) => (isCrowd(files) ? sameMark(files, list) : [files]))
    .sort(([a = 0], [b = 0]) => (sizes[b] ?? 0) - (sizes[a] ?? 0));
  const handfuls = likely.filter((files) => !isCrowd(files));
  await runRound('twins', handfuls, list, reading);

  // In a crowd, a file's twin may be in another handful, so only a hash can tell.
  const crowds = likely.filter(isCrowd).flatMap((files) => cut(files, MOST_TOGETHER));
  await runRound('all', crowds, list, reading);
  for (const files of likely) sameMark(files, list);
}
