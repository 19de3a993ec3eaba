/** Validates files and folders: the contents of config files, and the tree against rules. */
import { OutputIsInput, ioError, isStocktakeError } from '../errors.js';
import { withSlashes } from '../files/paths.js';
import { quote } from '../text/escape.js';
import type { RunOptions } from './options.js';
import type { ValidationResult } from './result.js';
import type { Suppressions } from './suppressions.js';
import { Validation } from './validation.js';

/** These are wrong with the run as a whole, and not with one of its paths. */
const ENDS_THE_RUN = ['unknown_revision', 'not_a_repository'];

/** A path that cannot be checked is an error in the result. If it is the only one, it is thrown. */
export async function validatePaths(
  paths: readonly string[],
  options: RunOptions,
  suppressions?: Suppressions,
): Promise<ValidationResult> {
  const validation = new Validation(options, suppressions);
  try {
    for (const path of new Set(paths.map(withSlashes))) {
      try {
        await validation.addPath(path);
      } catch (error) {
        options.signal?.throwIfAborted();
        const isExpected =
          isStocktakeError(error) || (error instanceof Error && 'syscall' in error);
        if (!isExpected || error instanceof OutputIsInput) {
          throw error;
        }

        const explained = ioError(`read ${quote(path)}`, error);
        if (paths.length === 1 || explained.exitCode > 2 || ENDS_THE_RUN.includes(explained.code)) {
          throw explained;
        }

        validation.addUnusable(path, explained);
      }
    }

    return await validation.finish();
  } finally {
    await validation.close();
  }
}
