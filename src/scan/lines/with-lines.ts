/** Adds line counts to entries: to most as they are walked, and to the largest afterwards. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { atAnyLength } from '../../files/long-path.js';
import type { Entry, Lines } from '../../snapshot/entry.js';
import { lastSlash, systemPath } from '../../text/names.js';
import type { SharedCache } from '../cache/records.js';
import type { Stamp, WalkedEntry } from '../create-entry.js';
import { recallLines, rememberLines } from './cached-lines.js';
import { hasVanished, withError } from '../entry-errors.js';
import { AttributeReader, textFileOf } from './attributes.js';
import { fileContent, type Content } from './content.js';
import { BUFFER_BYTES, countFile, type TextFile } from './count-file.js';
import type { LanguageIndex } from './language-of.js';

/** Plain data, so that it can be sent to threads. */
export interface LineOptions {
  readonly languages: LanguageIndex;
  /** The absolute path of the folder that entries' paths are relative to. */
  readonly root: string;
  readonly cache: SharedCache | undefined;
}

/** Counting more than this in one go would keep Ctrl+C and the progress line waiting. */
const LARGE_BYTES = 8_000_000;

const readers = new WeakMap<LineOptions, AttributeReader>();
let shared: Buffer | undefined;

export function isLarge(entry: Entry): boolean {
  return entry.type === 'file' && entry.size > LARGE_BYTES && !entry.skipped;
}

function fileAt(options: LineOptions, { path, size }: Entry): TextFile {
  const reader = readers.get(options) ?? new AttributeReader(options.root);
  readers.set(options, reader);
  const end = lastSlash(path) + 1;
  return textFileOf(path, size, reader.of(path.slice(0, end), path.slice(end)));
}

function countAtOnce(
  languages: LanguageIndex,
  file: TextFile,
  open: () => Content,
): Lines | undefined {
  shared ??= Buffer.allocUnsafeSlow(BUFFER_BYTES);
  const steps = countFile(languages, file, open, shared);
  for (;;) {
    const step = steps.next();
    if (step.done) {
      return step.value;
    }
  }
}

/** Lets other work in while it counts a large file. Throws if the file cannot be read. */
export async function countLines(
  languages: LanguageIndex,
  file: TextFile,
  open: () => Content,
  signal?: AbortSignal,
): Promise<Lines | undefined> {
  if (file.size <= LARGE_BYTES) {
    return countAtOnce(languages, file, open);
  }

  const steps = countFile(languages, file, open, Buffer.allocUnsafeSlow(BUFFER_BYTES));
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) {
        return step.value;
      }

      await nextTurn();
      signal?.throwIfAborted();
    }
  } finally {
    steps.return(undefined);
  }
}

/** Throws if the file cannot be read. `stamp` is of the file at `location`. */
export function withLines(
  options: LineOptions,
  entry: WalkedEntry,
  location: string,
  stamp: Stamp,
): Entry {
  if (entry.type !== 'file' || entry.skipped || isLarge(entry)) {
    return entry;
  }

  const { cache, languages } = options;
  const file = fileAt(options, entry);
  let lines = cache ? recallLines(cache, languages, file, stamp) : null;
  if (lines === null) {
    lines = countAtOnce(languages, file, () => fileContent(systemPath(location)));
    if (cache) {
      rememberLines(cache, languages, file, stamp, lines);
    }
  }

  // In place, since the entry is fresh, and a copy would have a slower shape.
  entry.lines = lines;
  return entry;
}

export async function withLinesOfLarge(
  options: LineOptions,
  entry: Entry,
  signal?: AbortSignal,
): Promise<Entry> {
  const { cache, languages } = options;
  const file = fileAt(options, entry);
  const location = systemPath(resolve(options.root, entry.path));
  try {
    const now = cache && atAnyLength(location, (short) => statSync(short));
    const stamp = now?.size === entry.size ? now : undefined;
    let lines = cache && stamp ? recallLines(cache, languages, file, stamp) : null;
    if (lines === null) {
      lines = await countLines(languages, file, () => fileContent(location), signal);
      if (cache && stamp) {
        rememberLines(cache, languages, file, stamp, lines);
      }
    }
    return { ...entry, lines };
  } catch (error) {
    signal?.throwIfAborted();
    return hasVanished(error) ? entry : withError(entry, error);
  }
}
