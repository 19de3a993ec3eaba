/** The result of `validate`. The verdict and every count are computed from the state of each file. */
import { readableName } from '../text/names.js';
import type { Finding } from './finding.js';

/** How far a file was checked: against a schema, for syntax alone, or not at all. */
export type FileState = 'schema' | 'syntax' | 'template' | 'unchecked';

/** Who chose a file's schema. */
export type SchemaSource = 'schema' | 'schema-for' | 'file' | 'plugin' | 'catalog';

/** What a file that was checked missed all the same. The summary has a line for each kind. */
export type Gap = 'not-cached' | 'unsure' | 'unusable' | 'partial' | 'tags';

export interface FileOutcome {
  readonly state: FileState;
  /** Why it has this schema, or why it got no further. */
  readonly reason: string;
  readonly schema?: { readonly name: string; readonly source: SchemaSource } | undefined;
  readonly gap?: Gap | undefined;
}

export interface FileResult extends FileOutcome {
  readonly path: string;
}

export interface ValidationError {
  readonly code: string;
  readonly message: string;
  readonly hint: string | undefined;
  readonly exitCode: number;
}

export interface ValidationResult {
  readonly files: readonly FileResult[];
  readonly findings: readonly Finding[];
  /** What could not be read, fetched or checked. */
  readonly errors: readonly ValidationError[];
  /** Warnings fail too. */
  readonly isStrict: boolean;
  /** How many findings a comment or the suppressions file has silenced. */
  readonly suppressed: number;
  /** How many that file records which no longer occur. */
  readonly unusedSuppressions: number;
  /** How many it records with no bound on how far they may grow. */
  readonly unboundedSuppressions: number;
  readonly changedSince: string | undefined;
  readonly skippedRules: readonly string[];
  /** The globs that left a check with nothing to do. */
  readonly unmatchedGlobs: readonly { readonly flag: string; readonly glob: string }[];
}

/** Without its class, so that it can pass between processes. */
export function plainError({ code, message, hint, exitCode }: ValidationError): ValidationError {
  return { code, message, hint, exitCode };
}

export function exitCodeOf({ findings, errors, isStrict }: ValidationResult): number {
  if (findings.some(({ severity }) => severity === 'error' || isStrict)) {
    return 2;
  }
  return errors.reduce((highest, { exitCode }) => Math.max(highest, exitCode), 0);
}

export function countFiles(
  { files }: ValidationResult,
  ...kinds: readonly (FileState | Gap)[]
): number {
  return files.filter(({ state, gap }) => kinds.some((kind) => kind === state || kind === gap))
    .length;
}

/** What `--json` prints. */
export type ValidationJson = {
  readonly ok: boolean;
  readonly files_checked: number;
  readonly files_with_schema: number;
  readonly files_lacking_schema: number;
  readonly findings: readonly Pick<
    Finding,
    'path' | 'line' | 'column' | 'severity' | 'rule' | 'message' | 'schema'
  >[];
  readonly errors: readonly { code: string; message: string; hint: string | null }[];
  readonly suppressed: number;
  readonly files: readonly {
    path: string;
    state: FileState;
    schema: string | null;
    reason: string;
  }[];
};

export function resultToJson(result: ValidationResult): ValidationJson {
  return {
    ok: exitCodeOf(result) === 0,
    files_checked: countFiles(result, 'schema', 'syntax'),
    files_with_schema: countFiles(result, 'schema'),
    files_lacking_schema: countFiles(result, 'not-cached'),
    findings: result.findings.map(({ path, line, column, severity, rule, message, schema }) => {
      return { path: readableName(path), line, column, severity, rule, message, schema };
    }),
    errors: result.errors.map(({ code, message, hint }) => ({ code, message, hint: hint ?? null })),
    suppressed: result.suppressed,
    files: result.files.map(({ path, state, schema, reason }) => ({
      path: readableName(path),
      state,
      schema: schema?.name ?? null,
      reason,
    })),
  };
}
