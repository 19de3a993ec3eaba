/** The file that records known findings, so that only new ones fail a run. It holds no line numbers. */
import { lstatSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { decode } from '../documents/decode.js';
import { isRecord } from '../documents/document.js';
import { UsageError, codeOf, ioError } from '../errors.js';
import { writeFileAtomically } from '../files/atomic-file.js';
import { withSlashes } from '../files/paths.js';
import { isInProject } from '../files/project.js';
import { readRegularFile } from '../files/regular-file.js';
import { quote } from '../text/escape.js';
import { systemPath } from '../text/names.js';
import { subjectOf, type Finding } from './finding.js';
import { isRemote } from './schemas/urls.js';

export interface SuppressionOptions {
  /** The file, if it is not the usual one. */
  readonly suppressions?: string | undefined;
  readonly suppressAll?: boolean | undefined;
  readonly pruneSuppressions?: boolean | undefined;
}

interface Recorded {
  /** From the folder of the suppressions file. */
  readonly path: string;
  readonly rule: string;
  readonly subject: string;
  count: number;
  /** How many such findings this run has met. */
  met: number;
}

/** Whether the run looked for the findings of `rule` at an absolute path. */
export type Coverage = (absolute: string, rule: string) => boolean;

export const SUPPRESSIONS_FILE = 'stocktake-suppressions.json';
const VERSION = 1;
const MAX_BYTES = 200_000_000;

function recordsIn(text: string, file: string): Recorded[] {
  const damaged = (
    reason: string,
    hint = 'mend it, or remove it and run with --suppress-all',
  ): UsageError =>
    new UsageError(`${quote(file)} is not a suppressions file: ${reason}`, {
      code: 'bad_suppressions',
      hint,
    });
  const entriesOf = (value: unknown): [string, unknown][] => {
    if (isRecord(value)) return Object.entries(value);
    throw damaged('its "suppressions" must list paths, then rules, then counts');
  };
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged(
      /^<{7} /m.test(text) ? 'it has an unresolved merge conflict' : 'it is not valid JSON',
    );
  }
  const { version, suppressions } = isRecord(json) ? json : {};
  if (typeof version !== 'number') throw damaged('it has no "version"');
  if (version > VERSION)
    throw damaged(
      `its version, ${String(version)}, is newer than this program`,
      'update stocktake',
    );
  return entriesOf(suppressions).flatMap(([path, rules]) =>
    entriesOf(rules).flatMap(([rule, subjects]) =>
      entriesOf(subjects).map(([subject, count]) => {
        if (typeof count !== 'number' || !Number.isInteger(count) || count < 0)
          throw damaged(`a count for ${quote(path)} is not a whole number`);
        return { path, rule, subject, count, met: 0 };
      }),
    ),
  );
}

/** Sorted, so that the file changes no more than the findings do. */
function nested(
  records: readonly Recorded[],
  keys: readonly ('path' | 'rule' | 'subject')[],
): unknown {
  const [key, ...others] = keys;
  if (key === undefined) return records[0]?.count;
  const groups = new Map<string, Recorded[]>();
  for (const record of records) {
    if (!groups.has(record[key])) groups.set(record[key], []);
    groups.get(record[key])?.push(record);
  }
  const sorted = [...groups].sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(sorted.map(([name, group]) => [name, nested(group, others)]));
}

function isGone(absolute: string): boolean {
  try {
    lstatSync(systemPath(absolute));
    return false;
  } catch (error) {
    return ['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? '');
  }
}

export class Suppressions {
  readonly file: string;
  readonly absolute: string;
  readonly #folder: string;
  readonly #records = new Map<string, Recorded>();
  #exists = true;

  constructor(private readonly options: SuppressionOptions) {
    this.file = options.suppressions ?? SUPPRESSIONS_FILE;
    if (this.file === '-')
      throw new UsageError('--suppressions cannot be "-": paths in it start at its own folder', {
        hint: 'name a file',
      });
    this.absolute = resolve(this.file);
    this.#folder = dirname(this.absolute);
    const mayWrite = options.suppressAll === true || options.pruneSuppressions === true;
    if (mayWrite && !isInProject(this.absolute, this.absolute)) {
      throw new UsageError(
        `${quote(this.file)} is a link to a file outside the project, so it is not written`,
        {
          hint: 'remove the link, or name the file itself with --suppressions',
        },
      );
    }
    for (const record of recordsIn(this.#read(), this.file))
      this.#records.set(JSON.stringify([record.path, record.rule, record.subject]), record);
  }

  /** Whether `finding` is a known one. Each record answers for as many findings as it counts. */
  covers(finding: Finding): boolean {
    const { suppressAll = false } = this.options;
    if (this.#records.size === 0 && !suppressAll) return false;
    const { rule } = finding;
    const path = isRemote(finding.path)
      ? finding.path
      : withSlashes(relative(this.#folder, finding.path)) || '.';
    const subject = subjectOf(finding);
    const key = JSON.stringify([path, rule, subject]);
    const record = this.#records.get(key) ?? { path, rule, subject, count: 0, met: 0 };
    if (suppressAll) this.#records.set(key, record);
    record.met++;
    return suppressAll || record.met <= record.count;
  }

  /** Writes the file if that was asked for. Returns how many recorded findings no longer occur. */
  async finish(wasCovered: Coverage, signal: AbortSignal | undefined): Promise<number> {
    const { suppressAll, pruneSuppressions } = this.options;
    let unused = 0;
    for (const record of this.#records.values()) {
      const { path, rule, count, met } = record;
      if (suppressAll) record.count = Math.max(count, met);
      if (met >= count || isRemote(path)) continue;
      // A record that this run could not have met says nothing of today's files, and stays.
      const absolute = resolve(this.#folder, path);
      if (!wasCovered(absolute, rule) && !isGone(absolute)) continue;
      if (suppressAll || pruneSuppressions) record.count = met;
      else unused += count - met;
    }
    if (suppressAll || (pruneSuppressions && this.#exists)) {
      const kept = [...this.#records.values()].filter(({ count }) => count > 0);
      const json = { version: VERSION, suppressions: nested(kept, ['path', 'rule', 'subject']) };
      await writeFileAtomically(this.file, `${JSON.stringify(json, undefined, 2)}\n`, signal);
    }
    return unused;
  }

  #read(): string {
    const { suppressions, suppressAll } = this.options;
    const none = JSON.stringify({ version: VERSION, suppressions: {} });
    try {
      return decode(readRegularFile(this.file, MAX_BYTES)).text.trim() || none;
    } catch (error) {
      const isMissing = codeOf(error) === 'ENOENT';
      if (!isMissing || (suppressions !== undefined && !suppressAll))
        throw ioError(
          `read the suppressions ${quote(this.file)}`,
          error,
          isMissing ? '--suppress-all writes it' : undefined,
        );
      this.#exists = false;
      return none;
    }
  }
}
