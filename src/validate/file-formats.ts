/** Decides which format a file is read as. */
import type { DocumentFormat } from '../documents/document.js';
import { formatOf } from '../documents/formats.js';
import { UsageError } from '../errors.js';
import type { GlobTarget, Globs } from './globs.js';

export interface FormatOptions {
  /** The format of the files that are named outright. */
  readonly type?: DocumentFormat | undefined;
  readonly typeFor?:
    readonly { readonly glob: string; readonly type: DocumentFormat }[] | undefined;
}

export const TYPES = 'json, jsonc, json5, jsonl, yaml or toml';

export function unknownFormat(name: string, hint = `say it with --type ${TYPES}`): UsageError {
  return new UsageError(`cannot tell the format of ${name}`, { code: 'unknown_format', hint });
}

/** `--type-for` decides first, and then the name. */
export function formatChooser(
  { typeFor = [] }: FormatOptions,
  globs: Globs,
): (target: GlobTarget, absolute: string) => DocumentFormat | undefined {
  const types = typeFor.map(({ glob, type }) => ({
    matches: globs.fileMatcher(glob, { flag: 'type-for' }),
    type,
  }));
  // Every glob is tried, so that none seems to match nothing.
  return (target, absolute) =>
    types.filter(({ matches }) => matches(target))[0]?.type ?? formatOf(absolute);
}
