/** Adds line counts to entries: to most as they are walked, and to the largest afterwards. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Entry } from '../../snapshot/entry.js';
import { nameOf, systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../entry-errors.js';
import { BUFFER_BYTES, countFile } from './count-file.js';
import type { LanguageIndex } from './language-of.js';

/** Counting more than this in one go would keep Ctrl+C and the progress line waiting. */
const LARGE_BYTES = 8_000_000;

let shared: Buffer | undefined;

export function isLarge(entry: Entry): boolean {
  return entry.type === 'file' && entry.size > LARGE_BYTES;
}

/** Throws if the file cannot be read. */
export function withLines(index: LanguageIndex, entry: Entry, location: string | Buffer): Entry {
  if (entry.type !== 'file' || isLarge(entry)) return entry;
  shared ??= Buffer.allocUnsafeSlow(BUFFER_BYTES);
  const steps = countFile(index, { location, name: nameOf(entry.path), size: entry.size }, shared);
  for (;;) {
    const step = steps.next();
    if (step.done) return { ...entry, lines: step.value };
  }
}

export async function withLinesOfLarge(
  index: LanguageIndex,
  entry: Entry,
  base: string,
  signal?: AbortSignal,
): Promise<Entry> {
  const file = {
    location: systemPath(base + entry.path),
    name: nameOf(entry.path),
    size: entry.size,
  };
  const steps = countFile(index, file, Buffer.allocUnsafeSlow(BUFFER_BYTES));
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return { ...entry, lines: step.value };
      await nextTurn();
      signal?.throwIfAborted();
    }
  } catch (error) {
    signal?.throwIfAborted();
    return hasVanished(error) ? entry : withError(entry, error);
  } finally {
    steps.return(undefined);
  }
}
