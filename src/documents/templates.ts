/** Tells a template (Helm, Jinja, ERB, Maven and the like) from a file with a mistake in it. */
import { finding, type ParseFinding } from './document.js';

/** `{{"a": 1}}` and `{{a = 1}}` are data with a brace too many. */
const MUSTACHE = /\{\{(?!\s*(?:(?:"[^"\n]*"|[\w-]+)\s*[:=](?!=)|\}))[^]{1,4000}?\}\}/.source;
const JINJA = /\{%[^]{1,4000}?%\}|\{#[^]{1,4000}?#\}/.source;
const ERB = /<%[^]{1,4000}?%>/.source;
const MAVEN = /@[\w.-]+@(?!\w)/.source;
const VARIABLE = /\$\{\{?[^{}\n]+\}/.source;
const MAX_TAG_LENGTH = 4004;

export const BRACE_TAG = `${MUSTACHE}|${JINJA}`;
const ANY_TAG = `${BRACE_TAG}|${ERB}|${MAVEN}|${VARIABLE}`;

export function template(start: number): ParseFinding {
  const message = 'this is a template, which cannot be checked until it is rendered';
  return finding('template', message, start, start + 2);
}

/**
 * A parser stops at the start of a tag that stands for structure. It stops further in only at quotes
 * inside a tag in a string, so anything else is two strings that happen to hold an opener and a closer.
 */
function explains(tag: string, depth: number, before: string): boolean {
  if (/^[$@]/.test(tag)) {
    return !/["']/.test(before);
  }
  return depth <= 1 || !/^..["'](?:[\s,:\]}]|$)|[\n{}]/.test(tag.slice(0, -2).replace(/^../, '..'));
}

/** The tag that made a parser stop at `offset`. */
export function tagAround(
  text: string,
  offset: number,
): { readonly start: number; readonly tag: string } | undefined {
  const from = Math.max(0, offset - MAX_TAG_LENGTH);
  const near = text.slice(from, offset + MAX_TAG_LENGTH);
  const tags = new RegExp(ANY_TAG, 'g');
  for (let match; (match = tags.exec(near)) && from + match.index <= offset;) {
    const [start, tag] = [from + match.index, match[0]];
    if (offset < start + tag.length && explains(tag, offset - start, text.charAt(start - 1))) {
      return { start, tag };
    }

    tags.lastIndex = match.index + 1;
  }

  return undefined;
}

/** A tag elsewhere, such as in a string, excuses nothing: the parser must have stopped in one. */
export function unlessTemplate(text: string, error: ParseFinding): ParseFinding {
  const found = error.rule === 'syntax' ? tagAround(text, error.start) : undefined;
  return found && !/escape/.test(error.message) ? template(found.start) : error;
}
