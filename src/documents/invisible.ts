/** Characters that look like a space, or like nothing, and that no format takes for one. */

const NAMES: Readonly<Record<string, string>> = {
  '\u00a0': 'a no-break space',
  '\u202f': 'a narrow no-break space',
  '\u200b': 'a zero-width space',
  '\u3000': 'an ideographic space',
  '\ufeff': 'a byte order mark',
};

export const INVISIBLE = /[\u00a0\u2000-\u200b\u202f\u205f\u3000\ufeff]/;

export function codePointOf(text: string): string {
  return `U+${(text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0')}`;
}

/** What to say if the character at `offset` is one of them. */
export function invisibleAt(text: string, offset: number): string | undefined {
  const character = text.charAt(offset);
  if (!INVISIBLE.test(character)) {
    return undefined;
  }

  const name = NAMES[character] ?? 'a typographic space';
  return `this is ${name} (${codePointOf(character)}), not an ordinary space; retype it`;
}
