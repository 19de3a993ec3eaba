/** `stocktake`: scanning, reading a snapshot and validating, as a library. */
import { createReadStream } from 'node:fs';
import { ioError } from './errors.js';
import { foldersOf } from './files/folders.js';
import type { ScanOptions as AllScanOptions } from './scan/options.js';
import { scanTree } from './scan/scan.js';
import type { Inventory } from './snapshot/entry.js';
import { foreign } from './snapshot/source-errors.js';
import { readSource } from './sources/read-source.js';
import { isInventory } from './snapshot/source.js';
import { summarize as addUp } from './report/summarize.js';
import { summaryToJson, type ScanSummary } from './snapshot/summary-json.js';
import { quote } from './text/escape.js';
import type { Finding as FullFinding } from './validate/finding.js';
import { countFiles, exitCodeOf, type FileState } from './validate/result.js';
import { PORTABILITY_RULES } from './validate/rules/portability.js';

export { StocktakeError, UsageError } from './errors.js';
export type { Entry, Inventory } from './snapshot/entry.js';
export type { ScanSummary };

export type ScanOptions = Pick<
  AllScanOptions,
  | 'duplicates'
  | 'exclude'
  | 'excludeCaches'
  | 'followLinks'
  | 'gitignore'
  | 'include'
  | 'jobs'
  | 'lines'
  | 'maxFiles'
  | 'onProgress'
  | 'oneFileSystem'
  | 'signal'
>;

export type Finding = Omit<FullFinding, 'sizes' | 'contents' | 'excerpt' | 'subject' | 'dialect'>;

export interface ValidateOptions {
  /** A path or a URL: the schema of every file. */
  readonly schema?: string;
  /** Allows the network for the catalog, and for the schemas that files name. */
  readonly fetch?: boolean;
  /** Gitignore-style globs to pass over in a folder. */
  readonly exclude?: readonly string[];
  readonly signal?: AbortSignal;
}

export interface Validation {
  readonly ok: boolean;
  readonly filesChecked: number;
  /** How far each file was checked, and why. */
  readonly files: readonly {
    readonly path: string;
    readonly state: FileState;
    readonly schema: string | null;
    readonly reason: string;
  }[];
  readonly findings: readonly Finding[];
  /** What could not be read, fetched or checked. */
  readonly errors: readonly { readonly code: string; readonly message: string }[];
}

/** The entries of a folder, as a stream. The walk runs as they are read. */
export function scan(path: string, options: ScanOptions = {}): Inventory {
  return scanTree(path, { ...options, env: process.env });
}

/** The entries of a snapshot, or of an ncdu or gdu export. Damage is thrown where it is met. */
export async function readSnapshot(path: string): Promise<Inventory> {
  const source = await readSource(createReadStream(path), path).catch((error: unknown) => {
    throw ioError(`read ${quote(path)}`, error);
  });
  if (isInventory(source)) {
    return source;
  }
  throw foreign(path, 'it is a summary, which lists no entries');
}

/** Reads an inventory to its end, and gives what `scan --json` prints. */
export async function summarize(
  inventory: Inventory,
  options: { readonly top?: number } = {},
): Promise<ScanSummary> {
  return summaryToJson(await addUp(inventory, { top: options.top === 0 ? Infinity : options.top }));
}

/** Checks files and folders as `validate` does, with the tree rules that are always on. */
export async function validate(
  paths: string | readonly string[],
  options: ValidateOptions = {},
): Promise<Validation> {
  const { validatePaths } = await import('./validate/validate.js');
  const { schema, ...others } = options;
  const result = await validatePaths([paths].flat(), {
    ...others,
    schema: schema === undefined ? undefined : { location: schema, trusted: true },
    rules: PORTABILITY_RULES,
    env: process.env,
    cacheFolder: foldersOf(process.env, process.platform).cache,
  });
  return {
    ok: exitCodeOf(result) === 0,
    filesChecked: countFiles(result, 'schema', 'syntax'),
    files: result.files.map(({ path, state, schema, reason }) => ({
      path,
      state,
      schema: schema?.name ?? null,
      reason,
    })),
    findings: result.findings.map(
      ({ path, line, column, severity, rule, message, schema: name }) => ({
        path,
        line,
        column,
        severity,
        rule,
        message,
        ...(name !== undefined && { schema: name }),
      }),
    ),
    errors: result.errors.map(({ code, message }) => ({ code, message })),
  };
}
