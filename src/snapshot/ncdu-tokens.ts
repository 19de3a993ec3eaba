/** Splits an ncdu export into brackets, numbers and whole objects, without holding it all. */
import { nameFromBytes } from '../text/names.js';
import { CompressionCutOff, type Bytes } from './byte-stream.js';
import type { Fields } from './fields.js';
import { LIMITS, cutOff, damaged, pastLimit } from './source-errors.js';

export type NcduToken = '[' | ']' | ',' | number | Fields;

const [QUOTE, BACKSLASH, OPEN, CLOSE, NEWLINE] = [0x22, 0x5c, 0x7b, 0x7d, 0x0a];

/** The position after the object that starts at `start`, or -1 if it has not ended yet. */
function objectEnd(data: Buffer, start: number): number {
  for (let at = start, depth = 0, inString = false; at < data.length; at++) {
    const byte = data[at];
    if (inString) {
      if (byte === BACKSLASH) {
        at++;
      } else if (byte === QUOTE) {
        inString = false;
      }
    } else if (byte === QUOTE) {
      inString = true;
    } else if (byte === OPEN) {
      depth++;
    } else if (byte === CLOSE && --depth === 0) {
      return at + 1;
    }
  }

  return -1;
}

type TakeToken = (token: NcduToken, line: number) => void;

class Tokenizer {
  line = 1;

  constructor(
    private readonly source: string,
    private readonly take: TakeToken,
  ) {}

  /** Returns how far it got: the last token may go on in the next chunk. */
  read(data: Buffer): number {
    for (let at = 0; at < data.length;) {
      const character = String.fromCharCode(data[at] ?? 0);
      let end = at + 1;
      if (character === '{') {
        end = objectEnd(data, at);
        if (end === -1) {
          return at;
        }

        this.#readObject(data.subarray(at, end));
      } else if (character === '[' || character === ']' || character === ',') {
        this.take(character, this.line);
      } else if (character === '\n') {
        this.line++;
      } else if (!' \t\r'.includes(character)) {
        const digits = /^\d+/.exec(data.toString('latin1', at, at + 20))?.[0];
        if (digits === undefined) {
          throw damaged(this.source, this.line, 'it is not valid JSON');
        }

        end = at + digits.length;
        if (end === data.length) {
          return at;
        }

        this.take(Number(digits), this.line);
      }

      at = end;
    }

    return data.length;
  }

  #readObject(text: Buffer): void {
    let fields: Fields;
    // Names are raw bytes. Inode numbers are read as text, since they may need all 64 bits.
    const json = nameFromBytes(text).replace(/([,{]\s*"(?:ino|dev)"\s*:\s*)(\d+)/g, '$1"$2"');
    try {
      fields = JSON.parse(json) as Fields;
    } catch {
      throw damaged(this.source, this.line, 'an entry is not a JSON object');
    }

    this.take(fields, this.line);
    for (let at = text.indexOf(NEWLINE); at !== -1; at = text.indexOf(NEWLINE, at + 1)) {
      this.line++;
    }
  }
}

/** Calls `take` with each token and its line, and returns the last line. */
export async function scanNcdu(bytes: Bytes, source: string, take: TakeToken): Promise<number> {
  const tokenizer = new Tokenizer(source, take);
  let rest: Buffer = Buffer.alloc(0);
  let total = 0;
  try {
    for await (const chunk of bytes) {
      if ((total += chunk.length) > LIMITS.ncduBytes) {
        throw pastLimit(source, tokenizer.line, 'ncduBytes');
      }

      const data = Buffer.concat([rest, chunk]);
      rest = data.subarray(tokenizer.read(data));
      if (rest.length > LIMITS.lineBytes) {
        throw pastLimit(source, tokenizer.line, 'lineBytes');
      }
    }
  } catch (error) {
    throw error instanceof CompressionCutOff ? cutOff(source, tokenizer.line) : error;
  }

  if (rest.length > 0) {
    throw cutOff(source, tokenizer.line);
  }
  return tokenizer.line;
}
