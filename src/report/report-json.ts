/** What `report --json` prints, for each kind of report. docs/reference/formats.md describes the keys. */
import type { JsonObject } from '../json.js';
import type { ScanSummary } from '../snapshot/summary-json.js';
import type { Change } from './diff/change.js';
import type { ReportRow, TrendFigures, TrendSeries } from './report.js';

/** Whether all of the sources could be read. */
type Completeness = {
  readonly truncated: boolean;
  readonly error_count: number;
};

/** With `--by`. Each view has keys of its own in its rows and totals. */
export type ViewJson = Completeness &
  Pick<ScanSummary, 'skipped' | 'skipped_count'> & {
    readonly by: string;
    readonly rows: readonly JsonObject[];
    /** The total of the rows that were cut off. */
    readonly omitted?: ReportRow;
    readonly totals: ReportRow;
  };

/** A source on the older side of a comparison. */
export type AgainstJson = {
  readonly source: string;
  readonly time: string | null;
  readonly commit?: string;
};

/** A size is `null` where a source did not give it. */
export type ChangeFigures = {
  readonly bytes_delta: number | null;
  readonly bytes_before: number | null;
  readonly bytes_after: number | null;
  readonly files_delta: number;
  readonly files_before: number;
  readonly files_after: number;
  readonly code_delta: number | undefined;
  readonly source_lines_delta: number | undefined;
};

export type ChangeJson = ChangeFigures & {
  readonly name: string;
  readonly status: Change['status'];
  readonly type: Change['type'];
  readonly from: string | undefined;
  /** The exact bytes, if the path is not UTF-8. */
  readonly name_base64?: string;
  readonly from_base64?: string;
};

/** With `--since` or `--against`. */
export type DiffJson = Completeness & {
  readonly by?: string;
  readonly against?: readonly AgainstJson[];
  readonly totals: ChangeFigures;
  readonly rows: readonly ChangeJson[];
  readonly omitted?: ChangeFigures & { readonly rows: number };
};

export type ForecastJson = {
  readonly bytes_per_day: number;
  readonly free_bytes: number;
  /** `null` if that is more than ten years away. */
  readonly full_at: string | null;
};

/** With `--trend`. */
export type TrendJson = Completeness & {
  readonly by: string;
  readonly points: readonly ReportRow[];
  readonly series: readonly TrendSeries[];
  readonly omitted?: TrendFigures & { readonly rows: number };
  readonly forecast?: ForecastJson | null;
};

/** The overview prints the same summary as `scan`. */
export type ReportJson = ScanSummary | ViewJson | DiffJson | TrendJson;
