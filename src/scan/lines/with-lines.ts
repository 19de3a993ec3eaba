/** Adds line counts to entries: to most as they are walked, and to the largest afterwards. */
import { dirname, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Entry, Lines } from '../../snapshot/entry.js';
import { nameOf, systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../entry-errors.js';
import { AttributeReader, textFileOf } from './attributes.js';
import { fileContent, type Content } from './content.js';
import { BUFFER_BYTES, countFile, type TextFile } from './count-file.js';
import type { LanguageIndex } from './language-of.js';

/** Plain data, so that it can be sent to threads. */
export interface LineSite {
  readonly languages: LanguageIndex;
  /** The absolute path of the folder that entries' paths are relative to. */
  readonly root: string;
}

/** Counting more than this in one go would keep Ctrl+C and the progress line waiting. */
const LARGE_BYTES = 8_000_000;

const readers = new WeakMap<LineSite, AttributeReader>();
let shared: Buffer | undefined;

export function isLarge(entry: Entry): boolean {
  return entry.type === 'file' && entry.size > LARGE_BYTES;
}

function fileAt(site: LineSite, { path, size }: Entry): TextFile {
  const reader = readers.get(site) ?? new AttributeReader(site.root);
  readers.set(site, reader);
  return textFileOf(path, size, reader.of(resolve(site.root, dirname(path)), nameOf(path)));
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
    if (step.done) return step.value;
  }
}

/** Lets other work in while it counts a large file. Throws if the file cannot be read. */
export async function countLines(
  languages: LanguageIndex,
  file: TextFile,
  open: () => Content,
  signal?: AbortSignal,
): Promise<Lines | undefined> {
  if (file.size <= LARGE_BYTES) return countAtOnce(languages, file, open);
  const steps = countFile(languages, file, open, Buffer.allocUnsafeSlow(BUFFER_BYTES));
  try {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      await nextTurn();
      signal?.throwIfAborted();
    }
  } finally {
    steps.return(undefined);
  }
}

/** Throws if the file cannot be read. */
export function withLines(site: LineSite, entry: Entry, location: string | Buffer): Entry {
  if (entry.type !== 'file' || isLarge(entry)) return entry;
  const lines = countAtOnce(site.languages, fileAt(site, entry), () => fileContent(location));
  return { ...entry, lines };
}

export async function withLinesOfLarge(
  site: LineSite,
  entry: Entry,
  signal?: AbortSignal,
): Promise<Entry> {
  const file = fileAt(site, entry);
  const open = (): Content => fileContent(systemPath(resolve(site.root, entry.path)));
  try {
    return { ...entry, lines: await countLines(site.languages, file, open, signal) };
  } catch (error) {
    signal?.throwIfAborted();
    return hasVanished(error) ? entry : withError(entry, error);
  }
}
