/** The summary that `scan --json` prints, and that `report` reads back. */
import { isRecord } from '../documents/document.js';
import { pathFields, readableName } from '../text/names.js';
import { exactPath, isCount, type Fields } from './fields.js';
import { rank } from './ranking.js';
import { damaged, newer } from './source-errors.js';
import {
  OTHER_EXTENSIONS,
  UNKNOWN,
  emptySum,
  everyRow,
  sumOf,
  type DuplicateGroup,
  type Ranked,
  type Row,
  type Summary,
} from './summary.js';

const VERSION = 1;
/** These keep its size from growing with the tree. */
const MAX_EXTENSIONS = 1000;
const MAX_PATHS = 10;
const EVERY_ROW = { sort: 'size', top: Infinity, minSize: 0 } as const;

export interface SizedPath {
  readonly path: string;
  /** The exact bytes, if `path` is not UTF-8. */
  readonly path_base64?: string;
  readonly bytes: number;
}

export interface ScanSummary {
  readonly version: number;
  readonly path: string;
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
  readonly lines?: Readonly<Record<string, Pick<Row, 'files' | 'code' | 'comment' | 'blank'>>>;
  readonly duplicates?: {
    readonly groups: number;
    readonly wasted_bytes: number;
    readonly largest: readonly object[];
  };
  /** Present if the figures by type, folder and file are room on disk. */
  readonly disk_usage?: true;
}

export function groupJson(group: DuplicateGroup, maxPaths = Infinity): object {
  const { type, files, bytes, copies, wasted, paths } = group;
  return {
    type,
    files,
    bytes,
    copies,
    wasted_bytes: wasted,
    paths: paths.slice(0, maxPaths).map(readableName),
  };
}

export function summaryToJson(summary: Summary): ScanSummary {
  const { totals, views } = summary;
  const { language, duplicates } = views;
  const all = rank(views.ext?.rows ?? [], EVERY_ROW).rows;
  const kept = all.filter(({ name }) => name !== OTHER_EXTENSIONS).slice(0, MAX_EXTENSIONS);
  const shown = new Set(kept);
  const rest = all.filter((row) => !shown.has(row));
  const ext = rest.length > 0 ? [...kept, sumOf(OTHER_EXTENSIONS, rest)] : kept;
  const byName = <T>(rows: readonly Row[], value: (row: Row) => T): Record<string, T> =>
    Object.fromEntries(rows.map((row) => [readableName(row.name), value(row)]));
  const sized = (ranked: Ranked<Row> | undefined): SizedPath[] =>
    ranked?.rows.map(({ name, bytes }) => ({ path: name, ...pathFields('path', name), bytes })) ??
    [];
  return {
    version: VERSION,
    path: summary.origin.root,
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
    ...(language && {
      lines: byName(
        rank(language.rows, { ...EVERY_ROW, sort: 'lines' }).rows,
        ({ files, code, comment, blank }) => {
          return { files, code, comment, blank };
        },
      ),
    }),
    ...(duplicates && {
      duplicates: {
        groups: duplicates.count,
        wasted_bytes: duplicates.wasted,
        largest: duplicates.rows.map((group) => groupJson(group, MAX_PATHS)),
      },
    }),
    ...(summary.measure === 'disk' && { disk_usage: true }),
  };
}

/** Only `by_ext` must be there. What is there must be right. */
export function summaryFromJson(json: Fields, source: string): Summary {
  const wrong = (key: string, expected: string): never => {
    throw damaged(source, undefined, `"${key}" is not ${expected}`);
  };
  const count = (value: unknown, key: string): number => {
    if (value === undefined || value === null) return UNKNOWN;
    return isCount(value) ? value : wrong(key, 'a count');
  };
  const text = (value: unknown, key: string): string =>
    typeof value === 'string' ? value : wrong(key, 'text');
  const fields = (value: unknown, key: string): Fields =>
    isRecord(value) ? value : wrong(key, 'an object');
  const list = (value: unknown, key: string): unknown[] =>
    Array.isArray(value) ? value : wrong(key, 'a list');
  const objects = (value: unknown, key: string): Fields[] =>
    list(value ?? [], key).map((item) => fields(item, key));
  const pathIn = (item: Fields): string => exactPath(item) ?? text(item.path, 'path');
  const sized = (key: string, files: number, total: number): Ranked<Row> | undefined => {
    if (json[key] === undefined) return undefined;
    const rows = objects(json[key], key).map((item) => ({
      ...emptySum(pathIn(item)),
      files,
      bytes: count(item.bytes ?? '', 'bytes'),
    }));
    return { rows, count: total };
  };

  if (count(json.version, 'version') > VERSION) throw newer(source, json.version);
  const sizes = new Map(Object.entries(fields(json.bytes_by_ext ?? {}, 'bytes_by_ext')));
  const ext = Object.entries(fields(json.by_ext, 'by_ext')).map(([name, files]) => ({
    ...emptySum(name),
    files: count(files ?? '', `by_ext.${name}`),
    bytes: count(sizes.get(name), `bytes_by_ext.${name}`),
  }));
  const language =
    json.lines === undefined
      ? undefined
      : Object.entries(fields(json.lines, 'lines')).map(([name, value]) => {
          const counts = fields(value, `lines.${name}`);
          const [files = 0, code = 0, comment = 0, blank = 0] = [
            'files',
            'code',
            'comment',
            'blank',
          ].map((key) => count(counts[key] ?? '', key));
          return { ...emptySum(name), bytes: UNKNOWN, files, code, comment, blank };
        });
  const duplicates =
    json.duplicates === undefined ? undefined : fields(json.duplicates, 'duplicates');
  const groups = objects(duplicates?.largest, 'largest').map((group): DuplicateGroup => {
    const paths = list(group.paths, 'paths').map((path) => text(path, 'paths'));
    const [files = 0, bytes = 0, copies = 0, wasted = 0] = [
      'files',
      'bytes',
      'copies',
      'wasted_bytes',
    ].map((key) => count(group[key] ?? '', key));
    return {
      ...emptySum(paths[0] ?? ''),
      type: group.type === 'dir' ? 'dir' : 'file',
      files,
      bytes,
      copies,
      wasted,
      paths,
    };
  });

  const sum = sumOf('', ext);
  const stated = (key: string, fallback: number): number =>
    json[key] === undefined ? fallback : count(json[key], key);
  const [files, dirs] = [stated('total_files', sum.files), stated('total_dirs', UNKNOWN)];
  const [size, disk] = [stated('total_bytes', sum.bytes), stated('disk_bytes', UNKNOWN)];
  const errors = objects(json.errors, 'errors').map((item) => ({
    path: pathIn(item),
    code: text(item.code, 'code'),
  }));
  const measure = json.disk_usage === true ? 'disk' : 'size';
  return {
    measure,
    errors,
    origin: { root: json.path === undefined ? source : text(json.path, 'path') },
    truncated: json.truncated === true,
    totals: {
      ...sumOf('', language ?? []),
      files,
      dirs,
      size,
      disk,
      bytes: measure === 'disk' ? disk : size,
    },
    hasLines: false,
    errorCount: stated('error_count', errors.length),
    views: {
      ext: everyRow(ext),
      language: language && everyRow(language),
      dir: sized('largest_dirs', UNKNOWN, dirs),
      file: sized('largest_files', 1, files),
      duplicates: duplicates && {
        rows: groups,
        count: count(duplicates.groups ?? '', 'groups'),
        wasted: count(duplicates.wasted_bytes ?? '', 'wasted_bytes'),
      },
    },
  };
}
