import type { ParsedFile } from 'stocktake/sdk';

/** `value` is undefined to remove the key. The text has only `\n` line breaks. */
export type Editor = (
  file: ParsedFile,
  path: readonly string[],
  value: unknown,
) => Iterable<string>;
