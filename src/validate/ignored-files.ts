/** A file that git tracks is checked even if a pattern ignores it. Only git knows which those are. */
import { isInside, realPathOf } from '../files/paths.js';
import type { GitFailed } from '../git/run-git.js';
import type { ScanOptions } from '../scan/options.js';
import { scanTree } from '../scan/scan.js';
import { quote } from '../text/escape.js';
import type { ValidationError } from './result.js';

async function countEntries(folder: string, options: ScanOptions, enough: number): Promise<number> {
  let count = 0;
  for await (const batch of scanTree(folder, options).entries) {
    count += batch.length;
    if (count > enough) {
      break;
    }
  }

  return count;
}

/**
 * For a walk of `folder` with `options`, during which git refused to read the repositories in `refusals`.
 * If no pattern has left anything out, git was not needed.
 */
export async function findUncheckedIgnored(
  folder: string,
  options: ScanOptions,
  refusals: ReadonlyMap<string, GitFailed>,
): Promise<ValidationError[]> {
  const errors: ValidationError[] = [];
  for (const [top, { code, message, hint }] of refusals) {
    const part = isInside(realPathOf(folder), realPathOf(top)) ? folder : top;
    const checked = await countEntries(part, options, Infinity);
    const unfiltered = {
      ...options,
      gitignore: false,
      exclude: [...(options.exclude ?? []), '.git'],
    };
    if ((await countEntries(part, unfiltered, checked)) > checked) {
      const doubt = `files in ${quote(folder)} that are ignored and yet tracked were not checked`;
      errors.push({ code, message: `${doubt}, if there are any: ${message}`, hint, exitCode: 1 });
    }
  }

  return errors;
}
