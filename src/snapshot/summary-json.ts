/** The summary that `scan --json` prints. */
import { pathFields, readableName } from '../text/names.js';
import { isSparse } from './entry.js';
import { kindOf, type LanguageKind } from './language-kinds.js';
import { EVERY_ROW, rank } from './ranking.js';
import {
  OTHER_EXTENSIONS,
  emptySum,
  sumOf,
  type DuplicateGroup,
  type Ranked,
  type Row,
  type Summary,
} from './summary.js';

export const VERSION = 1;
/** These keep its size from growing with the tree. */
const MAX_EXTENSIONS = 1000;
const MAX_PATHS = 10;
const BY_SIZE = { ...EVERY_ROW, sort: 'size' } as const;

export interface SizedPath {
  readonly path: string;
  /** The exact bytes, if `path` is not UTF-8. */
  readonly path_base64?: string;
  readonly bytes: number;
  /** Present if it is far below `bytes`. */
  readonly disk_bytes?: number;
}

type LineFigures = Pick<Row, 'files' | 'code' | 'comment' | 'blank'>;

export interface DuplicateGroupJson {
  readonly type: 'file' | 'dir';
  /** `files` and `bytes` are those of one copy. */
  readonly files: number;
  readonly bytes: number;
  readonly copies: number;
  readonly wasted_bytes: number;
  readonly paths: readonly string[];
  readonly caveats?: readonly string[];
}

export interface ScanSummary {
  readonly version: number;
  readonly path: string;
  /** Present if the scan was not of one folder: the first 1,000 of the paths that were named. */
  readonly paths?: readonly string[];
  readonly path_count?: number;
  /** Present for a git revision. */
  readonly commit?: string;
  readonly truncated: boolean;
  readonly total_files: number;
  readonly total_dirs: number;
  readonly total_bytes: number;
  readonly disk_bytes: number;
  readonly by_ext: Readonly<Record<string, number>>;
  readonly bytes_by_ext: Readonly<Record<string, number>>;
  readonly largest_files: readonly SizedPath[];
  readonly largest_dirs: readonly SizedPath[];
  readonly errors: readonly { readonly path: string; readonly code: string }[];
  readonly error_count: number;
  /** The first hundred of what was passed over. */
  readonly skipped?: readonly { readonly path: string; readonly reason: string }[];
  readonly skipped_count?: number;
  /** Code of the programming and markup kinds that is not generated. */
  readonly source_lines?: number;
  /** Present if lines were counted under the first rules, by which nothing is generated. */
  readonly counting_rules?: number;
  readonly lines?: Readonly<
    Record<string, LineFigures & { readonly kind: LanguageKind; readonly generated: LineFigures }>
  >;
  readonly duplicates?: {
    readonly groups: number;
    readonly wasted_bytes: number;
    /** Each has `type`, `files`, `bytes`, `copies`, `wasted_bytes`, `paths` and perhaps `caveats`. */
    readonly largest: readonly object[];
  };
  /** Present if the figures by type, folder and file are room on disk. */
  readonly disk_usage?: true;
  /** Present if what symbolic links lead to is counted. */
  readonly follow_links?: true;
}

export function groupJson(group: DuplicateGroup, maxPaths = Infinity): DuplicateGroupJson {
  const { type, files, bytes, copies, wasted, paths, caveats } = group;
  return {
    type,
    files,
    bytes,
    copies,
    wasted_bytes: wasted,
    paths: paths.slice(0, maxPaths).map(readableName),
    ...(caveats.length > 0 && { caveats }),
  };
}

function lineFigures({ files, code, comment, blank }: Row): LineFigures {
  return { files, code, comment, blank };
}

/** The part of a language's files that is generated. */
export function generatedPart({ views }: Summary, language: string): LineFigures {
  return lineFigures(
    views.generated?.rows.find(({ name }) => name === language) ?? emptySum(language),
  );
}

export function skippedJson({
  skipped,
  skippedCount,
}: Summary): Pick<ScanSummary, 'skipped' | 'skipped_count'> {
  if (skippedCount === 0) {
    return {};
  }
  return {
    skipped: skipped.map(({ path, reason }) => ({ path, ...pathFields('path', path), reason })),
    skipped_count: skippedCount,
  };
}

export function summaryToJson(summary: Summary): ScanSummary {
  const { totals, views } = summary;
  const { root, paths, pathCount = 0, commit } = summary.origin;
  const { language, duplicates } = views;
  const all = rank(views.ext?.rows ?? [], BY_SIZE).rows;
  const kept = all.filter(({ name }) => name !== OTHER_EXTENSIONS).slice(0, MAX_EXTENSIONS);
  const shown = new Set(kept);
  const rest = all.filter((row) => !shown.has(row));
  const ext = rest.length > 0 ? [...kept, sumOf(OTHER_EXTENSIONS, rest)] : kept;
  const byName = <T>(rows: readonly Row[], value: (row: Row) => T): Record<string, T> =>
    Object.fromEntries(rows.map((row) => [readableName(row.name), value(row)]));
  const sized = (ranked: Ranked<Row> | undefined): SizedPath[] =>
    ranked?.rows.map(({ name, bytes, disk }) => ({
      path: name,
      ...pathFields('path', name),
      bytes,
      ...(isSparse(bytes, disk) && { disk_bytes: disk }),
    })) ?? [];
  return {
    version: VERSION,
    path: root,
    ...(paths && { paths: paths.map(readableName), path_count: pathCount }),
    ...(commit !== undefined && { commit }),
    truncated: summary.truncated,
    total_files: totals.files,
    total_dirs: totals.dirs,
    total_bytes: totals.size,
    disk_bytes: totals.disk,
    by_ext: byName(ext, ({ files }) => files),
    bytes_by_ext: byName(ext, ({ bytes }) => bytes),
    largest_files: sized(views.file),
    largest_dirs: sized(views.dir),
    errors: summary.errors.map(({ path, code }) => ({ path, ...pathFields('path', path), code })),
    error_count: summary.errorCount,
    ...skippedJson(summary),
    ...(language && {
      source_lines: totals.source,
      ...(!summary.origin.countingRules && { counting_rules: 1 }),
      lines: byName(rank(language.rows, { ...EVERY_ROW, sort: 'lines' }).rows, (row) => ({
        ...lineFigures(row),
        kind: kindOf(row.name),
        generated: generatedPart(summary, row.name),
      })),
    }),
    ...(duplicates && {
      duplicates: {
        groups: duplicates.count,
        wasted_bytes: duplicates.wasted,
        largest: duplicates.rows.map((group) => groupJson(group, MAX_PATHS)),
      },
    }),
    ...(summary.measure === 'disk' && { disk_usage: true }),
    ...(summary.origin.filters?.followLinks && { follow_links: true }),
  };
}
