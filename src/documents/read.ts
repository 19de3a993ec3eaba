/** The documents layer in one call, for those who want one document and not a list of findings. */
import { formatSize } from '../text/quantities.js';
import { decode } from './decode.js';
import {
  LIMITS,
  finding,
  isFinding,
  type Document,
  type DocumentFormat,
  type ParseFinding,
  type KeyPath,
  type Place,
} from './document.js';
import { parserFor } from './formats.js';
import { positionsIn } from './positions.js';

export interface TextPosition {
  readonly line: number;
  readonly column: number;
}

export interface ParsedFile {
  readonly text: string;
  /** Of the first document. Undefined if there is none, or it is not well-formed. */
  readonly value: unknown;
  /** The first thing wrong with it. */
  readonly problem: (TextPosition & { readonly message: string }) | undefined;
  /** Where a key and its value are, as offsets into `text`. */
  readonly placeOf: (path: KeyPath) => Place;
  readonly positionOf: (offset: number) => TextPosition;
}

export function tooLarge(bytes: number, format: DocumentFormat): ParseFinding | undefined {
  const most = LIMITS.bytes[format];
  if (bytes <= most) {
    return undefined;
  }
  return finding(
    'limit',
    `larger than the limit of ${formatSize(most)} for ${format.toUpperCase()}; --exclude leaves it out`,
    0,
    0,
  );
}

export async function parseDocument(
  content: Buffer | string,
  format: DocumentFormat,
): Promise<ParsedFile> {
  const decoded = typeof content === 'string' ? { text: content } : decode(content);
  const { text } = decoded;
  const early = tooLarge(content.length, format) ?? decoded.finding;
  const items = early ? [early] : [...(await parserFor(format))(text)];
  const first = items.filter(isFinding).find(({ severity }) => severity === 'error');
  const document = items.find((item): item is Document => !isFinding(item));
  const positions = positionsIn(text);
  const positionOf = (offset: number): TextPosition => {
    const { line, column } = positions(offset);
    return { line, column };
  };

  return {
    text,
    value: document?.value,
    problem: first && { ...positionOf(first.start), message: first.message },
    placeOf: (path) => document?.locate([path])[0] ?? { value: { start: 0, end: 0 } },
    positionOf,
  };
}
