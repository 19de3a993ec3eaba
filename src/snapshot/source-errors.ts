/** Why a source is not read, and the limits on what is. */
import { UsageError } from '../errors.js';
import { printable } from '../text/escape.js';
import { formatCount, formatSize } from '../text/quantities.js';

export const LIMITS = {
  /** One line of a snapshot, or one entry of an ncdu export. */
  lineBytes: 1_000_000,
  depth: 4096,
  /** After decompression. A snapshot is streamed, and the other two are held in memory. */
  snapshotBytes: 100e9,
  ncduBytes: 1e9,
  summaryBytes: 64e6,
} as const;

function place(source: string, line: number | undefined): string {
  return printable(source) + (line === undefined ? '' : `:${String(line)}`);
}

export function damaged(source: string, line: number | undefined, reason: string): UsageError {
  return new UsageError(`${place(source, line)}: damaged: ${reason}`, {
    code: 'damaged_source',
    hint: 'copy the file again, or make a new one with "stocktake scan -o FILE"',
  });
}

export function cutOff(source: string, line: number): UsageError {
  return new UsageError(`${place(source, line)}: cut off: it stops before its closing line`, {
    code: 'cut_off_source',
    hint: 'the scan or the copy did not finish; copy the file again, or scan again',
  });
}

export function foreign(source: string, what: string): UsageError {
  return new UsageError(`${place(source, 1)}: not a snapshot: ${what}`, {
    code: 'foreign_source',
    hint: 'name a folder, a snapshot from "stocktake scan -o", the output of "scan --json", or an ncdu export',
  });
}

export function newer(source: string, version: unknown): UsageError {
  return new UsageError(
    `${place(source, 1)}: its format, version ${String(version)}, is newer than this program`,
    {
      code: 'newer_source',
      hint: 'upgrade stocktake',
    },
  );
}

export function pastLimit(
  source: string,
  line: number | undefined,
  limit: keyof typeof LIMITS,
): UsageError {
  const [most, size] = [LIMITS[limit], formatSize(LIMITS[limit])];
  const reason =
    limit === 'depth'
      ? `its folders nest more than ${formatCount(most)} deep`
      : `${limit === 'lineBytes' ? 'an entry is longer' : 'its content is larger'} than the limit of ${size}`;
  return new UsageError(`${place(source, line)}: ${reason}`, {
    code: 'source_too_large',
    hint: 'check that it is the right file, or scan the tree in parts',
  });
}
