/** What a run of `validate` is told. */
import type { FormatOptions } from './file-formats.js';
import type { ValidationError } from './result.js';
import type { TreeRule } from './running-rules.js';
import type { SchemaOptions } from './schemas/assignments.js';
import type { SchemaLoaderOptions } from './schemas/loader.js';
import type { SuppressionOptions } from './suppressions.js';

/** What flags say. */
export interface ValidateOptions
  extends
    FormatOptions,
    SchemaOptions,
    SuppressionOptions,
    Pick<SchemaLoaderOptions, 'fetchTimeout' | 'schemaCache'> {
  readonly exclude?: readonly string[] | undefined;
  /** `exclude` applies to the paths that are named, too. */
  readonly forceExclude?: boolean | undefined;
  /** A named file of no known format is shown to the tree rules, and otherwise passed over. */
  readonly ignoreUnknown?: boolean | undefined;
  /** A git revision. */
  readonly changedSince?: string | undefined;
  /** Warnings fail too. */
  readonly strict?: boolean | undefined;
}

/** All that a run needs: the flags, the rules, and its ways to reach the terminal. */
export interface RunOptions extends ValidateOptions, SchemaLoaderOptions {
  readonly rules: readonly TreeRule[];
  /** Checks that are known not to be possible before the run starts. */
  readonly earlierErrors?: readonly ValidationError[];
  /** The config files that give `schema` or `schemaFor`. */
  readonly schemaChoosers?: readonly string[] | undefined;
  /** Files that a walk passes over, by their real paths. */
  readonly omit?: readonly string[] | undefined;
  readonly onProgress?: (path: string) => void;
}
