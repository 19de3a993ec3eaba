import { quote } from '../text/escape.js';
import type { ScanFilters } from './entry.js';

const MAX_GLOBS = 4;

/** The flags that would give these filters, as a phrase. Empty if nothing is left out. */
export function filterFlags(filters: ScanFilters = {}): string {
  const globs = (flag: string, all: readonly string[] = []): string | false =>
    all.length > 0 &&
    `${flag} ${all.slice(0, MAX_GLOBS).map(quote).join(', ')}${all.length > MAX_GLOBS ? ' and more' : ''}`;
  return [
    globs('--include', filters.include),
    globs('--exclude', filters.exclude),
    filters.gitignore && '--gitignore',
    filters.excludeCaches && '--exclude-caches',
    filters.oneFileSystem && '--one-file-system',
  ]
    .filter(Boolean)
    .join(' ');
}
