/** What a failed system call means for an entry. */
import { codeOf, isStocktakeError } from '../errors.js';
import type { Entry } from '../snapshot/entry.js';

/** Removed, or replaced by something of another kind, since its folder was listed. */
export function hasVanished(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'EISDIR'].includes(codeOf(error) ?? '');
}

export function withError(entry: Entry, error: unknown): Entry {
  const cause = isStocktakeError(error) ? codeOf(error.cause) : undefined;
  return { ...entry, error: cause ?? codeOf(error) ?? 'UNKNOWN' };
}
