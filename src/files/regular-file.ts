/** Reads a file whose name came from outside, without ever waiting on a pipe or a device. */
import { closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { formatSize } from '../text/quantities.js';
import { atAnyLength } from './long-path.js';

export class FileTooLarge extends Error {}

export function readRegularFile(path: string | Buffer, maxBytes: number): Buffer {
  return atAnyLength(path, (short) => read(short, maxBytes));
}

function read(path: string | Buffer, maxBytes: number): Buffer {
  // Merely opening some devices has effects.
  if (!statSync(path).isFile()) {
    throw new Error('it is not a regular file');
  }

  const descriptor = openSync(path, constants.O_RDONLY | (constants.O_NONBLOCK || 0));
  try {
    const { size } = fstatSync(descriptor);
    if (size > maxBytes) {
      throw new FileTooLarge(`it is larger than the limit of ${formatSize(maxBytes)}`);
    }

    const bytes = Buffer.allocUnsafe(size);
    let length = 0;
    for (let count = 1; count > 0 && length < size; length += count) {
      count = readSync(descriptor, bytes, length, size - length, null);
    }

    return bytes.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}
