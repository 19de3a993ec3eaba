/** The jobs of the process that checks files, and what it asks of the main one. */
import type { DocumentFormat } from '../../documents/document.js';
import type { Finding } from '../finding.js';
import type { FileOutcome, Gap, SchemaSource, ValidationError } from '../result.js';

export interface SchemaChoice {
  readonly kind: 'schema';
  readonly url: string;
  readonly mayFetch: boolean;
  readonly source: SchemaSource;
  readonly reason: string;
}

export interface NoSchema {
  readonly kind: 'none';
  readonly reason: string;
  readonly gap?: Gap;
}

/** A check that the user asked for outright must be done, or the run fails. */
export function isAskedFor(choice: SchemaChoice | NoSchema | undefined): boolean {
  return (
    choice?.kind === 'schema' && (choice.source === 'schema' || choice.source === 'schema-for')
  );
}

export interface CheckerInit {
  readonly fetch: boolean;
  readonly catalog:
    { readonly url: string; readonly mayFetch: boolean; readonly isGiven: boolean } | undefined;
  /** The schemas and catalogs that an earlier process ran into a limit over. */
  readonly tooCostly: readonly string[];
}

export interface FileJob {
  readonly kind: 'file';
  /** As findings show it. */
  readonly path: string;
  readonly format: DocumentFormat;
  /** An absolute path, or what came through a pipe. */
  readonly content: string | Buffer;
  readonly size: number;
  /** The user named it, so it must be there. */
  readonly isNamed: boolean;
  /** What the catalog's patterns see. A pipe has none. */
  readonly pathInProject: string | undefined;
  /** What a flag or a plugin has chosen, or why it is to have no schema. */
  readonly assigned: SchemaChoice | NoSchema | undefined;
  /** The result is wanted only if one of its `inputs` has changed. */
  readonly isUnchanged?: boolean | undefined;
}

export interface PatternJob {
  readonly kind: 'pattern';
  readonly pattern: RegExp;
  readonly texts: readonly string[];
}

export interface ContentFinding extends Finding {
  /** A comment silences it. */
  readonly isIgnored?: boolean;
  /** Because of it, the rest of the file could not be checked. */
  readonly isFatal?: boolean;
}

export interface CheckedFile extends FileOutcome {
  readonly findings: readonly ContentFinding[];
  readonly error?: ValidationError | undefined;
  /** For a file that `isUnchanged`: the URLs of the schemas and the catalog that the result rests on. */
  readonly inputs?: readonly string[] | undefined;
}

/** Parsing so little cannot pass a limit, so such a job is not worth announcing its stages. */
export const SMALL_FILE_BYTES = 50_000;

/**
 * What a job says it is doing, so that a limit can be blamed on the right thing. Until it has said,
 * a large file is taken to be in the parser, and a small one to be matching its schema.
 */
export type Stage = { readonly loading: string } | 'matching';

export type Call =
  | { readonly method: 'read'; readonly url: string; readonly mayFetch: boolean }
  | { readonly method: 'keep'; readonly url: string }
  | { readonly method: 'warn' | 'debug'; readonly message: string };

export interface SchemaBytes {
  /** After redirects. */
  readonly url: string;
  readonly bytes: Buffer;
  /** It has just been downloaded, and is not cached until it has proved usable. */
  readonly isFresh: boolean;
}

export type ReadReply =
  | ({ readonly kind: 'read' } & SchemaBytes)
  | { readonly kind: 'failed'; readonly error: ValidationError }
  | { readonly kind: 'not-cached' };
