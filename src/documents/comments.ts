/** Finds a file's comments. What only looks like one, inside a string, is passed over. */
import type { DocumentFormat, Extent } from './document.js';
import { scanYaml } from './yaml-scan.js';

export const JS_STRING_OR_COMMENT =
  /"(?:[^"\\\n]+|\\[^])*"?|'(?:[^'\\\n]+|\\[^])*'?|\/\/.*|\/\*[^]*?(?:\*\/|$)/.source;
const TOML_STRING_OR_COMMENT =
  /"""(?:[^"\\]+|\\[^]|"(?!""))*"{0,5}|'''[^]*?(?:'{3,5}|$)|"(?:[^"\\\n]+|\\.)*"?|'[^'\n]*'?|#.*/
    .source;

export function* commentsIn(text: string, format: DocumentFormat): Generator<Extent> {
  if (format === 'json' || format === 'jsonl') {
    return;
  }
  if (format === 'yaml') {
    for (const token of scanYaml(text)) {
      if (token.kind === 'comment') {
        yield token;
      }
    }

    return;
  }

  const tokens = new RegExp(format === 'toml' ? TOML_STRING_OR_COMMENT : JS_STRING_OR_COMMENT, 'g');
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (!/^["']/.test(token)) {
      yield { start: index, end: index + token.length };
    }
  }
}
