/** Line counts in the cache. */
import type { Lines } from '../../snapshot/entry.js';
import { recall, remember, type SharedCache } from '../cache/records.js';
import type { Stamp } from '../create-entry.js';
import type { TextFile } from './count-file.js';
import type { LanguageIndex } from './language-of.js';

/** In place of a language's number. */
const BINARY = 0xffffffff;

/** A count depends on the file's name and attributes too. This is 52 bits of their hash, and negative, as digests' subjects are not. */
function subjectOf({ name, language, isGenerated, isVendored }: TextFile): number {
  const text = language === undefined ? name : `${name}/${language}`;
  const flags =
    Number(isGenerated === true) + 2 * Number(isGenerated === false) + 4 * Number(isVendored);
  let [low, high] = [0x811c9dc5 ^ flags, 0x2545f491 + flags];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low ^ text.charCodeAt(at), 0x01000193);
    high = Math.imul((high ^ (high >>> 15)) + text.charCodeAt(at), 0x85ebca6b);
  }

  return -1 - ((high >>> 12) * 2 ** 32 + (low >>> 0));
}

/** Null if they are not known. Undefined for a binary file. */
export function recallLines(
  cache: SharedCache,
  { all }: LanguageIndex,
  file: TextFile,
  stamp: Stamp,
): Lines | undefined | null {
  const at = recall(cache, stamp, file.size, subjectOf(file));
  if (at < 0) {
    return null;
  }

  const { words } = cache;
  const language = all[words[at] ?? BINARY];
  if (language === undefined) {
    return undefined;
  }

  const code = words[at + 1] ?? 0;
  const comment = words[at + 2] ?? 0;
  const blank = words[at + 3] ?? 0;
  return words[at + 4]
    ? { language, code, comment, blank, generated: true }
    : { language, code, comment, blank };
}

export function rememberLines(
  cache: SharedCache,
  { all }: LanguageIndex,
  file: TextFile,
  stamp: Stamp,
  lines: Lines | undefined,
): void {
  const value = lines
    ? [all.indexOf(lines.language), lines.code, lines.comment, lines.blank, lines.generated ? 1 : 0]
    : [BINARY];
  if (value.every((word) => word >= 0 && word <= BINARY)) {
    remember(cache, stamp, file.size, subjectOf(file), value);
  }
}
