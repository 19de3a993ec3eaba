/** Reads back what `scan --json` printed. */
import { isRecord } from '../json.js';
import { COUNTING_RULES, SKIP_REASONS, plainFilters, type Origin } from './entry.js';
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
  type Duplicates,
  type Ranked,
  type ReadError,
  type Row,
  type Skipped,
  type Summary,
} from './summary.js';

/** Each method returns the value as the type that it names, or throws an error that names `key`. */
class Checker {
  constructor(private readonly source: string) {}

  count(value: unknown, key: string): number {
    return isCount(value) ? value : this.#reject(key, 'a count');
  }

  countOrUnknown(value: unknown, key: string): number {
    return value === undefined || value === null ? UNKNOWN : this.count(value, key);
  }

  text(value: unknown, key: string): string {
    return typeof value === 'string' ? value : this.#reject(key, 'text');
  }

  texts(value: unknown, key: string): string[] {
    return this.list(value, key).map((item) => this.text(item, key));
  }

  fields(value: unknown, key: string): Fields {
    return isRecord(value) ? value : this.#reject(key, 'an object');
  }

  list(value: unknown, key: string): unknown[] {
    return Array.isArray(value) ? value : this.#reject(key, 'a list');
  }

  /** A list that is missing counts as empty. */
  objects(value: unknown, key: string): Fields[] {
    return this.list(value ?? [], key).map((item) => this.fields(item, key));
  }

  #reject(key: string, expected: string): never {
    throw damaged(this.source, undefined, `"${key}" is not ${expected}`);
  }
}

class SummaryReader {
  readonly #check: Checker;

  constructor(
    private readonly json: Fields,
    private readonly source: string,
  ) {
    this.#check = new Checker(source);
  }

  /** The count under a key at the top, or `fallback` if the key is not there. */
  stated(key: string, fallback: number): number {
    const value = this.json[key];
    return value === undefined ? fallback : this.#check.countOrUnknown(value, key);
  }

  extensions(): Row[] {
    const check = this.#check;
    const sizes = new Map(
      Object.entries(check.fields(this.json.bytes_by_ext ?? {}, 'bytes_by_ext')),
    );
    return Object.entries(check.fields(this.json.by_ext, 'by_ext')).map(([name, files]) => ({
      ...emptySum(name),
      files: check.count(files, `by_ext.${name}`),
      bytes: check.countOrUnknown(sizes.get(name), `bytes_by_ext.${name}`),
      disk: UNKNOWN,
    }));
  }

  /** Each language as a whole, and the part of it that is generated. */
  languages(): { whole: Row; generated: Row }[] | undefined {
    const check = this.#check;
    if (this.json.lines === undefined) {
      return undefined;
    }

    return Object.entries(check.fields(this.json.lines ?? {}, 'lines')).map(([name, value]) => {
      const counts = check.fields(value, `lines.${name}`);
      const whole = this.#lineRow(name, counts);
      const generated =
        counts.generated === undefined
          ? emptySum(name)
          : this.#lineRow(name, check.fields(counts.generated, 'generated'));
      const source = isSourceLanguage(name) ? whole.code - generated.code : 0;
      return { whole: { ...whole, source }, generated };
    });
  }

  duplicates(): Duplicates | undefined {
    const check = this.#check;
    if (this.json.duplicates === undefined) {
      return undefined;
    }

    const duplicates = check.fields(this.json.duplicates, 'duplicates');
    return {
      rows: check.objects(duplicates.largest, 'largest').map((group) => this.#group(group)),
      count: check.count(duplicates.groups, 'groups'),
      wasted: check.count(duplicates.wasted_bytes, 'wasted_bytes'),
    };
  }

  /** The largest of `total` files or folders, each of which stands for `files` files. */
  largest(key: string, files: number, total: number): Ranked<Row> | undefined {
    const check = this.#check;
    if (this.json[key] === undefined) {
      return undefined;
    }

    const rows = check.objects(this.json[key], key).map((item) => ({
      ...emptySum(this.#path(item)),
      files,
      bytes: check.count(item.bytes, 'bytes'),
      disk: check.countOrUnknown(item.disk_bytes, 'disk_bytes'),
    }));
    return { rows, count: total };
  }

  errors(): ReadError[] {
    return this.#check.objects(this.json.errors, 'errors').map((item) => ({
      path: this.#path(item),
      code: this.#check.text(item.code, 'code'),
    }));
  }

  skipped(): Skipped[] {
    return this.#check.objects(this.json.skipped, 'skipped').map((item) => ({
      path: this.#path(item),
      reason: SKIP_REASONS.find((reason) => reason === item.reason) ?? 'mount',
    }));
  }

  origin(): Origin {
    const { json } = this;
    const paths = json.paths === undefined ? undefined : this.#check.texts(json.paths, 'paths');
    const hasFirstRules = json.source_lines === undefined || json.counting_rules === 1;
    return {
      root: json.path === undefined ? this.source : this.#check.text(json.path, 'path'),
      paths,
      filters: json.follow_links === true ? plainFilters({ followLinks: true }) : undefined,
      pathCount: paths && this.stated('path_count', paths.length),
      countingRules: hasFirstRules ? undefined : COUNTING_RULES,
    };
  }

  #path(item: Fields): string {
    return exactPath(item) ?? this.#check.text(item.path, 'path');
  }

  #lineRow(name: string, counts: Fields): Row {
    const check = this.#check;
    return {
      ...emptySum(name),
      bytes: UNKNOWN,
      disk: UNKNOWN,
      files: check.count(counts.files, 'files'),
      code: check.count(counts.code, 'code'),
      comment: check.count(counts.comment, 'comment'),
      blank: check.count(counts.blank, 'blank'),
    };
  }

  #group(group: Fields): DuplicateGroup {
    const check = this.#check;
    const paths = check.texts(group.paths, 'paths');
    return {
      ...emptySum(paths[0] ?? ''),
      type: group.type === 'dir' ? 'dir' : 'file',
      files: check.count(group.files, 'files'),
      bytes: check.count(group.bytes, 'bytes'),
      copies: check.count(group.copies, 'copies'),
      wasted: check.count(group.wasted_bytes, 'wasted_bytes'),
      paths,
      caveats: CAVEATS.filter((caveat) =>
        check.list(group.caveats ?? [], 'caveats').includes(caveat),
      ),
    };
  }
}

/** Only `by_ext` must be there. What is there must be right. */
export function parseSummary(json: Fields, source: string): Summary {
  const read = new SummaryReader(json, source);
  if (read.stated('version', UNKNOWN) > VERSION) {
    throw newer(source, json.version);
  }

  const ext = read.extensions();
  const languages = read.languages();
  const language = languages?.map(({ whole }) => whole);
  const generated = languages?.map((one) => one.generated).filter(({ files }) => files > 0);
  const duplicates = read.duplicates();

  const sum = sumOf('', ext);
  const files = read.stated('total_files', sum.files);
  const dirs = read.stated('total_dirs', UNKNOWN);
  const size = read.stated('total_bytes', sum.bytes);
  const disk = read.stated('disk_bytes', UNKNOWN);
  const measure = json.disk_usage === true ? 'disk' : 'size';

  const errors = read.errors();
  const skipped = read.skipped();
  return {
    measure,
    errors,
    skipped,
    skippedCount: read.stated('skipped_count', skipped.length),
    origin: read.origin(),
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
    errorCount: read.stated('error_count', errors.length),
    views: {
      ext: everyRow(ext),
      language: language && everyRow(language),
      generated: generated && everyRow(generated),
      dir: read.largest('largest_dirs', UNKNOWN, dirs),
      file: read.largest('largest_files', 1, files),
      duplicates,
    },
  };
}
