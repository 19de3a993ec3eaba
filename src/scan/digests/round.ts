/**
 * One round of reading files, which every thread works on at once. They share a counter that hands
 * out the next job, and write their results straight into shared memory.
 */
import { checksumOfEdges, compare, type Hashed } from './compare.js';
import { locationAt, type FileList, type Mark } from './file-list.js';

/** A checksum of the start and the end of each file, or a comparison that hashes some of them. */
export type Task = 'checksum' | Hashed;

/** Numbers of files. Those that are to be compared are of one size. */
export type Job = readonly number[];

export interface Round {
  readonly task: Task;
  readonly slabs: readonly Uint8Array[];
  /** These two describe the files of all the jobs, in order. */
  readonly places: Float64Array;
  readonly sizes: Float64Array;
  /** The first file of each job, and last the number of files. */
  readonly starts: Uint32Array;
  /** The number of the next job to hand out, then the state of each job. */
  readonly states: Int32Array;
  /** Of each file: its checksum, or one more than the index of the first file that equals it. */
  readonly numbers: Int32Array;
  readonly digests: Uint8Array;
  /** How many bytes have been compared, and how many did not need to be. */
  readonly read: BigInt64Array;
}

const DIGEST_BYTES = 32;
export const [UNDONE, DONE, FAILED] = [0, 1, 2];

export function roundOf(task: Task, jobs: readonly Job[], list: FileList): Round {
  const count = jobs.reduce((sum, { length }) => sum + length, 0);
  const digestBytes = task === 'checksum' || task === 'none' ? 0 : DIGEST_BYTES;
  const round: Round = {
    task,
    slabs: list.slabs,
    places: new Float64Array(count),
    sizes: new Float64Array(count),
    starts: new Uint32Array(jobs.length + 1),
    states: new Int32Array(new SharedArrayBuffer((jobs.length + 1) * 4)),
    numbers: new Int32Array(new SharedArrayBuffer(count * 4)),
    digests: new Uint8Array(new SharedArrayBuffer(count * digestBytes)),
    read: new BigInt64Array(new SharedArrayBuffer(16)),
  };
  let index = 0;
  jobs.forEach((files, job) => {
    for (const file of files) {
      round.places[index] = list.places[file] ?? 0;
      round.sizes[index++] = list.sizes[file] ?? 0;
    }

    round.starts[job + 1] = index;
  });
  return round;
}

export function stateOf({ states }: Round, job: number): number {
  return Atomics.load(states, job + 1);
}

export function hasJobsLeft({ states, starts }: Round): boolean {
  return Atomics.load(states, 0) < starts.length - 1;
}

export interface Progress {
  /** The files that come before the latest job that was handed out. */
  readonly done: number;
  readonly total: number;
  readonly bytes: number;
  /** The bytes that are compared or ruled out, and all that there are. Not known of a round of checksums. */
  readonly settled?: { readonly done: number; readonly total: number } | undefined;
}

export function settledBytes({ read }: Round): number {
  return Number(Atomics.load(read, 0) + Atomics.load(read, 1));
}

export function progressOf({ states, starts, sizes: { length: total }, read }: Round): Progress {
  return {
    done: starts[Atomics.load(states, 0) - 1] ?? total,
    total,
    bytes: Number(Atomics.load(read, 0)),
  };
}

/** Of a file whose job is done. */
export function markOf({ task, numbers, digests }: Round, index: number): Mark {
  const number = numbers[index] ?? 0;
  if (task === 'checksum') {
    return number;
  }
  if (number === 0) {
    return undefined;
  }
  if (task === 'none') {
    return `#${String(number)}`;
  }
  return Buffer.from(digests.buffer, (number - 1) * DIGEST_BYTES, DIGEST_BYTES).toString('hex');
}

/** Yields between reads, with the bytes that it has compared. */
export function* doJob(round: Round, job: number): Generator<number, void> {
  const { task, slabs, places, sizes, starts, numbers } = round;
  const first = starts[job] ?? 0;
  const locations: (string | Buffer)[] = [];
  for (let index = first; index < (starts[job + 1] ?? 0); index++) {
    locations.push(locationAt(slabs, places[index] ?? 0));
  }

  if (task === 'checksum') {
    locations.forEach((location, index) => {
      numbers[first + index] = checksumOfEdges(location, sizes[first + index] ?? 0);
    });
    yield 0;
    return;
  }

  for (const { files, hash } of yield* compare(locations, sizes[first] ?? 0, task)) {
    const leader = first + (files[0]?.index ?? 0);
    if (hash) {
      round.digests.set(hash.digest(), leader * DIGEST_BYTES);
    }

    for (const { index } of files) {
      numbers[first + index] = leader + 1;
    }
  }
}

/** Takes jobs until none is left. A failure is only marked: the main thread finds out why. */
export function* workOn(round: Round): Generator<void, void> {
  const { states, starts } = round;
  for (let job; (job = Atomics.add(states, 0, 1)) < starts.length - 1;) {
    try {
      const first = starts[job] ?? 0;
      let left = ((starts[job + 1] ?? 0) - first) * (round.sizes[first] ?? 0);
      for (const bytes of doJob(round, job)) {
        Atomics.add(round.read, 0, BigInt(bytes));
        left -= bytes;
        yield;
      }

      Atomics.add(round.read, 1, BigInt(left));
      Atomics.store(states, job + 1, DONE);
    } catch {
      Atomics.store(states, job + 1, FAILED);
    }
  }
}
