/** The file that records known findings, so that only new ones fail a run. It holds no line numbers. */
import { lstatSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { decode } from '../documents/decode.js';
import { UsageError, codeOf, ioError } from '../errors.js';
import { writeFileAtomically } from '../files/atomic-file.js';
import { withSlashes } from '../files/paths.js';
import { isInProject } from '../files/project.js';
import { readRegularFile } from '../files/regular-file.js';
import { quote } from '../text/escape.js';
import { systemPath } from '../text/names.js';
import { beyond, boundOf, tighten, widen, type Bound } from './bounds.js';
import { subjectOf, type Finding } from './finding.js';
import { isRemote } from './schemas/urls.js';
import {
  formatSuppressions,
  keyOf,
  parseSuppressions,
  type Suppression,
} from './suppressions-file.js';

export interface SuppressionOptions {
  /** The file, if it is not the usual one. */
  readonly suppressions?: string | undefined;
  readonly suppressAll?: boolean | undefined;
  readonly pruneSuppressions?: boolean | undefined;
}

interface Recorded extends Suppression {
  /** How many such findings this run has met, and their extent. */
  met: number;
  seen?: Bound | undefined;
}

export interface SuppressionCounts {
  /** How many recorded findings no longer occur. */
  readonly unused: number;
  /** How many can grow, and were recorded with no bound on that. */
  readonly unbounded: number;
}

/** Whether the run looked for the findings of `rule` at an absolute path. */
export type Coverage = (absolute: string, rule: string) => boolean;

export const SUPPRESSIONS_FILE = 'stocktake-suppressions.json';
const MAX_BYTES = 200_000_000;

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
    if (this.file === '-') {
      throw new UsageError('--suppressions cannot be "-": paths in it start at its own folder', {
        hint: 'name a file',
      });
    }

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

    for (const record of parseSuppressions(this.#read(), this.file)) {
      this.#records.set(keyOf(record), { ...record, met: 0 });
    }
  }

  /** What is new of `finding`: nothing, itself, or what it has grown by. A record answers for as many as it counts. */
  newPartOf(finding: Finding): Finding[] {
    const { suppressAll = false } = this.options;
    if (this.#records.size === 0 && !suppressAll) {
      return [finding];
    }

    const path = isRemote(finding.path)
      ? finding.path
      : withSlashes(relative(this.#folder, finding.path)) || '.';
    const key = { path, rule: finding.rule, subject: subjectOf(finding) };
    const record = this.#records.get(keyOf(key)) ?? { ...key, count: 0, bound: undefined, met: 0 };
    record.met++;
    record.seen = boundOf(finding) ? widen(record.seen, finding) : record.seen;
    if (suppressAll) {
      this.#records.set(keyOf(key), record);
      return [];
    }

    if (record.met > record.count) {
      return [finding];
    }
    return record.bound ? beyond(record.bound, finding) : [];
  }

  /** Writes the file if that was asked for. */
  async finish(wasCovered: Coverage, signal: AbortSignal | undefined): Promise<SuppressionCounts> {
    const { suppressAll, pruneSuppressions } = this.options;
    const records = [...this.#records.values()];
    const updated = records.map((record) => this.#update(record, wasCovered));
    if (suppressAll || pruneSuppressions) {
      if (suppressAll || this.#exists) {
        const text = formatSuppressions(updated.filter(({ count }) => count > 0));
        await writeFileAtomically(this.file, text, signal);
      }
      return { unused: 0, unbounded: 0 };
    }

    const total = (all: readonly Suppression[]): number =>
      all.reduce((sum, { count }) => sum + count, 0);
    return {
      unused: total(records) - total(updated),
      unbounded: records.filter(({ seen, bound }) => seen && !bound).length,
    };
  }

  /** The record as today's findings would have it. Only `suppressAll` makes it accept more. */
  #update(record: Recorded, wasCovered: Coverage): Suppression {
    const { suppressAll = false } = this.options;
    const { path, rule, met, seen } = record;
    const absolute = resolve(this.#folder, path);
    // What this run could not have met says nothing of today's files, and stays.
    const isKnown = !isRemote(path) && (wasCovered(absolute, rule) || isGone(absolute));

    let { count, bound } = record;
    if (suppressAll) {
      count = Math.max(count, met);
      bound = seen ? widen(bound, seen) : bound;
    }
    if (isKnown) {
      count = Math.min(count, met);
      bound = seen
        ? tighten(bound ?? seen, seen, (name) => isGone(resolve(absolute, name)))
        : bound;
    }
    return { ...record, count, bound };
  }

  #read(): string {
    const { suppressions, suppressAll } = this.options;
    const none = formatSuppressions([]);
    try {
      return decode(readRegularFile(this.file, MAX_BYTES)).text.trim() || none;
    } catch (error) {
      const isMissing = codeOf(error) === 'ENOENT';
      if (!isMissing || (suppressions !== undefined && !suppressAll)) {
        throw ioError(
          `read the suppressions ${quote(this.file)}`,
          error,
          isMissing ? '--suppress-all writes it' : undefined,
        );
      }

      this.#exists = false;
      return none;
    }
  }
}
