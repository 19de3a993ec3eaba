/**
 * The text of a suppressions file. `suppressions` has a count for each path, rule and subject. `bounds` has the same
 * keys, for the findings that can grow. A version that does not know `bounds` passes over it.
 */
import { isRecord } from '../json.js';
import { UsageError } from '../errors.js';
import { quote } from '../text/escape.js';
import { boundToJson, parseBound, type Bound } from './bounds.js';

export interface Suppression {
  /** From the folder of the suppressions file. */
  readonly path: string;
  readonly rule: string;
  readonly subject: string;
  readonly count: number;
  readonly bound: Bound | undefined;
}

type Key = Pick<Suppression, 'path' | 'rule' | 'subject'>;

const VERSION = 1;

export function keyOf({ path, rule, subject }: Key): string {
  return JSON.stringify([path, rule, subject]);
}

function damaged(
  file: string,
  reason: string,
  hint = 'mend it, or remove it and run with --suppress-all',
): UsageError {
  return new UsageError(`${quote(file)} is not a suppressions file: ${reason}`, {
    code: 'bad_suppressions',
    hint,
  });
}

function flatten(table: unknown, name: string, file: string): (readonly [Key, unknown])[] {
  const entriesOf = (value: unknown): [string, unknown][] => {
    if (isRecord(value)) {
      return Object.entries(value);
    }
    throw damaged(file, `its "${name}" must list paths, then rules, then counts`);
  };

  return entriesOf(table).flatMap(([path, rules]) =>
    entriesOf(rules).flatMap(([rule, subjects]) =>
      entriesOf(subjects).map(([subject, value]) => [{ path, rule, subject }, value] as const),
    ),
  );
}

function parseJson(text: string, file: string): Readonly<Record<string, unknown>> {
  try {
    const json: unknown = JSON.parse(text);
    return isRecord(json) ? json : {};
  } catch {
    const hasConflict = /^<{7} /m.test(text);
    throw damaged(
      file,
      hasConflict ? 'it has an unresolved merge conflict' : 'it is not valid JSON',
    );
  }
}

export function parseSuppressions(text: string, file: string): Suppression[] {
  const { version, suppressions, bounds = {} } = parseJson(text, file);
  if (typeof version !== 'number') {
    throw damaged(file, 'it has no "version"');
  }
  if (version > VERSION) {
    throw damaged(
      file,
      `its version, ${String(version)}, is newer than this program`,
      'update stocktake',
    );
  }

  const boundsByKey = new Map<string, Bound>();
  for (const [key, json] of flatten(bounds, 'bounds', file)) {
    const bound = parseBound(json);
    if (!bound) {
      throw damaged(file, `a bound for ${quote(key.path)} is neither a size nor a list of names`);
    }

    boundsByKey.set(keyOf(key), bound);
  }

  return flatten(suppressions, 'suppressions', file).map(([key, count]) => {
    if (typeof count !== 'number' || !Number.isInteger(count) || count < 0) {
      throw damaged(file, `a count for ${quote(key.path)} is not a whole number`);
    }
    return { ...key, count, bound: boundsByKey.get(keyOf(key)) };
  });
}

/** Sorted, so that the file changes no more than the findings do. */
function nest(
  records: readonly Suppression[],
  valueOf: (record: Suppression) => unknown,
  keys: readonly (keyof Key)[] = ['path', 'rule', 'subject'],
): unknown {
  const [key, ...others] = keys;
  if (key === undefined) {
    return records[0] && valueOf(records[0]);
  }

  const groups = new Map<string, Suppression[]>();
  for (const record of records) {
    if (!groups.get(record[key])?.push(record)) {
      groups.set(record[key], [record]);
    }
  }

  const sorted = [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([name, group]) => [name, nest(group, valueOf, others)]));
}

export function formatSuppressions(records: readonly Suppression[]): string {
  const bounded = records.filter(({ bound }) => bound);
  const json = {
    version: VERSION,
    suppressions: nest(records, ({ count }) => count),
    bounds: bounded.length > 0 ? nest(bounded, ({ bound = {} }) => boundToJson(bound)) : undefined,
  };
  return `${JSON.stringify(json, undefined, 2)}\n`;
}
