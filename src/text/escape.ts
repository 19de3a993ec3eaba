/** Keeps text from outside (names, file contents) from acting on a terminal. */
import { readableName } from './names.js';

/** Controls, line separators, and the marks that reverse the direction of what follows. */
// eslint-disable-next-line no-control-regex -- `\p{Cc}` would load Unicode's tables at every start
const ACTIVE = /[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;
const SHORT_FORMS: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function spell(character: string): string {
  const code = character.charCodeAt(0);
  const hex = code.toString(16).toUpperCase();
  const long = code < 0x80 ? `\\x${hex.padStart(2, '0')}` : `\\u${hex.padStart(4, '0')}`;
  return SHORT_FORMS[character] ?? long;
}

/** One line of inert text: control characters are spelled out, as in `\n` and `\x1B`. */
export function printable(text: string): string {
  return readableName(text).replace(ACTIVE, spell);
}

/** For a message that an oclif plugin has coloured, whose codes `printable` would spell out. */
export function withoutColor(text: string): string {
  // eslint-disable-next-line no-control-regex -- the escape character is what is looked for
  return text.replace(/\u001b\[[\d;]*m/g, '');
}

/** A value as messages show it. */
export function quote(text: string): string {
  return `"${printable(text)}"`;
}

/** Indented JSON in which the controls that `JSON.stringify` lets through are escaped too. */
export function toJson(value: unknown): string {
  // Indented JSON has line feeds by the million, and never inside a string.
  const butLineFeeds = new RegExp(`[${ACTIVE.source}--\\n]`, 'gv');
  return JSON.stringify(value, undefined, 2).replace(
    butLineFeeds,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
