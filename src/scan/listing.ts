/** Reads the names in a folder, in walk order and whatever bytes they hold. */
import { opendirSync, readdirSync, type Dir } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { atAnyLength } from '../files/long-path.js';
import { comparePaths, nameFromBytes, systemPath } from '../text/names.js';

const REPLACEMENT = '\ufffd';

export function listFolder(path: string): string[] {
  return atAnyLength(systemPath(path), namesIn);
}

function namesIn(location: string | Buffer): string[] {
  const names = readdirSync(location);
  let previous = '';
  let sorted = true;
  for (const name of names) {
    if (name.includes(REPLACEMENT)) {
      return readdirSync(location, 'buffer').map(nameFromBytes).sort(comparePaths);
    }

    // libuv sorts by bytes everywhere but on Windows, and checking is cheaper than sorting.
    sorted &&= comparePaths(previous, name) < 0;
    previous = name;
  }

  return sorted ? names : names.sort(comparePaths);
}

const RUN_LENGTH = 16_384;

/** Sorted names, a character per byte, each ended by `/`: a tenth of the memory of an array. */
interface Run {
  readonly text: string;
  head: string;
  next: number;
}

function advance(run: Run): void {
  const end = run.text.indexOf('/', run.next);
  run.head = end === -1 ? '' : run.text.slice(run.next, end);
  run.next = end + 1;
}

function readRun(folder: Dir): Run | undefined {
  const names: string[] = [];
  for (let entry; names.length < RUN_LENGTH && (entry = folder.readSync());) {
    names.push(entry.name);
  }

  if (names.length === 0) {
    return undefined;
  }

  const run = { text: `${names.sort().join('/')}/`, head: '', next: 0 };
  advance(run);
  return run;
}

/** `runs` is kept sorted by head, the least last. */
function* merge(runs: Run[]): Generator<string, void> {
  runs.sort((a, b) => (a.head < b.head ? 1 : -1));
  for (let run; (run = runs.pop());) {
    const { head } = run;
    yield /[\x80-\xff]/.test(head) ? nameFromBytes(Buffer.from(head, 'latin1')) : head;
    advance(run);
    if (run.head === '') {
      continue;
    }

    let [low, high] = [0, runs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((runs[middle]?.head ?? '') > run.head) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }

    runs.splice(low, 0, run);
  }
}

/** For a folder of millions: lists it in pieces, without holding up the event loop. */
export async function listWideFolder(
  path: string,
  signal?: AbortSignal,
): Promise<Iterator<string, void>> {
  const folder = atAnyLength(systemPath(path), (location) =>
    opendirSync(location, { encoding: 'latin1', bufferSize: 1024 }),
  );
  const runs: Run[] = [];
  try {
    for (let run; (run = readRun(folder));) {
      runs.push(run);
      await nextTurn();
      signal?.throwIfAborted();
    }
  } finally {
    folder.closeSync();
  }

  return merge(runs);
}
