/** Splits an ncdu export into brackets, numbers and whole objects, without holding it all. */
import { nameFromBytes } from '../text/names.js';
import { CompressionCutOff, type Bytes } from './byte-stream.js';
import { LIMITS, cutOff, damaged, pastLimit } from './source-errors.js';

export type NcduToken = '[' | ']' | ',' | number | Readonly<Record<string, unknown>>;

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

/** Calls `take` with each token and its line, and returns the last line. */
export async function scanNcdu(
  bytes: Bytes,
  source: string,
  take: (token: NcduToken, line: number) => void,
): Promise<number> {
  let line = 1;

  function readObject(text: Buffer): void {
    let fields: NcduToken;
    // Names are raw bytes. Inode numbers are read as text, since they may need all 64 bits.
    const json = nameFromBytes(text).replace(/([,{]\s*"(?:ino|dev)"\s*:\s*)(\d+)/g, '$1"$2"');
    try {
      fields = JSON.parse(json) as NcduToken;
    } catch {
      throw damaged(source, line, 'an entry is not a JSON object');
    }

    take(fields, line);
    for (let at = text.indexOf(NEWLINE); at !== -1; at = text.indexOf(NEWLINE, at + 1)) {
      line++;
    }
  }

  /** Returns how far it got. */
  function readTokens(data: Buffer): number {
    for (let at = 0; at < data.length;) {
      const character = String.fromCharCode(data[at] ?? 0);
      let end = at + 1;
      if (character === '{') {
        if ((end = objectEnd(data, at)) === -1) {
          return at;
        }

        readObject(data.subarray(at, end));
      } else if (character === '[' || character === ']' || character === ',') {
        take(character, line);
      } else if (character === '\n') {
        line++;
      } else if (!' \t\r'.includes(character)) {
        const digits = /^\d+/.exec(data.toString('latin1', at, at + 20))?.[0];
        if (digits === undefined) {
          throw damaged(source, line, 'it is not valid JSON');
        }
        if ((end = at + digits.length) === data.length) {
          return at;
        }

        take(Number(digits), line);
      }

      at = end;
    }

    return data.length;
  }

  let rest: Buffer = Buffer.alloc(0);
  let total = 0;
  try {
    for await (const chunk of bytes) {
      if ((total += chunk.length) > LIMITS.ncduBytes) {
        throw pastLimit(source, line, 'ncduBytes');
      }

      const data = Buffer.concat([rest, chunk]);
      rest = data.subarray(readTokens(data));
      if (rest.length > LIMITS.lineBytes) {
        throw pastLimit(source, line, 'lineBytes');
      }
    }
  } catch (error) {
    throw error instanceof CompressionCutOff ? cutOff(source, line) : error;
  }

  if (rest.length > 0) {
    throw cutOff(source, line);
  }
  return line;
}
