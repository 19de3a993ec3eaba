/** Counts the lines of one file, a buffer at a time. */
import { closeSync, readSync } from 'node:fs';
import type { Lines } from '../../snapshot/entry.js';
import { byteOrderOf } from '../../text/encodings.js';
import { openFile } from '../open-file.js';
import {
  PLAIN_TEXT,
  languageByName,
  languageByShebang,
  type LanguageIndex,
} from './language-of.js';
import { LOOKAHEAD, LineCounter } from './line-counter.js';

export const BUFFER_BYTES = 1024 * 1024;
/** As in git, a file with a zero byte this early is binary. */
const SNIFF_BYTES = 8000;
const [LF, CR] = [0x0a, 0x0d];

/** Turns UTF-16 or UTF-32 into a byte per character, in place. Only ASCII matters to the counter. */
function narrowInPlace(buffer: Buffer, start: number, end: number, encoding: string): number {
  const width = encoding.startsWith('utf-16') ? 2 : 4;
  let to = start;
  for (let from = start; from + width <= end; from += width) {
    const unit = encoding.endsWith('le')
      ? buffer.readUIntLE(from, width)
      : buffer.readUIntBE(from, width);
    buffer[to++] = Math.min(unit, 0xff);
  }
  return to;
}

/** Yields between buffers, so that the caller can let other work in. Returns nothing for a binary file. */
export function* countFile(
  index: LanguageIndex,
  file: { readonly location: string | Buffer; readonly name: string; readonly size: number },
  buffer: Buffer,
): Generator<void, Lines | undefined> {
  let language = languageByName(index, file.name);
  if (file.size === 0) return { language: language ?? PLAIN_TEXT, code: 0, comment: 0, blank: 0 };
  const descriptor = openFile(file.location);
  try {
    // A file of no known language is usually binary, which its first bytes are enough to show.
    let position = readSync(descriptor, buffer, 0, language ? buffer.length : SNIFF_BYTES, 0);
    const { encoding, markBytes } = byteOrderOf(buffer.subarray(0, position));
    const isWide = encoding !== 'utf-8';
    let end = position - markBytes;
    if (markBytes > 0) buffer.copyWithin(0, markBytes, position);
    if (isWide) end = narrowInPlace(buffer, 0, end, encoding);
    const start = buffer.subarray(0, Math.min(end, SNIFF_BYTES));
    if (start.includes(0)) return undefined;

    language ??= languageByShebang(index, start) ?? PLAIN_TEXT;
    const counter = new LineCounter(language);
    if (start[0] === 0x23 && start[1] === 0x21) counter.startWithCode();
    const endsLinesWithCr = !start.includes(LF) && start.subarray(0, -1).includes(CR);

    for (let at = 0, isLast = position >= file.size; ;) {
      const bytes = buffer.subarray(0, end);
      if (endsLinesWithCr) for (let cr = 0; (cr = bytes.indexOf(CR, cr)) !== -1;) bytes[cr] = LF;
      at = counter.feed(bytes, at, isLast ? end : end - LOOKAHEAD);
      if (isLast) return { language, ...counter.finish(end > 0 && bytes[end - 1] !== LF) };
      yield;
      const kept = Math.max(0, at - LOOKAHEAD);
      buffer.copyWithin(0, kept, end);
      [at, end] = [at - kept, end - kept];
      const count = readSync(descriptor, buffer, end, (buffer.length - end) & ~3, position);
      position += count;
      end = isWide ? narrowInPlace(buffer, end, end + count, encoding) : end + count;
      isLast = count === 0 || position >= file.size;
    }
  } finally {
    closeSync(descriptor);
  }
}
