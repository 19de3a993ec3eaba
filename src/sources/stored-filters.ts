/** What the flags of a scan do to a source that is already scanned. */
import { withoutRepeats } from '../files/glob-patterns.js';
import { patternMatcher } from '../files/glob.js';
import type { Context } from '../sdk/context.js';
import { plainFilters, type Entry } from '../snapshot/entry.js';
import { narrow } from '../snapshot/narrow.js';
import { isInventory, type Source } from '../snapshot/source.js';
import { quote } from '../text/escape.js';
import type { SourceRef } from './source-ref.js';

export interface Patterns {
  readonly exclude: readonly string[];
  readonly include: readonly string[];
}

export function warnOfIdleFlags(source: Source, { path, kind }: SourceRef, context: Context): void {
  const { filters } = source.origin;
  const hasEntries = isInventory(source);
  const honoured = {
    lines: hasEntries ? source.holds.lines : source.views.language,
    duplicates: hasEntries ? source.holds.digests : source.views.duplicates,
    exclude: hasEntries,
    'exclude-from': hasEntries,
    include: hasEntries,
    gitignore: filters?.gitignore,
    'one-file-system': filters?.oneFileSystem,
    'exclude-caches': filters?.excludeCaches,
    'follow-links': filters?.followLinks,
  };
  const subject =
    kind === 'saved'
      ? 'a saved snapshot that was taken without it'
      : quote(path) + (kind === 'file' ? ', which is already scanned' : '');
  for (const [flag, isHonoured] of Object.entries(honoured)) {
    const isAsked = context.source(flag)?.kind === 'flag' && context.values[flag] !== false;
    if (isAsked && !isHonoured) {
      context.terminal.warn(`--${flag} has no effect on ${subject}`);
    }
  }
}

/** Only globs can be applied afterwards. */
export function filtered(source: Source, { exclude, include }: Patterns): Source {
  if (!isInventory(source) || exclude.length + include.length === 0) {
    return source;
  }

  const [excludes, includes] = [patternMatcher(exclude), patternMatcher(include)];
  const isExcluded = (entry: Entry): boolean =>
    excludes(entry) || (include.length > 0 && entry.type !== 'dir' && !includes(entry));
  const kept = narrow(source, { isExcluded });
  const { filters } = source.origin;
  const applied =
    filters &&
    plainFilters({
      ...filters,
      exclude: withoutRepeats([...(filters.exclude ?? []), ...exclude]),
      include: include.length > 0 ? withoutRepeats(include) : filters.include,
    });
  return { ...kept, origin: { ...kept.origin, filters: applied } };
}
