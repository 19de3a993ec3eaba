/** Brings a source's bytes to plain UTF-8, whatever has compressed or re-encoded them. */
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, messageOf } from '../errors.js';
import { byteOrderOf } from '../text/encodings.js';
import { damaged } from './source-errors.js';

export type Bytes = AsyncIterable<Buffer>;

/** The first chunks, until `isEnough` or the end, and the whole stream over again. */
export async function peek(
  bytes: Bytes,
  isEnough: (start: Buffer) => boolean,
): Promise<[Buffer, Bytes]> {
  const iterator = bytes[Symbol.asyncIterator]();
  let start: Buffer = Buffer.alloc(0);
  for (let next; !isEnough(start) && !(next = await iterator.next()).done;) {
    start = Buffer.concat([start, next.value]);
  }

  async function* again(): AsyncGenerator<Buffer> {
    yield start;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }

  return [start, again()];
}

/** Throws `CompressionCutOff` if the stream stops early: it is for the reader to name the line. */
async function* gunzipped(bytes: Bytes, source: string): AsyncGenerator<Buffer> {
  const gunzip = createGunzip({ chunkSize: 256 * 1024 });
  try {
    yield* pipeline(bytes, gunzip, () => undefined) as Bytes;
  } catch (error) {
    if (codeOf(error) === 'Z_BUF_ERROR') {
      throw new CompressionCutOff();
    }
    if (!codeOf(error)?.startsWith('Z_')) {
      throw error;
    }
    throw damaged(source, undefined, `its gzip data is corrupt (${messageOf(error)})`);
  }
}

export class CompressionCutOff extends Error {}

async function* transcoded(bytes: Bytes, encoding: string): AsyncGenerator<Buffer> {
  const decoder = new TextDecoder(encoding);
  for await (const chunk of bytes) {
    yield Buffer.from(decoder.decode(chunk, { stream: true }));
  }
}

async function* after(bytes: Bytes, skipped: number): AsyncGenerator<Buffer> {
  let left = skipped;
  for await (const chunk of bytes) {
    yield chunk.subarray(left);
    left = 0;
  }
}

export async function plainBytes(raw: Bytes, source: string): Promise<Bytes> {
  const hasFour = (start: Buffer): boolean => start.length >= 4;
  let [start, bytes] = await peek(raw, hasFour);
  if (start[0] === 0x1f && start[1] === 0x8b) {
    [start, bytes] = await peek(gunzipped(bytes, source), hasFour);
  }

  const { encoding, markBytes } = byteOrderOf(start);
  if (encoding.startsWith('utf-16')) {
    return transcoded(bytes, encoding);
  }
  return markBytes > 0 ? after(bytes, markBytes) : bytes;
}
