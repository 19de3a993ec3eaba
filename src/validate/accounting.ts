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
  const hasGlob = assigned?.kind === 'schema' && assigned.source === 'schema-for';
  return {
    code: 'not_checked',
    message: `cannot check ${path === '-' ? 'stdin' : quote(path)} against its schema: ${reason}`,
    hint: hasGlob
      ? `to do without, put --schema-for ${pairFor(path, 'none')} first`
      : 'leave the file out, or do without --schema',
    exitCode: 1,
  };
}

/** Keeps a file's first findings. One more stands for the rest, and is an error if any of them is. */
function capFindings(findings: readonly Finding[], path: string): Finding[] {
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

function hasFatal(findings: readonly ContentFinding[]): boolean {
  return findings.some(({ isFatal }) => isFatal);
}

function coverageOf({ findings, state, gap }: CheckedFile): 'syntax' | 'all' {
  const isWhole = !hasFatal(findings) && state !== 'unchecked' && (!gap || gap === 'tags');
  return isWhole ? 'all' : 'syntax';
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
    for (const part of this.#applySuppressions(finding)) {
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

  addFile(job: Pick<FileJob, 'path' | 'assigned'>, checked: CheckedFile): FileResult {
    const { path, assigned } = job;
    const { findings, error, state, reason, schema, gap } = checked;
    const reported = this.#addContentFindings(findings, path);

    // Silencing the finding that ended a check must not make the file count as checked.
    const isExplained = hasFatal(reported);
    const isSilenced = hasFatal(findings) && !isExplained && state !== 'unchecked';
    const file: FileResult = isSilenced
      ? { state: 'unchecked', reason: `${reason}, and that finding is silenced`, schema, gap, path }
      : { state, reason, schema, gap, path };
    this.#files.push(file);

    if (error) {
      this.addError(error);
      return file;
    }

    // A schema that was asked for and not applied fails the run, unless a finding already says why.
    if (isAskedFor(assigned) && file.state !== 'schema' && !isExplained) {
      this.addError(notChecked(job, file.reason));
    }

    this.#covered.set(resolve(path), coverageOf(checked));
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

  /** Returns those that are not skipped, repeated or suppressed. */
  #addContentFindings(findings: readonly ContentFinding[], path: string): ContentFinding[] {
    const reported = findings
      .filter((finding) => !this.skipRules.includes(finding.rule) && !this.#isRepeat(finding, path))
      .filter((finding) => this.#applySuppressions(finding).length > 0);
    for (const finding of capFindings(reported, path)) {
      this.#contentFindings.push(finding);
    }

    return reported;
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

  /** Returns what is left of the finding to report, and counts it if it is suppressed. */
  #applySuppressions(finding: ContentFinding): Finding[] {
    const parts = finding.isIgnored ? [] : (this.suppressions?.newPartOf(finding) ?? [finding]);
    if (!parts.some(({ path }) => path === finding.path)) {
      this.#suppressed++;
    }
    return parts;
  }
}
