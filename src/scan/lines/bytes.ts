/** Small tests on the bytes of source code. */

export const [LF, BLANK, BACKSLASH, SLASH, DOLLAR] = [0x0a, 0x20, 0x5c, 0x2f, 0x24];
export const CR = 0x0d;
export const [OPEN_BRACE, OPEN_BRACKET, CLOSE_BRACKET] = [0x7b, 0x5b, 0x5d];
/** After one of these, `/` cannot be a division. */
const BEFORE_PATTERN = /([(,=:[!&|?{;+*%~^]|=>|\breturn|^)\s*$/;

export function startsWith(bytes: Buffer, at: number, marker: Buffer): boolean {
  for (let index = 0; index < marker.length; index++) {
    if (bytes[at + index] !== marker[index]) {
      return false;
    }
  }

  return true;
}

export function isWordByte(byte = 0): boolean {
  return (
    byte === 0x5f ||
    (byte >= 0x30 && byte <= 0x39) ||
    ((byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a)
  );
}

/** The position after a regular expression that opens at `start`, or after its slash if none does. */
export function skipPattern(bytes: Buffer, start: number): number {
  const before = bytes.toString('latin1', Math.max(0, start - 12), start);
  if (!BEFORE_PATTERN.test(before)) {
    return start + 1;
  }

  for (
    let at = start + 1, inClass = false;
    at < bytes.length && bytes[at] !== LF && at < start + 2000;
    at++
  ) {
    const byte = bytes[at];
    if (byte === BACKSLASH && bytes[at + 1] !== LF) {
      at++;
    } else if (byte === OPEN_BRACKET || byte === CLOSE_BRACKET) {
      inClass = byte === OPEN_BRACKET;
    } else if (byte === SLASH && !inClass) {
      return at + 1;
    }
  }

  return start + 1;
}

/** Where `text`, which is in lower case, next starts in any case. `limit` if it does not start before that. */
export function findText(bytes: Buffer, text: string, start: number, limit: number): number {
  const lead = text.slice(0, 2);
  for (let at = start; (at = bytes.indexOf(lead, at, 'latin1')) !== -1 && at < limit; at++) {
    if (bytes.toString('latin1', at, at + text.length).toLowerCase() === text) {
      return at;
    }
  }

  return limit;
}

const DEFINITIONS = ['def ', 'class ', 'async def '].map((word) => Buffer.from(word));

/** In Python. */
export function startsDefinition(bytes: Buffer, at: number): boolean {
  for (const word of DEFINITIONS) {
    if (startsWith(bytes, at, word)) {
      return true;
    }
  }

  return false;
}

/** The last few characters before `at`, with any white space after them as one space or line break. */
export function textBefore(bytes: Buffer, at: number): string {
  let end = at;
  while (end > 0 && (bytes[end - 1] ?? 0) <= BLANK) {
    end--;
  }

  const text = bytes.toString('latin1', Math.max(0, end - 10), end);
  if (end === at) {
    return text;
  }
  return text + (bytes.subarray(end, at).includes(LF) ? '\n' : ' ');
}

/** The position of the next line feed or of one of these three bytes, or else `limit`. */
export function skipToAny(
  bytes: Buffer,
  start: number,
  limit: number,
  a: number,
  b: number,
  c: number,
): number {
  let at = start;
  for (; at < limit; at++) {
    const byte = bytes[at];
    if (byte === LF || byte === a || byte === b || byte === c) {
      break;
    }
  }
  return at;
}

/** To the end of the line, or to `ending` if that comes first, as `?>` may in PHP. */
export function skipLineComment(
  bytes: Buffer,
  start: number,
  limit: number,
  ending: Buffer | undefined,
): number {
  let at = start;
  while (at < limit && bytes[at] !== LF && !(ending && startsWith(bytes, at, ending))) {
    at++;
  }
  return at;
}
