/** Reads back what `scan --json` printed. */
import { isRecord } from '../json.js';
import { COUNTING_RULES, SKIP_REASONS, plainFilters } from './entry.js';
import { exactPath, isCount, type Fields } from './fields.js';
import { isSourceLanguage } from './language-kinds.js';
import { damaged, newer } from './source-errors.js';
import { VERSION } from './summary-json.js';
import {
  CAVEATS,
  UNKNOWN,
  emptySum,
  everyRow,
  sumOf,
  type DuplicateGroup,
  type Ranked,
  type Row,
  type Summary,
} from './summary.js';

/** Only `by_ext` must be there. What is there must be right. */
export function summaryFromJson(json: Fields, source: string): Summary {
  const wrong = (key: string, expected: string): never => {
    throw damaged(source, undefined, `"${key}" is not ${expected}`);
  };

  const count = (value: unknown, key: string): number => {
    if (value === undefined || value === null) {
      return UNKNOWN;
    }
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
    if (json[key] === undefined) {
      return undefined;
    }

    const rows = objects(json[key], key).map((item) => ({
      ...emptySum(pathIn(item)),
      files,
      bytes: count(item.bytes ?? '', 'bytes'),
      disk: count(item.disk_bytes, 'disk_bytes'),
    }));
    return { rows, count: total };
  };

  if (count(json.version, 'version') > VERSION) {
    throw newer(source, json.version);
  }

  const sizes = new Map(Object.entries(fields(json.bytes_by_ext ?? {}, 'bytes_by_ext')));
  const ext = Object.entries(fields(json.by_ext, 'by_ext')).map(([name, files]) => ({
    ...emptySum(name),
    files: count(files ?? '', `by_ext.${name}`),
    bytes: count(sizes.get(name), `bytes_by_ext.${name}`),
    disk: UNKNOWN,
  }));
  const lineRow = (name: string, counts: Fields): Row => {
    const [files = 0, code = 0, comment = 0, blank = 0] = ['files', 'code', 'comment', 'blank'].map(
      (key) => count(counts[key] ?? '', key),
    );
    return { ...emptySum(name), bytes: UNKNOWN, disk: UNKNOWN, files, code, comment, blank };
  };

  const languages = Object.entries(fields(json.lines ?? {}, 'lines')).map(([name, value]) => {
    const counts = fields(value, `lines.${name}`);
    const whole = lineRow(name, counts);
    const part =
      counts.generated === undefined
        ? emptySum(name)
        : lineRow(name, fields(counts.generated, 'generated'));
    return {
      whole: { ...whole, source: isSourceLanguage(name) ? whole.code - part.code : 0 },
      part,
    };
  });
  const language = json.lines === undefined ? undefined : languages.map(({ whole }) => whole);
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
      caveats: CAVEATS.filter((caveat) => list(group.caveats ?? [], 'caveats').includes(caveat)),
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
  const skipped = objects(json.skipped, 'skipped').map((item) => ({
    path: pathIn(item),
    reason: SKIP_REASONS.find((reason) => reason === item.reason) ?? ('mount' as const),
  }));
  const paths =
    json.paths === undefined
      ? undefined
      : list(json.paths, 'paths').map((path) => text(path, 'paths'));
  const measure = json.disk_usage === true ? 'disk' : 'size';
  return {
    measure,
    errors,
    skipped,
    skippedCount: stated('skipped_count', skipped.length),
    origin: {
      root: json.path === undefined ? source : text(json.path, 'path'),
      paths,
      filters: json.follow_links === true ? plainFilters({ followLinks: true }) : undefined,
      pathCount: paths && stated('path_count', paths.length),
      countingRules:
        json.source_lines === undefined || json.counting_rules === 1 ? undefined : COUNTING_RULES,
    },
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
      generated:
        language && everyRow(languages.map(({ part }) => part).filter(({ files }) => files > 0)),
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
