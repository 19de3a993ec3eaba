/** Counts the lines of one file, a buffer at a time. */
import type { LineCounts, Lines } from '../../snapshot/entry.js';
import { byteOrderOf } from '../../text/encodings.js';
import { suffixOf } from '../../text/names.js';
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

export interface TextFile {
  readonly name: string;
  readonly size: number;
  /** What .gitattributes or its folder says, if anything. */
  readonly language: string | undefined;
  readonly isGenerated: boolean | undefined;
  readonly isVendored: boolean;
}

/** `byName` is what the name alone suggests. */
function languageOf(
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

function linesOf(file: TextFile, language: string, counts: LineCounts, saysSo: boolean): Lines {
  const { code, comment, blank } = counts;
  const isGenerated =
    file.isGenerated ??
    (saysSo || hasGeneratedName(file.name) || isMinified(language, file.size, counts));
  return isGenerated || file.isVendored
    ? { language, code, comment, blank, generated: true }
    : { language, code, comment, blank };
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
    let position = content.read(buffer, 0, byName ? buffer.length : SNIFF_BYTES, 0);
    const { encoding, markBytes } = byteOrderOf(buffer.subarray(0, position));
    const isWide = encoding !== 'utf-8';
    let end = position - markBytes;
    if (markBytes > 0) {
      buffer.copyWithin(0, markBytes, position);
    }
    if (isWide) {
      end = narrowInPlace(buffer, 0, end, encoding);
    }

    const start = buffer.subarray(0, Math.min(end, SNIFF_BYTES));
    if (start.includes(0)) {
      return undefined;
    }

    let language = given ?? languageOf(index, file.name, byName, buffer.subarray(0, end));
    if (language === NOTEBOOK) {
      const counts =
        file.size <= MAX_NOTEBOOK_BYTES ? countNotebook(index, content.whole()) : undefined;
      if (counts) {
        return linesOf(file, language, counts, false);
      }

      language = 'JSON';
    }

    const saysSo = saysItIsGenerated(start);
    const counter = new LineCounter(language);
    if (start[0] === 0x23 && start[1] === 0x21) {
      counter.startWithCode();
    }

    const endsLinesWithCr = !start.includes(LF) && start.subarray(0, -1).includes(CR);

    for (let at = 0, isLast = position >= file.size; ;) {
      const bytes = buffer.subarray(0, end);
      if (endsLinesWithCr) {
        for (let cr = 0; (cr = bytes.indexOf(CR, cr)) !== -1;) {
          bytes[cr] = LF;
        }
      }

      at = counter.feed(bytes, at, isLast ? end : end - LOOKAHEAD);
      if (isLast) {
        return linesOf(file, language, counter.finish(end > 0 && bytes[end - 1] !== LF), saysSo);
      }

      yield;
      const kept = Math.max(0, at - LOOKAHEAD);
      buffer.copyWithin(0, kept, end);
      [at, end] = [at - kept, end - kept];
      const count = content.read(buffer, end, (buffer.length - end) & ~3, position);
      position += count;
      end = isWide ? narrowInPlace(buffer, end, end + count, encoding) : end + count;
      isLast = count === 0 || position >= file.size;
    }
  } finally {
    content.close();
  }
}
