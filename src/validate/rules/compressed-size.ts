/** The size of files once each is compressed, as a server would send it. Nothing is written. */
import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import { StocktakeError, ioError } from '../../errors.js';
import { openFile } from '../../scan/open-file.js';
import type { Entry } from '../../snapshot/entry.js';
import { quote } from '../../text/escape.js';
import { systemPath } from '../../text/names.js';
import { formatSize } from '../../text/quantities.js';

export type Compression = 'gzip' | 'brotli';

interface Job {
  readonly entry: Entry;
  readonly compression: Compression;
}

/** Each at its highest level, as when a build compresses ahead of time. */
const COMPRESSORS: Readonly<Record<Compression, () => Transform>> = {
  gzip: () => createGzip({ level: constants.Z_BEST_COMPRESSION }),
  brotli: createBrotliCompress,
};
/** Each takes minutes. A tree's own config may ask for this, and must not hang the run. */
const MAX_BYTES = { gzip: 2e9, brotli: 2e8 };
/** The threads that Node.js has for such work. */
const AT_ONCE = 4;

async function sizeOf(
  root: string,
  { entry, compression }: Job,
  signal: AbortSignal,
): Promise<number> {
  const location = systemPath(resolve(root, entry.path));
  let size = 0;
  try {
    const fd = openFile(location);
    const file = createReadStream('', { fd });
    const count = async (chunks: AsyncIterable<Buffer>): Promise<void> => {
      for await (const chunk of chunks) {
        size += chunk.length;
      }
    };

    await pipeline(file, COMPRESSORS[compression](), count, { signal });
    return size;
  } catch (error) {
    signal.throwIfAborted();
    throw ioError(`read ${quote(entry.path)}`, error);
  }
}

export async function compressedSizes(
  root: string,
  jobs: readonly Job[],
  signal: AbortSignal,
): Promise<number[]> {
  for (const [compression, limit] of Object.entries(MAX_BYTES)) {
    const own = jobs.filter((job) => job.compression === compression);
    const bytes = own.reduce((sum, { entry }) => sum + entry.size, 0);
    if (bytes <= limit) {
      continue;
    }
    throw new StocktakeError(
      `it would have to compress ${formatSize(bytes)} with ${compression}, over the limit of ${formatSize(limit)}`,
      { code: 'limit', hint: 'narrow the glob, or give it a budget without compression' },
    );
  }

  const sizes: number[] = [];
  const waiting = jobs.entries();
  const work = async (): Promise<void> => {
    for (const [at, job] of waiting) {
      sizes[at] = await sizeOf(root, job, signal);
    }
  };

  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return sizes;
}
