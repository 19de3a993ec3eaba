/** Tells a template (Helm, Jinja, ERB, Maven and the like) from a file with a mistake in it. */
import { finding, type ParseFinding } from './document.js';

/** `{{"a": 1}}` and `{{a = 1}}` are data with a brace too many. */
const MUSTACHE = /\{\{(?!\s*(?:(?:"[^"\n]*"|[\w-]+)\s*[:=](?!=)|\}))[^]{1,4000}?\}\}/.source;
const JINJA = /\{%[^]{1,4000}?%\}|\{#[^]{1,4000}?#\}/.source;
const ERB = /<%[^]{1,4000}?%>/.source;
const MAVEN = /@[\w.-]+@/.source;
const VARIABLE = /\$\{\{?[^{}\n]+\}/.source;
const MAX_TAG_LENGTH = 4004;

export const BRACE_TAG = `${MUSTACHE}|${JINJA}`;
export const ANY_TAG = `${BRACE_TAG}|${ERB}|${MAVEN}|${VARIABLE}`;

export function template(start: number): ParseFinding {
  const message = 'this is a template, which cannot be checked until it is rendered';
  return finding('template', message, start, start + 2);
}

/** The tag that `offset` lies in. */
export function tagAround(
  text: string,
  offset: number,
): { readonly start: number; readonly tag: string } | undefined {
  const from = Math.max(0, offset - MAX_TAG_LENGTH);
  const near = text.slice(from, offset + MAX_TAG_LENGTH);
  for (const { 0: tag, index } of near.matchAll(new RegExp(ANY_TAG, 'g'))) {
    if (from + index > offset) break;
    if (offset < from + index + tag.length) return { start: from + index, tag };
  }
  return undefined;
}

/** A tag elsewhere, such as in a string, excuses nothing: the parser must have stopped in one. */
export function unlessTemplate(text: string, error: ParseFinding): ParseFinding {
  const found = error.rule === 'syntax' ? tagAround(text, error.start) : undefined;
  return found && !/escape/.test(error.message) ? template(found.start) : error;
}
