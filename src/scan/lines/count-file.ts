/** Counts the lines of one file, a buffer at a time. */
import type { LineCounts, Lines } from '../../snapshot/entry.js';
import { byteOrderOf } from '../../text/encodings.js';
import { suffixOf } from '../../text/names.js';
import { CR, LF } from './bytes.js';
import type { Content } from './content.js';
import { hasGeneratedName, isMinified, saysItIsGenerated } from './generated.js';
import { languageByContent } from './heuristics.js';
import {
  PLAIN_TEXT,
  languageByAlias,
  languageByModeline,
  languageByName,
  languageByShebang,
  type LanguageIndex,
} from './language-of.js';
import { LOOKAHEAD, LineCounter } from './line-counter.js';
import { MAX_NOTEBOOK_BYTES, NOTEBOOK, countNotebook } from './notebook.js';

export const BUFFER_BYTES = 1024 * 1024;
/** As in git, a file with a zero byte this early is binary. */
const SNIFF_BYTES = 8000;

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

export interface TextFile {
  readonly name: string;
  readonly size: number;
  /** What .gitattributes or its folder says, if anything. */
  readonly language: string | undefined;
  readonly isGenerated: boolean | undefined;
  readonly isVendored: boolean;
}

/** `byName` is what the name alone suggests. */
function detectLanguage(
  index: LanguageIndex,
  name: string,
  byName: string | undefined,
  bytes: Buffer,
): string {
  if (byName === undefined) {
    return languageByShebang(index, bytes) ?? languageByModeline(index, bytes) ?? PLAIN_TEXT;
  }

  const extension = suffixOf(name).toLowerCase();
  // A whole name, or a longer extension such as ".blade.php", has settled it.
  if (index.names.has(name) || index.extensions.get(extension) !== byName) {
    return byName;
  }

  const byContent = languageByContent(extension, bytes);
  return byContent === undefined || byContent === byName
    ? byName
    : (languageByShebang(index, bytes) ?? byContent);
}

function linesOf(
  file: TextFile,
  language: string,
  counts: LineCounts,
  saysGenerated: boolean,
): Lines {
  const { code, comment, blank } = counts;
  const isGenerated =
    file.isGenerated ??
    (saysGenerated || hasGeneratedName(file.name) || isMinified(language, file.size, counts));
  return isGenerated || file.isVendored
    ? { language, code, comment, blank, generated: true }
    : { language, code, comment, blank };
}

/** A file that is read a buffer at a time, as one byte for each character. */
class TextWindow {
  /** How much of the buffer holds text. */
  end: number;
  isLast: boolean;
  #position: number;
  readonly #encoding: string;

  constructor(
    private readonly content: Content,
    private readonly buffer: Buffer,
    private readonly size: number,
    firstBytes: number,
  ) {
    this.#position = content.read(buffer, 0, firstBytes, 0);
    const { encoding, markBytes } = byteOrderOf(buffer.subarray(0, this.#position));
    this.#encoding = encoding;
    if (markBytes > 0) {
      buffer.copyWithin(0, markBytes, this.#position);
    }

    this.end = this.#narrow(0, this.#position - markBytes);
    this.isLast = this.#position >= size;
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.end);
  }

  /** Drops the first `count` bytes, and reads on after the rest. */
  advance(count: number): void {
    const { buffer, content } = this;
    buffer.copyWithin(0, count, this.end);
    const kept = this.end - count;
    // A multiple of four, so that no character of UTF-32 is cut.
    const read = content.read(buffer, kept, (buffer.length - kept) & ~3, this.#position);
    this.#position += read;
    this.end = this.#narrow(kept, kept + read);
    this.isLast = read === 0 || this.#position >= this.size;
  }

  #narrow(start: number, end: number): number {
    return this.#encoding === 'utf-8'
      ? end
      : narrowInPlace(this.buffer, start, end, this.#encoding);
  }
}

function replaceCrByLf(bytes: Buffer): void {
  for (let at = bytes.indexOf(CR); at !== -1; at = bytes.indexOf(CR, at)) {
    bytes[at] = LF;
  }
}

/** `start` is the beginning of the text. */
function* countText(
  text: TextWindow,
  start: Buffer,
  language: string,
): Generator<void, LineCounts> {
  const counter = new LineCounter(language);
  if (start[0] === 0x23 && start[1] === 0x21) {
    counter.startWithCode();
  }

  const endsLinesWithCr = !start.includes(LF) && start.subarray(0, -1).includes(CR);
  for (let at = 0; ;) {
    const { bytes, end, isLast } = text;
    if (endsLinesWithCr) {
      replaceCrByLf(bytes);
    }

    at = counter.feed(bytes, at, isLast ? end : end - LOOKAHEAD);
    if (isLast) {
      return counter.finish(end > 0 && bytes[end - 1] !== LF);
    }

    yield;
    const dropped = Math.max(0, at - LOOKAHEAD);
    text.advance(dropped);
    at -= dropped;
  }
}

/** Yields between buffers, so that the caller can let other work in. Returns nothing for a binary file. */
export function* countFile(
  index: LanguageIndex,
  file: TextFile,
  open: () => Content,
  buffer: Buffer,
): Generator<void, Lines | undefined> {
  const given = file.language === undefined ? undefined : languageByAlias(index, file.language);
  const byName = given ?? languageByName(index, file.name);
  if (file.size === 0) {
    return linesOf(file, byName ?? PLAIN_TEXT, { code: 0, comment: 0, blank: 0 }, false);
  }

  const content = open();
  try {
    // A file of no known language is usually binary, which its first bytes are enough to show.
    const text = new TextWindow(content, buffer, file.size, byName ? buffer.length : SNIFF_BYTES);
    const start = buffer.subarray(0, Math.min(text.end, SNIFF_BYTES));
    if (start.includes(0)) {
      return undefined;
    }

    let language = given ?? detectLanguage(index, file.name, byName, text.bytes);
    if (language === NOTEBOOK) {
      const counts =
        file.size <= MAX_NOTEBOOK_BYTES ? countNotebook(index, content.whole()) : undefined;
      if (counts) {
        return linesOf(file, language, counts, false);
      }
      language = 'JSON';
    }

    const saysGenerated = saysItIsGenerated(start);
    return linesOf(file, language, yield* countText(text, start, language), saysGenerated);
  } finally {
    content.close();
  }
}
