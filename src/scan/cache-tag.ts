/** The mark by which a program says that a folder holds only what it can make again: https://bford.info/cachedir/ */
import { closeSync, readSync } from 'node:fs';
import { lstatAt } from '../files/long-path.js';
import { systemPath } from '../text/names.js';
import { openFile } from './open-file.js';

const SIGNATURE = 'Signature: 8a477f597d28d172789f06886806bc55';

export function isTaggedCache(folder: string): boolean {
  const tag = `${folder}/CACHEDIR.TAG`;
  let descriptor: number | undefined;
  try {
    if (!lstatAt(tag)?.isFile()) {
      return false;
    }

    descriptor = openFile(systemPath(tag));
    const start = Buffer.alloc(SIGNATURE.length);
    readSync(descriptor, start);
    return start.toString('latin1') === SIGNATURE;
  } catch {
    return false;
  } finally {
    if (descriptor !== undefined) {
      closeSync(descriptor);
    }
  }
}
