/** What a view is. Each file beside this one holds one view, and index.ts lists them. */
import type { JsonObject } from '../../json.js';
import type { Capabilities, Entry, Measure } from '../../snapshot/entry.js';
import type { Named } from '../../snapshot/merge.js';
import type { RowLimits } from '../../snapshot/ranking.js';
import type { Summary, ViewRows } from '../../snapshot/summary.js';
import type { ReportRow, ReportTable } from '../report.js';

export interface CollectOptions extends RowLimits {
  readonly measure: Measure;
  /** Folders and files deeper than this get no row of their own. */
  readonly depth: number;
  /** Files were filtered out by their times, so folders cannot be compared. */
  readonly filtered: boolean;
  /** Only some files count, so a folder that has none of them gets no row. */
  readonly hidesEmpty?: boolean;
}

/** Adds up entries, a batch at a time, and keeps little. */
export interface Collector {
  /** The overview's views loop by index, which V8 optimises in much less time than `for…of`. */
  add(batch: readonly Entry[]): void;
  /** The rows, under the view's name. */
  finish(scan: { readonly truncated: boolean }): ViewRows;
}

export interface ViewOptions extends Omit<RowLimits, 'sort'> {
  /** Each view has an order of its own by default. */
  readonly sort: RowLimits['sort'] | undefined;
  readonly depth: number;
  /** Put before every path: the folder that the report was narrowed to, and a slash. */
  readonly prefix: string;
  /** The tables are for a program, so they hold every figure as it is, and explain nothing. */
  readonly isForPrograms?: boolean | undefined;
}

export interface RenderedView {
  /** The first has the view's name as its id. */
  readonly tables: readonly ReportTable[];
  jsonRows(): Iterable<JsonObject>;
  /** The total of the rows that were cut off. */
  readonly omitted: ReportRow | undefined;
}

/** `--against` compares the rows of the two sides by name. */
export interface GroupComparison {
  readonly of: 'groups';
  /** The name of the row for what is in no group. */
  readonly ungrouped: string;
  /** Changes in lines of code count too. */
  readonly hasCode?: boolean;
}

/** `--against` compares the two trees, entry by entry. */
export interface TreeComparison {
  readonly of: 'trees';
  /** The depth to use if `--depth` is not given. */
  readonly depth?: number;
  /** A folder never stands for the files in it. */
  readonly everyFile?: boolean;
}

export interface View {
  /** What follows `--by`. Also the id of its table, and its key in `Summary.views`. */
  readonly name: string;
  readonly needs: {
    /** What the entries must hold. A folder is scanned with it. */
    readonly capability?: keyof Capabilities;
    /** For the error when a source lacks it: what it is called, and how `scan` records it. */
    readonly what: string;
    readonly scanFlags: string;
  };
  readonly inOverview: boolean;
  /** Undefined if the view cannot be used with `--against`. */
  readonly comparison: GroupComparison | TreeComparison | undefined;
  /** The column that stays when the terminal is narrow. By default, the size. */
  readonly mainColumn?: string;
  /** In the overview, a row is indented under the row of the folder that holds it. */
  readonly isNested?: boolean;

  /** `now` is when the scan was made, in seconds. */
  collector(options: CollectOptions, now: number): Collector;
  /** The rows of several summaries as those of one, in which each source is a folder. */
  merge(sources: readonly Named<Summary>[]): ViewRows;
  /** Undefined if the summary does not hold the view. */
  render(summary: Summary, options: ViewOptions): RenderedView | undefined;
  /** What it adds to the heading of any report of a summary that holds it. */
  facts?(summary: Summary): string[];
  notes?(summary: Summary, options: ViewOptions): string[];
  /** What it adds to `totals` in its own JSON. */
  totals?(summary: Summary): ReportRow;
}
