/** Adds line counts to entries: to most as they are walked, and to the largest afterwards. */
import { dirname, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Entry } from '../../snapshot/entry.js';
import { nameOf, systemPath } from '../../text/names.js';
import { hasVanished, withError } from '../entry-errors.js';
import { AttributeReader } from './attributes.js';
import { BUFFER_BYTES, countFile, type TextFile } from './count-file.js';
import { isVendored } from './generated.js';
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

function textFileOf(site: LineSite, { path, size }: Entry, location: string | Buffer): TextFile {
  const reader = readers.get(site) ?? new AttributeReader(site.root);
  readers.set(site, reader);
  const name = nameOf(path);
  const { language, generated, vendored } = reader.of(resolve(site.root, dirname(path)), name);
  return {
    location,
    name,
    size,
    language,
    isGenerated: generated,
    isVendored: vendored ?? isVendored(path),
  };
}

/** Throws if the file cannot be read. */
export function withLines(site: LineSite, entry: Entry, location: string | Buffer): Entry {
  if (entry.type !== 'file' || isLarge(entry)) return entry;
  shared ??= Buffer.allocUnsafeSlow(BUFFER_BYTES);
  const steps = countFile(site.languages, textFileOf(site, entry, location), shared);
  for (;;) {
    const step = steps.next();
    if (step.done) return { ...entry, lines: step.value };
  }
}

export async function withLinesOfLarge(
  site: LineSite,
  entry: Entry,
  signal?: AbortSignal,
): Promise<Entry> {
  const file = textFileOf(site, entry, systemPath(resolve(site.root, entry.path)));
  const steps = countFile(site.languages, file, Buffer.allocUnsafeSlow(BUFFER_BYTES));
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
