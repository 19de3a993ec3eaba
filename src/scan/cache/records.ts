/**
 * What is remembered of files, as records of one size in memory that every thread shares. A record is good only for a
 * file whose device, inode, size and both times are as they were.
 */
import type { Stamp } from '../create-entry.js';

/** Six doubles (device, inode, subject, size, mtime and ctime), then the value's words, then the day of its last use. */
export const RECORD_BYTES = 88;
export const VALUE_WORDS = 9;
const [DOUBLES, WORDS, VALUE_AT] = [RECORD_BYTES / 8, RECORD_BYTES / 4, 12];
const DAY_AT = VALUE_AT + VALUE_WORDS;
export const MAX_RECORDS = 1_000_000;
const DAYS_KEPT = 30;
const [UNSEEN, USED, STALE] = [0, 1, 2];

/** Plain data, so that it can be sent to threads. */
export interface SharedCache {
  /** Two views of the records: first those that were loaded, then those of this run. */
  readonly doubles: Float64Array;
  readonly words: Uint32Array;
  /** A hash table of the loaded records, each by its number plus one. */
  readonly slots: Int32Array;
  /** Of each loaded record. */
  readonly states: Uint8Array;
  /** One number: how many records there are. */
  readonly count: Int32Array;
  /** A file that changed later than this may change again without its times showing it. */
  readonly settledBefore: number;
  /** Devices whose times and inode numbers cannot be relied on. */
  readonly untrusted: ReadonlySet<number>;
  readonly today: number;
}

function firstSlot(ino: number, subject: number, { length }: Int32Array): number {
  const mixed = Math.imul(ino ^ subject, 0x9e3779b1);
  return (mixed ^ (mixed >>> 15)) & (length - 1);
}

/** Pages that are never written take no memory. */
export function roomForRecords(): Uint8Array<SharedArrayBuffer> {
  return new Uint8Array(new SharedArrayBuffer(2 * MAX_RECORDS * RECORD_BYTES));
}

/** `room` starts with `loaded` records. */
export function sharedCache(
  room: Uint8Array,
  loaded: number,
  trust: Pick<SharedCache, 'settledBefore' | 'untrusted'>,
): SharedCache {
  const doubles = new Float64Array(room.buffer);
  const slots = new Int32Array(
    new SharedArrayBuffer(4 * 2 ** Math.ceil(Math.log2(2 * loaded + 1))),
  );
  for (let record = 0; record < loaded; record++) {
    let slot = firstSlot(
      doubles[record * DOUBLES + 1] ?? 0,
      doubles[record * DOUBLES + 2] ?? 0,
      slots,
    );
    while (slots[slot] !== 0) {
      slot = (slot + 1) & (slots.length - 1);
    }

    slots[slot] = record + 1;
  }

  return {
    ...trust,
    doubles,
    words: new Uint32Array(room.buffer),
    slots,
    states: new Uint8Array(new SharedArrayBuffer(loaded)),
    count: new Int32Array(new SharedArrayBuffer(4)).fill(loaded),
    today: Math.floor(Date.now() / 86_400_000),
  };
}

/** Where in `words` the value starts, or -1. `subject` is a whole number that says what is asked of the file. */
export function recall(cache: SharedCache, stamp: Stamp, size: number, subject: number): number {
  const { doubles, slots, states } = cache;
  const { dev, ino } = stamp;
  if (cache.untrusted.has(dev)) {
    return -1;
  }

  for (let slot = firstSlot(ino, subject, slots); ; slot = (slot + 1) & (slots.length - 1)) {
    const record = (slots[slot] ?? 0) - 1;
    const at = record * DOUBLES;
    if (record < 0) {
      return -1;
    }
    if (doubles[at + 1] !== ino || doubles[at + 2] !== subject || doubles[at] !== dev) {
      continue;
    }

    const isSame =
      doubles[at + 3] === size &&
      doubles[at + 4] === stamp.mtimeMs &&
      doubles[at + 5] === stamp.ctimeMs;
    states[record] = isSame ? USED : STALE;
    if (isSame) {
      return record * WORDS + VALUE_AT;
    }
  }
}

/** `stamp` must have been taken before the file was read. */
export function remember(
  cache: SharedCache,
  stamp: Stamp,
  size: number,
  subject: number,
  value: ArrayLike<number>,
): void {
  const { dev, ino, mtimeMs, ctimeMs } = stamp;
  const isSettled = Math.max(mtimeMs, ctimeMs) < cache.settledBefore;
  if (!isSettled || cache.untrusted.has(dev) || !Number.isSafeInteger(ino) || ino === 0) {
    return;
  }

  const record = Atomics.add(cache.count, 0, 1);
  if (record >= 2 * MAX_RECORDS) {
    return;
  }

  cache.doubles.set([dev, ino, subject, size, mtimeMs, ctimeMs], record * DOUBLES);
  cache.words.set(value, record * WORDS + VALUE_AT);
  // Last, since it is what shows that a thread which was stopped had finished the record.
  Atomics.store(cache.words, record * WORDS + DAY_AT, cache.today);
}

export function usage({ states, count }: SharedCache): { reused: number; added: number } {
  let reused = 0;
  for (let record = 0; record < states.length; record++) {
    if (states[record] === USED) {
      reused++;
    }
  }

  return { reused, added: Atomics.load(count, 0) - states.length };
}

/** The records to keep: those of this run, then as many as fit of those that were used lately. */
export function recordsToKeep({ words, states, count, today }: SharedCache): Uint8Array {
  const all = Math.min(Atomics.load(count, 0), 2 * MAX_RECORDS);
  const kept = new Uint32Array(Math.min(all, MAX_RECORDS) * WORDS);
  let length = 0;
  for (const wanted of [USED, UNSEEN]) {
    for (let record = 0; record < all && length < kept.length; record++) {
      const day = Atomics.load(words, record * WORDS + DAY_AT);
      const isExpired = wanted === UNSEEN && today - day > DAYS_KEPT;
      if ((states[record] ?? USED) !== wanted || day === 0 || isExpired) {
        continue;
      }

      kept.set(words.subarray(record * WORDS, (record + 1) * WORDS), length);
      if (wanted === USED) {
        kept[length + DAY_AT] = today;
      }

      length += WORDS;
    }
  }

  return new Uint8Array(kept.buffer, 0, length * 4);
}
