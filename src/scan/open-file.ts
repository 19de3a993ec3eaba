import { constants, openSync } from 'node:fs';

/** The file may have become a FIFO or a link since it was examined. Windows has neither flag. */
const SAFELY = constants.O_RDONLY | (constants.O_NONBLOCK || 0) | (constants.O_NOFOLLOW || 0);

/** Opens for reading what was seen to be a regular file. */
export function openFile(location: string | Buffer): number {
  return openSync(location, SAFELY);
}
