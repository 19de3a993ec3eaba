/** A report, ready to be written in any format, and what a format is. */
import type { Inventory } from '../snapshot/entry.js';
import type { Display } from '../text/display.js';

/** `null` is a figure that the source did not give. */
export type ReportValue = string | number | null | readonly string[];
export type ReportRow = Readonly<Record<string, ReportValue | undefined>>;

export interface ReportColumn {
  readonly key: string;
  readonly header: string;
  /**
   * `name`, `text`, `status` and `paths` hold text from outside, which a format must escape. `size`
   * and `size-change` are in bytes, `share` is from 0 to 1, and `date` is an ISO timestamp.
   */
  readonly kind:
    | 'name'
    | 'text'
    | 'status'
    | 'paths'
    | 'count'
    | 'count-change'
    | 'size'
    | 'size-change'
    | 'share'
    | 'date';
}

export interface ReportTable {
  /** The view, such as `ext`, or `changes` or `errors`. */
  readonly id: string;
  readonly title: string;
  readonly columns: readonly ReportColumn[];
  readonly rows: readonly ReportRow[];
  /** The total of the rows that were cut off. */
  readonly rest?: ReportRow | undefined;
}

/** A folder or a file of the treemap. Small things are folded into nodes that have `folded`. */
export interface TreeNode {
  readonly name: string;
  readonly bytes: number;
  readonly files: number;
  /** In a comparison: the bytes on the older side. */
  readonly before?: number | undefined;
  /** Of the difference between the sides, the bytes that only moved in, or, if negative, out. */
  readonly moved?: number | undefined;
  /** The extension of a file, or of the largest file in a node whose contents are not listed. */
  readonly ext?: string | undefined;
  /** How many files and folders this node stands for. */
  readonly folded?: number | undefined;
  /** Present for a folder, though empty if all of it was too small to list. */
  readonly children?: readonly TreeNode[] | undefined;
}

/** One figure for each point of a trend. The lines are there if they were counted. */
export interface TrendFigures {
  readonly files: readonly number[];
  readonly bytes: readonly number[];
  readonly code?: readonly number[] | undefined;
  readonly source_lines?: readonly number[] | undefined;
}

export interface TrendSeries extends TrendFigures {
  readonly name: string;
  /** `files` stands for those that lie directly in the folder that is named. */
  readonly type: 'dir' | 'files' | 'group';
}

export interface Trend {
  /** The oldest first. `time` is an ISO timestamp, if the source has one. */
  readonly points: readonly { readonly label: string; readonly time: string | null }[];
  readonly total: TrendFigures;
  /** No file is in two of them, and they add up to the total. */
  readonly series: readonly TrendSeries[];
}

/** `Json` is any object by default, as a plugin may make a report of its own. */
export interface Report<Json extends object = object> {
  /** What was scanned. */
  readonly title: string;
  readonly state: 'OK' | 'TRUNCATED' | 'INCOMPLETE';
  /** The totals, each a short phrase. */
  readonly facts: readonly string[];
  /** What the reader should know before trusting the figures. */
  readonly notes: readonly string[];
  readonly tables: readonly ReportTable[];
  /** What `--json` prints. */
  readonly json: Json;
  /** For a format with `needsTree`, if the sources can give one. */
  readonly tree?: TreeNode | undefined;
  /** Under `--trend`. */
  readonly trend?: Trend | undefined;
}

export interface FormatContext {
  readonly display: Display;
  /** The version of the running program. */
  readonly version: string;
}

interface FormatBasics {
  /** What follows `--format`. */
  readonly name: string;
  readonly summary?: string;
  /** The extensions of `--output` that choose it, such as `.csv`. */
  readonly extensions?: readonly string[];
  /** @deprecated Another name for `extensions`. */
  readonly endings?: readonly string[];
}

export interface RenderedFormat extends FormatBasics {
  /** It is read by programs, so it has every row unless `--top` says otherwise. */
  readonly everyRow?: boolean;
  readonly needsTree?: boolean;
  render(report: Report, context: FormatContext): string | Promise<string>;
  /** Used instead of `render`, to write a piece at a time. Take a table's rows from `rowsOf`. */
  stream?(report: Report, context: FormatContext): Iterable<string> | AsyncIterable<string>;
}

/** A format that writes out the entries themselves, as a stream. */
export interface ExportFormat extends FormatBasics {
  export(inventory: Inventory, context: FormatContext): AsyncIterable<string | Uint8Array>;
}

export type ReportFormat = RenderedFormat | ExportFormat;
