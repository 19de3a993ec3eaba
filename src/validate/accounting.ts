/**
 * Gathers a run's files, findings and errors. Every file passes through `addFile`, which is where a
 * check that was asked for and not done becomes an error, whatever kept it from being done.
 */
import { resolve } from 'node:path';
import { quote } from '../text/escape.js';
import { comparePaths } from '../text/names.js';
import { counted } from '../text/quantities.js';
import { pairFor } from '../text/shell.js';
import {
  isAskedFor,
  type CheckedFile,
  type ContentFinding,
  type FileJob,
} from './checker/protocol.js';
import { CONTENT_RULES, type Finding } from './finding.js';
import {
  plainError,
  type FileResult,
  type ValidationError,
  type ValidationResult,
} from './result.js';
import type { Suppressions } from './suppressions.js';

const MAX_LISTED = 100;

function notChecked(
  { path, assigned }: Pick<FileJob, 'path' | 'assigned'>,
  reason: string,
): ValidationError {
  const hasGlob = assigned && 'source' in assigned && assigned.source === 'schema-for';
  return {
    code: 'not_checked',
    message: `cannot check ${path === '-' ? 'stdin' : quote(path)} against its schema: ${reason}`,
    hint: hasGlob
      ? `to do without, put --schema-for ${pairFor(path, 'none')} first`
      : 'leave the file out, or do without --schema',
    exitCode: 1,
  };
}

/** Says how many more there are, and fails the run if any of them would. */
function listed(findings: readonly Finding[], path: string): Finding[] {
  const isLimit = ({ rule }: Finding): boolean => rule === 'limit';
  const ordinary = findings.filter((finding) => !isLimit(finding));
  const rest = ordinary.slice(MAX_LISTED);
  if (rest.length === 0) {
    return [...findings];
  }

  const stopped = findings.find(isLimit);
  const more = `${counted(rest.length, 'more finding')} in this file, past the limit of ${String(MAX_LISTED)} that are listed`;
  const severity =
    stopped || rest.some((finding) => finding.severity === 'error') ? 'error' : 'warning';
  const message = stopped ? `${more}; ${stopped.message}` : more;
  return [
    ...ordinary.slice(0, MAX_LISTED),
    { path, line: null, column: null, severity, rule: 'limit', message },
  ];
}

export class Accounting {
  readonly #files: FileResult[] = [];
  readonly #treeFindings: Finding[] = [];
  readonly #contentFindings: Finding[] = [];
  /** By message, since many files may share one cause. */
  readonly #errors = new Map<string, ValidationError>();
  readonly #brokenSchemas = new Set<string>();
  /** By absolute path: the rules about content that were applied in full. */
  readonly #covered = new Map<string, 'syntax' | 'all'>();
  #suppressed = 0;

  constructor(
    private readonly skipRules: readonly string[],
    private readonly suppressions: Suppressions | undefined,
  ) {}

  get hasErrors(): boolean {
    return this.#errors.size > 0;
  }

  addError(error: ValidationError): void {
    this.#errors.set(error.message, plainError(error));
  }

  addTreeFinding(finding: Finding): void {
    for (const part of this.#newPartOf(finding)) {
      this.#treeFindings.push(part);
    }
  }

  /** For a file that never got as far as the checker. */
  addUnusable(path: string, error: ValidationError): void {
    this.addFile(
      { path, assigned: undefined },
      { state: 'unchecked', reason: error.message, findings: [], error },
    );
  }

  addFile(
    job: Pick<FileJob, 'path' | 'assigned'>,
    { findings, error, state, reason, schema, gap }: CheckedFile,
  ): FileResult {
    const { path, assigned } = job;
    const outcome = { state, reason, schema, gap };
    const wanted = findings.filter(
      (finding) => !this.skipRules.includes(finding.rule) && !this.#isRepeat(finding, path),
    );
    const kept = wanted.filter((finding) => this.#newPartOf(finding).length > 0);
    for (const finding of listed(kept, path)) {
      this.#contentFindings.push(finding);
    }

    const hasFatal = (list: readonly ContentFinding[]): boolean =>
      list.some(({ isFatal }) => isFatal);
    const isSilenced = hasFatal(findings) && !hasFatal(kept) && outcome.state !== 'unchecked';
    const file: FileResult = isSilenced
      ? {
          ...outcome,
          path,
          state: 'unchecked',
          reason: `${outcome.reason}, and that finding is silenced`,
        }
      : { ...outcome, path };
    this.#files.push(file);

    // A finding that says why the check could not be done is enough, unless it is silenced.
    const isExplained = hasFatal(kept);
    const isOwed =
      assigned && 'source' in assigned && isAskedFor(assigned) && file.state !== 'schema';
    if (error) {
      this.addError(error);
    } else if (isOwed && !isExplained) {
      this.addError(notChecked(job, file.reason));
    }
    if (!error) {
      const isWhole =
        !hasFatal(findings) &&
        outcome.state !== 'unchecked' &&
        (!outcome.gap || outcome.gap === 'tags');
      this.#covered.set(resolve(path), isWhole ? 'all' : 'syntax');
    }
    return file;
  }

  /** Undefined for a rule that is about the tree. */
  wasApplied(absolute: string, rule: string): boolean | undefined {
    if (this.skipRules.includes(rule)) {
      return false;
    }
    if (!Object.hasOwn(CONTENT_RULES, rule)) {
      return undefined;
    }

    const covered = this.#covered.get(absolute);
    return (
      covered === 'all' || (covered === 'syntax' && rule !== 'schema' && rule !== 'duplicate-key')
    );
  }

  get totals(): Pick<ValidationResult, 'files' | 'findings' | 'errors' | 'suppressed'> {
    const byPath = (a: { path: string }, b: { path: string }): number =>
      comparePaths(a.path, b.path);
    return {
      files: this.#files.toSorted(byPath),
      // The sort is stable, so a file's findings stay in the order of its lines.
      findings: [...this.#treeFindings, ...this.#contentFindings].sort(byPath),
      errors: [...this.#errors.values()],
      suppressed: this.#suppressed,
    };
  }

  /** A schema's own fault is reported once, however many files use it. */
  #isRepeat(finding: Finding, file: string): boolean {
    if (finding.path === file && finding.excerpt) {
      return false;
    }

    const key = `${finding.path} ${finding.message}`;
    if (this.#brokenSchemas.has(key)) {
      return true;
    }

    this.#brokenSchemas.add(key);
    return false;
  }

  #newPartOf(finding: ContentFinding): Finding[] {
    const parts = finding.isIgnored ? [] : (this.suppressions?.newPartOf(finding) ?? [finding]);
    if (!parts.some(({ path }) => path === finding.path)) {
      this.#suppressed++;
    }
    return parts;
  }
}
