/** Writes a stream of text while the next of it is being made, with gzip if the name asks for it. */
import { createGzip } from 'node:zlib';

export interface BufferedWriter {
  /** Resolves when there is room for more. */
  readonly write: (data: string | Uint8Array) => Promise<void>;
  /** Resolves when all has been written. */
  end(): Promise<void>;
}

type Write = (data: string | Uint8Array) => Promise<void>;

/** Enough that the producer seldom waits, though the event loop turns only now and then. */
const MAX_WAITING_BYTES = 4_000_000;
/** Paths repeat so much that higher levels cost three times the time to save a fifth. */
const GZIP_LEVEL = 3;

/** Whatever piles up during one write goes out as the next. */
function queued(write: (data: Buffer) => Promise<void>): BufferedWriter {
  let waiting: Buffer[] = [];
  let bytes = 0;
  let last = Promise.resolve();
  const send = (): Promise<void> => {
    const data = Buffer.concat(waiting);
    [waiting, bytes] = [[], 0];
    return write(data);
  };

  return {
    async write(chunk) {
      const data = Buffer.from(chunk);
      bytes += data.length;
      if (waiting.push(data) === 1) {
        last = last.then(send);
      }

      // A failure is met again by whoever waits next.
      last.catch(() => (bytes = Infinity));
      if (bytes > MAX_WAITING_BYTES) {
        await last;
      }
    },
    end: () => last,
  };
}

export function createBufferedWriter(path: string, write: Write): BufferedWriter {
  if (!/\.gz$/i.test(path)) {
    return queued(write);
  }

  const gzip = createGzip({ level: GZIP_LEVEL, chunkSize: 512 * 1024 });
  const packed: Buffer[] = [];
  const ended = new Promise((resolve, reject) => gzip.on('end', resolve).on('error', reject));
  gzip.on('data', (chunk: Buffer) => packed.push(chunk));
  const plain = queued(async (data) => {
    await new Promise((resolve) => gzip.write(data, resolve));
    await write(Buffer.concat(packed.splice(0)));
  });
  return {
    write: plain.write,
    async end() {
      await plain.end();
      gzip.end();
      await ended;
      await write(Buffer.concat(packed));
    },
  };
}
