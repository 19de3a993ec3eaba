import { constants, openSync, statSync } from 'node:fs';
import { codeOf } from '../errors.js';
import { atAnyLength } from '../files/long-path.js';

/** The file may have become a FIFO or a link since it was examined. Windows has neither flag. */
const WITHOUT_WAITING = constants.O_RDONLY | (constants.O_NONBLOCK || 0);

/** Opens for reading what was seen to be a regular file. It may be one that a followed link leads to. */
export function openFile(location: string | Buffer): number {
  return atAnyLength(location, openRegularFile);
}

function openRegularFile(location: string | Buffer): number {
  try {
    return openSync(location, WITHOUT_WAITING | (constants.O_NOFOLLOW || 0));
  } catch (error) {
    // Opening a device can have effects, so a link is followed only to a file.
    if (codeOf(error) !== 'ELOOP' || !statSync(location).isFile()) {
      throw error;
    }
    return openSync(location, WITHOUT_WAITING);
  }
}
