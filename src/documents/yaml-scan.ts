/**
 * A rough reading of YAML that goes on past mistakes. It gives no verdict. It says where comments,
 * quotes and brackets are, which the parser does not, and which is most wanted where the parser fails.
 */
import type { Extent } from './document.js';

export interface YamlToken extends Extent {
  /** A `flow` is a whole collection in brackets. It comes after the tokens inside it. */
  readonly kind: 'comment' | 'plain' | 'quoted' | 'flow';
  /** The column of the key or the dash that it belongs to, or -1 at the top. */
  readonly parent: number;
  readonly isOpen?: boolean;
  /** It goes on with the plain text of the line above. */
  readonly isContinued?: boolean;
}

const DOCUMENT_MARKER = /(?:---|\.\.\.)(?=\s|$)/y;
const BLANKS = /[ \t]*/y;
const INDENT = / */y;
const REST_OF_LINE = /[^\r\n]*/y;
const INDICATOR = /[-?:](?=[ \t\r\n]|$)/y;
const PROPERTY = /[&!*][^ \t\r\n]*/y;
const BLOCK_HEADER = /[|>][-+\d]*/y;
const END_OF_PLAIN = /:(?=[ \t\r\n]|$)|[ \t]#|[\r\n]|$/g;
const END_OF_PLAIN_IN_FLOW = /:(?=[ \t\r\n,[\]{}]|$)|[ \t]#|[\r\n,[\]{}]|$/g;
const IN_DOUBLE_QUOTES = /\\[^]|"|\n(?:---|\.\.\.)\s/g;
const IN_SINGLE_QUOTES = /''|'|\n(?:---|\.\.\.)\s/g;

/** Where the next match of `pattern` from `at` ends. */
function endOf(pattern: RegExp, text: string, at: number): number | undefined {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function plainAt(text: string, start: number, parent: number, stop: RegExp): YamlToken {
  stop.lastIndex = start + 1;
  return { kind: 'plain', start, end: stop.exec(text)?.index ?? text.length, parent };
}

function commentAt(text: string, start: number, parent: number): YamlToken {
  return { kind: 'comment', start, end: endOf(REST_OF_LINE, text, start) ?? start, parent };
}

function quotedAt(text: string, start: number, parent: number): YamlToken {
  const marks = text[start] === '"' ? IN_DOUBLE_QUOTES : IN_SINGLE_QUOTES;
  marks.lastIndex = start + 1;
  let mark = marks.exec(text);
  while (mark?.[0].length === 2) {
    mark = marks.exec(text);
  }

  if (mark?.[0].length === 1) {
    return { kind: 'quoted', start, end: mark.index + 1, parent };
  }
  return { kind: 'quoted', start, end: mark?.index ?? text.length, parent, isOpen: true };
}

/** Returns where it ends. A brace inside is also given as a `plain`, since a tag may start there. */
function* flowAt(text: string, start: number, parent: number): Generator<YamlToken, number> {
  let depth = 0;
  let at = start;
  do {
    const character = text.charAt(at);
    let token: YamlToken | undefined;
    if (character === '\n' && endOf(DOCUMENT_MARKER, text, at + 1)) {
      break;
    }
    if (character === '{') {
      token = { kind: 'plain', start: at, end: at + 1, parent };
    }
    if ('[{'.includes(character)) {
      depth++;
    } else if (']}'.includes(character)) {
      depth--;
    } else if (character === '#') {
      token = commentAt(text, at, parent);
    } else if ('"\''.includes(character)) {
      token = quotedAt(text, at, parent);
    } else if (!' \t\r\n,:'.includes(character)) {
      token = plainAt(text, at, parent, END_OF_PLAIN_IN_FLOW);
    }
    if (token) {
      yield token;
    }

    at = token?.end ?? at + 1;
  } while (depth > 0 && at < text.length);

  yield { kind: 'flow', start, end: at, parent, isOpen: depth > 0 };
  return at;
}

export function* scanYaml(text: string): Generator<YamlToken> {
  let parent = -1;
  /** The scalar that deeper lines go on with. */
  let running: 'block' | 'plain' | undefined;
  for (
    let line = 0, at: number;
    line < text.length;
    line = text.indexOf('\n', at) + 1 || Infinity
  ) {
    const afterMarker = endOf(DOCUMENT_MARKER, text, line);
    at = afterMarker ?? endOf(INDENT, text, line) ?? line;
    if (afterMarker) {
      parent = -1;
    }
    if (afterMarker || (at - line <= parent && !'\r\n'.includes(text.charAt(at)))) {
      running = undefined;
    }
    if (running === 'block') {
      continue;
    }

    /** The column at which the current node began. */
    let node: number | undefined;
    while (!'\r\n'.includes(text.charAt((at = endOf(BLANKS, text, at) ?? at)))) {
      const character = text.charAt(at);
      const isText = running === 'plain' && character !== '#' && character !== ':';
      if (!isText && endOf(INDICATOR, text, at)) {
        parent = (character === ':' ? node : undefined) ?? at - line;
        [node, running] = [undefined, undefined];
        at++;
        continue;
      }

      node ??= at - line;
      const header = isText ? undefined : endOf(BLOCK_HEADER, text, at);
      const skipped = isText ? undefined : (header ?? endOf(PROPERTY, text, at));
      if (header) {
        running = 'block';
      }
      if (skipped) {
        at = skipped;
      } else if (!isText && '[{'.includes(character)) {
        at = yield* flowAt(text, at, parent);
      } else {
        const isQuoted = !isText && '"\''.includes(character);
        const token =
          character === '#'
            ? commentAt(text, at, parent)
            : isQuoted
              ? quotedAt(text, at, parent)
              : plainAt(text, at, parent, END_OF_PLAIN);
        if (token.kind === 'plain') {
          running ??= 'plain';
        }

        yield isText ? { ...token, isContinued: true } : token;
        at = token.end;
      }
    }
  }
}

export function lineStartOf(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}
