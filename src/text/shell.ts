/** Words for a command line that the user is to paste. */
import { printable } from './escape.js';

export function shellWord(word: string): string {
  return /^[\w./-]+$/.test(word) ? word : `'${printable(word).replaceAll("'", "'\\''")}'`;
}

/** The value of a flag such as `--type-for`, for one file. The glob ends at the first `=`. */
export function pairFor(path: string, value: string): string {
  return shellWord(`${path.replace(/[*?[\]{}=\\]|^!/g, '?')}=${value}`);
}
