/** What is left of an inventory once it has been added up. */
import {
  isFile,
  weightOf,
  type Entry,
  type LineCounts,
  type Measure,
  type Origin,
  type SkipReason,
} from './entry.js';
import { isSourceLanguage } from './language-kinds.js';

/** A figure that the source did not give. It stays unknown through sums, and is `null` in JSON. */
export const UNKNOWN = NaN;

export const SORTS = ['size', 'files', 'lines', 'name', 'newest', 'oldest'] as const;
/** `source` is what `lines` means in a table for people. */
export type Sort = (typeof SORTS)[number] | 'source';

export interface Amounts extends LineCounts {
  readonly files: number;
  readonly bytes: number;
  /** The part of `code` that is of a programming or markup language, and not generated. */
  readonly source: number;
  /** Room on disk, whichever measure `bytes` is in. */
  readonly disk: number;
}

export interface Row extends Amounts {
  readonly name: string;
  /** Of the newest file in it. */
  readonly mtime: number;
  /** The bytes of hard links that are credited to another name, and so are not in `bytes`. */
  readonly linked: number;
  /** For a file with several names: how many. */
  readonly links?: number;
}

/** Why a row of duplicates does not mean all that it seems to. */
export const CAVEATS = ['partial', 'linked', 'sparse', 'managed'] as const;
export type Caveat = (typeof CAVEATS)[number];

export interface DuplicateGroup extends Row {
  readonly type: 'file' | 'dir';
  /** The first is `name`. `files` and `bytes` are those of that one copy. */
  readonly paths: readonly string[];
  readonly copies: number;
  /** What removing all copies but the first would free. */
  readonly wasted: number;
  readonly caveats: readonly Caveat[];
}

export interface Ranked<T> {
  readonly rows: readonly T[];
  /** How many rows there would be if none were cut off. */
  readonly count: number;
}

export interface Duplicates extends Ranked<DuplicateGroup> {
  /** By all groups, also those that were cut off. */
  readonly wasted: number;
}

export interface ReadError {
  readonly path: string;
  readonly code: string;
}

export interface Skipped {
  readonly path: string;
  readonly reason: SkipReason | 'mount';
}

export interface Totals extends Amounts {
  readonly dirs: number;
  /** `bytes` is this or `disk`, by the measure asked for. */
  readonly size: number;
}

/** By the name of the view. One is absent if it was not asked for, or the source cannot give it. */
export interface ViewRows {
  readonly [view: string]: Ranked<Row> | Duplicates | undefined;
  readonly duplicates?: Duplicates | undefined;
}

export interface Summary {
  readonly origin: Origin;
  readonly truncated: boolean;
  readonly measure: Measure;
  readonly totals: Totals;
  readonly hasLines: boolean;
  /** The first hundred. */
  readonly errors: readonly ReadError[];
  readonly errorCount: number;
  /** The first hundred. */
  readonly skipped: readonly Skipped[];
  readonly skippedCount: number;
  readonly views: ViewRows;
}

export const MAX_ERRORS = 100;
export const OTHER_EXTENSIONS = '(other)';

export type Sum = { -readonly [Key in keyof Row]: Row[Key] };

export function emptySum(name: string): Sum {
  return {
    name,
    files: 0,
    bytes: 0,
    disk: 0,
    linked: 0,
    code: 0,
    comment: 0,
    blank: 0,
    source: 0,
    mtime: 0,
  };
}

// V8 lays a field out for its first values, and would compile every loop that adds again when a total passed 2 GB.
Object.assign(emptySum(''), { bytes: 0.5, disk: 0.5, linked: 0.5, mtime: 0.5 });

export function addRow(sum: Sum, row: Row): Sum {
  sum.files += row.files;
  sum.bytes += row.bytes;
  sum.disk += row.disk;
  sum.linked += row.linked;
  sum.source += row.source;
  sum.code += row.code;
  sum.comment += row.comment;
  sum.blank += row.blank;
  if (row.mtime > sum.mtime) {
    sum.mtime = row.mtime;
  }
  return sum;
}

/** A row's figures need not be its own properties, so it is not copied by spreading. */
export function renamedRow(row: Row, name: string): Row {
  const copy = addRow(emptySum(name), row);
  return row.links === undefined ? copy : { ...copy, links: row.links };
}

export function sumOf(name: string, rows: readonly Row[]): Row {
  return rows.reduce(addRow, emptySum(name));
}

/** The lines of code that are credited to the entry: of a programming or markup language, and not generated. */
export function sourceLinesOf({ lines, link }: Entry): number {
  return lines && !link?.repeat && !lines.generated && isSourceLanguage(lines.language)
    ? lines.code
    : 0;
}

export function addEntry(sum: Sum, entry: Entry, measure: Measure): Sum {
  const { link, lines } = entry;
  sum.bytes += weightOf(entry, measure);
  sum.disk += weightOf(entry, 'disk');
  if (!isFile(entry)) {
    return sum;
  }

  sum.files++;
  if (entry.mtime > sum.mtime) {
    sum.mtime = entry.mtime;
  }
  if (link?.repeat) {
    sum.linked += entry[measure];
  } else if (lines) {
    sum.code += lines.code;
    sum.comment += lines.comment;
    sum.blank += lines.blank;
    sum.source += sourceLinesOf(entry);
  }
  return sum;
}

export function everyRow(rows: readonly Row[]): Ranked<Row> {
  return { rows, count: rows.length };
}
