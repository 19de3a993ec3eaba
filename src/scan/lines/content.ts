/** Where the bytes of a file come from: the disk, or memory. */
import { closeSync, readFileSync, readSync } from 'node:fs';
import { openFile } from '../open-file.js';

export interface Content {
  /** As `fs.readSync`. */
  read(into: Buffer, offset: number, length: number, position: number): number;
  whole(): Buffer;
  close(): void;
}

export function fileContent(location: string | Buffer): Content {
  const descriptor = openFile(location);
  return {
    read: (into, offset, length, position) => readSync(descriptor, into, offset, length, position),
    whole: () => readFileSync(descriptor),
    close() {
      closeSync(descriptor);
    },
  };
}

export function bufferContent(bytes: Buffer): Content {
  return {
    read: (into, offset, length, position) => bytes.copy(into, offset, position, position + length),
    whole: () => bytes,
    close: () => undefined,
  };
}
