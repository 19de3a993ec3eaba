/** Finds what a mistyped word was meant to be. */
import { distance } from 'fastest-levenshtein';

/** Edit distance, in which swapping two neighbours is one slip rather than two. */
function slips(typed: string, candidate: string): number {
  const letters = (word: string): string => word.split('').sort().join('');
  const edits = distance(typed, candidate);
  return edits === 2 && letters(typed) === letters(candidate) ? 1 : edits;
}

export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const tidy = (text: string): string => text.toLowerCase().replace(/^-+/, '');
  const typed = tidy(word);
  let best: string | undefined;
  let fewest = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const known = tidy(candidate);
    if (Math.min(typed.length, known.length) < 2 && typed !== known) {
      continue;
    }

    const abbreviates = typed.length >= 3 && known.startsWith(typed);
    const count = Math.min(slips(typed, known), abbreviates ? 1.5 : Infinity);
    if (count < fewest) {
      [best, fewest] = [candidate, count];
    }
  }

  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const guess = nearest(word, candidates);
  return guess === undefined ? undefined : `did you mean "${guess}"?`;
}

/** `a, b or c`. */
export function listOf(items: readonly string[], last: 'or' | 'and' = 'or'): string {
  if (items.length < 2) {
    return items.join('');
  }
  return `${items.slice(0, -1).join(', ')} ${last} ${items.at(-1) ?? ''}`;
}
