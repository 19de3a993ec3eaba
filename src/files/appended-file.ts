/** A file that is added to in one piece, or not at all. */
import { existsSync } from 'node:fs';
import { access, appendFile, constants } from 'node:fs/promises';
import { dirname } from 'node:path';
import { writeError, type AtomicFile } from './atomic-file.js';
import { realPathOf } from './paths.js';

export async function createAppendedFile(path: string, signal: AbortSignal): Promise<AtomicFile> {
  const fail = (error: unknown): never => {
    throw writeError(path, error);
  };

  await access(existsSync(path) ? path : dirname(path), constants.W_OK).catch(fail);
  const pieces: Buffer[] = [];
  return {
    temporaryName: undefined,
    paths: [realPathOf(path)],
    write(data) {
      pieces.push(Buffer.from(data));
      return Promise.resolve();
    },
    async commit() {
      signal.throwIfAborted();
      await appendFile(path, Buffer.concat(pieces.splice(0))).catch(fail);
    },
    discard() {
      pieces.length = 0;
      return Promise.resolve();
    },
  };
}
