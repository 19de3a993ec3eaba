/** Comments that name a schema. Each editor has its own form, and people mix them, so all are read. */
import { commentsIn } from './comments.js';
import { warning, type DocumentFormat, type Extent, type ParseFinding } from './document.js';

export interface Modeline {
  readonly start: number;
  readonly location: string;
  readonly at: () => Extent;
}

const FORMS = [
  // "# yaml-language-server: $schema=x", however the first word and the punctuation are spelled.
  /yaml[\w -]{0,20}?server\W{0,4}schema\b[ \t]*[=:]?/,
  // "# $schema=x" and "# $schema: x".
  /(?:[\w-]+:[ \t]*)?\$schema[ \t]*[=:]/,
  // "#:schema x".
  /:[ \t]*\$?schema\b[ \t]*[=:]?/,
];
const MODELINE = new RegExp(
  `^(?:#+|//|/\\*)[ \\t]*(?:${FORMS.map(({ source }) => source).join('|')})[ \\t]*["']?((?<=["'])[^"']+(?=["'])|[^\\s"']*?)(?:[\\s"']|\\*/|$)`,
  'di',
);
const MAY_HAVE_ONE = /(?:#|\/[/*]).{0,60}[$:][ \t]*schema/i;

export function modelinesIn(
  text: string,
  format: DocumentFormat,
): { modelines: Modeline[]; warnings: ParseFinding[] } {
  const modelines: Modeline[] = [];
  const warnings: ParseFinding[] = [];
  for (const { start, end } of MAY_HAVE_ONE.test(text) ? commentsIn(text, format) : []) {
    const comment = text.slice(start, end);
    const match = MODELINE.exec(comment);
    const [from = 0, to = 0] = match?.indices?.[1] ?? [];
    if (match?.[1]) {
      modelines.push({
        start,
        location: match[1],
        at: () => ({ start: start + from, end: start + to }),
      });
    } else if (match || /^\W*yaml-language-server\b.*\bschema/.test(comment)) {
      const message =
        'this comment seems meant to name a schema, but does not; write "$schema=" and a path or a URL';
      warnings.push(warning('schema', message, start, end));
    }
  }

  return { modelines, warnings };
}
