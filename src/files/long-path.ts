/** Reaches a file whose path is longer than the system takes in one call, by opening its folders a piece at a time. */
import { closeSync, constants, existsSync, lstatSync, openSync, type Stats } from 'node:fs';
import { codeOf } from '../errors.js';
import { systemPath } from '../text/names.js';

/** Linux takes 4,095 bytes. */
const PIECE_BYTES = 4000;
const DESCRIPTORS = '/proc/self/fd/';
/** On Linux, this opens a folder only to start from it, which needs no right to read it. */
const O_PATH = 0o10000000;

/** Each piece but the last is a folder, from the one before it. */
function piecesOf(path: Buffer): Buffer[] {
  const end = path.length > PIECE_BYTES ? path.lastIndexOf('/', PIECE_BYTES - 1) + 1 : 0;
  return end > 0 && end < path.length
    ? [path.subarray(0, end), ...piecesOf(path.subarray(end))]
    : [path];
}

/** Calls `work` with `location` or, if that proves too long, with a short path to the same place. Only Linux has one. */
export function atAnyLength<T>(
  location: string | Buffer,
  work: (location: string | Buffer) => T,
): T {
  try {
    return work(location);
  } catch (error) {
    if (codeOf(error) !== 'ENAMETOOLONG' || !existsSync(DESCRIPTORS)) {
      throw error;
    }
  }

  const pieces = piecesOf(Buffer.from(location));
  const last = pieces.pop() ?? Buffer.of();
  let folder: number | undefined;
  const from = (piece: Buffer): Buffer =>
    folder === undefined
      ? piece
      : Buffer.concat([Buffer.from(`${DESCRIPTORS}${String(folder)}/`), piece]);
  try {
    for (const piece of pieces) {
      const next = openSync(from(piece), O_PATH | constants.O_DIRECTORY);
      if (folder !== undefined) {
        closeSync(folder);
      }

      folder = next;
    }

    return work(from(last));
  } finally {
    if (folder !== undefined) {
      closeSync(folder);
    }
  }
}

const QUIETLY = { throwIfNoEntry: false } as const;
const lstatQuietly = (location: string | Buffer): Stats | undefined => lstatSync(location, QUIETLY);

/** Undefined if nothing is there. */
export function lstatAt(path: string): Stats | undefined {
  return atAnyLength(systemPath(path), lstatQuietly);
}
