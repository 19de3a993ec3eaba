/** From the bytes that an editor saved to text. */
import { isUtf8 } from 'node:buffer';
import { byteOrderOf } from '../text/encodings.js';
import { nameFromBytes } from '../text/names.js';
import { finding, type ParseFinding } from './document.js';

export interface Decoded {
  /** Without its byte order mark. What could not be decoded is U+FFFD. */
  readonly text: string;
  readonly finding?: ParseFinding | undefined;
}

/** The first bad byte is found by halving, since `isUtf8` says only whether there is one. */
function soundLength(bytes: Buffer): number {
  const boundary = (at: number): number => {
    let start = at;
    while (start > at - 3 && start > 0 && ((bytes[start] ?? 0) & 0xc0) === 0x80) {
      start--;
    }

    return start;
  };

  let [low, high] = [0, bytes.length];
  while (high - low > 64) {
    const middle = boundary((low + high) >>> 1);
    if (isUtf8(bytes.subarray(low, middle))) {
      low = middle;
    } else {
      high = middle;
    }
  }

  const near = nameFromBytes(bytes.subarray(low, high + 4));
  return low + Buffer.byteLength(near.slice(0, Math.max(0, near.search(/[\udc80-\udcff]/u))));
}

function notUtf8(bytes: Buffer): Decoded {
  const at = soundLength(bytes);
  const byte = bytes[at] ?? 0;
  const hex = `0x${byte.toString(16).toUpperCase()}`;
  const guess = byte >= 0xa0 ? `, where it is "${String.fromCharCode(byte)}"` : '';
  const cause = bytes.includes(0)
    ? 'the file looks binary'
    : `the file was probably saved as Latin-1 or Windows-1252${guess}, or in another legacy encoding; save it as UTF-8`;
  const start = bytes.toString('utf8', 0, at).length;
  return {
    text: bytes.toString(),
    finding: finding('encoding', `byte ${hex} is not valid UTF-8: ${cause}`, start),
  };
}

function fromWideUnits(bytes: Buffer, encoding: string): string {
  const width = encoding.startsWith('utf-16') ? 2 : 4;
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % width)));
  if (encoding.endsWith('be')) {
    units[width === 2 ? 'swap16' : 'swap32']();
  }

  const cutOff = units.length < bytes.length ? '\ud800' : '';
  if (width === 2) {
    return units.toString('utf16le') + cutOff;
  }

  let text = '';
  for (let at = 0; at < units.length; at += 4) {
    const point = units.readUInt32LE(at);
    text += String.fromCodePoint(point > 0x10ffff ? 0xd800 : point);
  }

  return text + cutOff;
}

export function decode(bytes: Buffer): Decoded {
  const { encoding, markBytes } = byteOrderOf(bytes);
  const body = bytes.subarray(markBytes);
  if (encoding === 'utf-8') {
    return isUtf8(body) ? { text: body.toString() } : notUtf8(body);
  }

  const text = fromWideUnits(body, encoding);
  if (text.isWellFormed()) {
    return { text };
  }

  const message = `the file is not valid ${encoding.slice(0, 6).toUpperCase()}: it may be cut off; save it as UTF-8`;
  return {
    text: text.toWellFormed(),
    finding: finding('encoding', message, text.search(/\p{Cs}/u)),
  };
}
