/**
 * A rough reading of YAML that goes on past mistakes. It gives no verdict. It says where comments,
 * quotes and brackets are, which the parser does not say. That matters most where the parser fails.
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

/** A comment or a scalar. `stop` matches the end of a plain one. */
function tokenAt(text: string, start: number, parent: number, stop: RegExp): YamlToken {
  const character = text.charAt(start);
  if (character === '#') {
    return commentAt(text, start, parent);
  }
  return character === '"' || character === "'"
    ? quotedAt(text, start, parent)
    : plainAt(text, start, parent, stop);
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
    } else if (!' \t\r\n,:'.includes(character)) {
      token = tokenAt(text, at, parent, END_OF_PLAIN_IN_FLOW);
    }
    if (token) {
      yield token;
    }

    at = token?.end ?? at + 1;
  } while (depth > 0 && at < text.length);

  yield { kind: 'flow', start, end: at, parent, isOpen: depth > 0 };
  return at;
}

/** Steps through the lines, and keeps track of what their indentation means. */
class Cursor {
  at = 0;
  /** See `YamlToken`. */
  parent = -1;
  #lineStart = 0;
  /** The column at which the current node began. */
  #nodeColumn: number | undefined;
  /** The scalar that deeper lines go on with. */
  #openScalar: 'block' | 'plain' | undefined;
  /** Once a plain scalar has begun, quotes, brackets and dashes are only text. */
  #isInPlainText = false;

  constructor(private readonly text: string) {}

  get isAtFlow(): boolean {
    const character = this.text.charAt(this.at);
    return !this.#isInPlainText && (character === '[' || character === '{');
  }

  /** Returns false for a line of a block scalar, which holds no tokens. */
  enterLine(start: number): boolean {
    const afterMarker = endOf(DOCUMENT_MARKER, this.text, start);
    this.at = afterMarker ?? endOf(INDENT, this.text, start) ?? start;
    this.#lineStart = start;
    this.#nodeColumn = undefined;
    if (afterMarker) {
      this.parent = -1;
    }
    if (afterMarker || (this.#column <= this.parent && !this.#isAtLineEnd)) {
      this.#openScalar = undefined;
    }
    return this.#openScalar !== 'block';
  }

  /** Steps over all that is no token. Returns false at the end of the line. */
  seekToken(): boolean {
    for (this.#skip(BLANKS); !this.#isAtLineEnd; this.#skip(BLANKS)) {
      const character = this.text.charAt(this.at);
      this.#isInPlainText = this.#openScalar === 'plain' && character !== '#' && character !== ':';
      if (!this.#isInPlainText && this.#skipIndicator()) {
        continue;
      }

      this.#nodeColumn ??= this.#column;
      if (this.#isInPlainText) {
        return true;
      }
      if (this.#skip(BLOCK_HEADER)) {
        this.#openScalar = 'block';
      } else if (!this.#skip(PROPERTY)) {
        return true;
      }
    }

    return false;
  }

  /** Reads a scalar or a comment. */
  takeToken(): YamlToken {
    const { text, at, parent } = this;
    const token = this.#isInPlainText
      ? { ...plainAt(text, at, parent, END_OF_PLAIN), isContinued: true }
      : tokenAt(text, at, parent, END_OF_PLAIN);
    if (token.kind === 'plain') {
      this.#openScalar ??= 'plain';
    }

    this.at = token.end;
    return token;
  }

  get #column(): number {
    return this.at - this.#lineStart;
  }

  get #isAtLineEnd(): boolean {
    const character = this.text.charAt(this.at);
    return character === '\n' || character === '\r' || character === '';
  }

  #skip(pattern: RegExp): boolean {
    const end = endOf(pattern, this.text, this.at);
    this.at = end ?? this.at;
    return end !== undefined;
  }

  /** What follows a "-" or a "?" belongs to that, and what follows a ":" to the key before it. */
  #skipIndicator(): boolean {
    const column = this.#column;
    const isColon = this.text[this.at] === ':';
    if (!this.#skip(INDICATOR)) {
      return false;
    }

    this.parent = isColon ? (this.#nodeColumn ?? column) : column;
    this.#nodeColumn = undefined;
    this.#openScalar = undefined;
    return true;
  }
}

export function* scanYaml(text: string): Generator<YamlToken> {
  const cursor = new Cursor(text);
  for (let line = 0; line < text.length; line = text.indexOf('\n', cursor.at) + 1 || Infinity) {
    if (!cursor.enterLine(line)) {
      continue;
    }

    while (cursor.seekToken()) {
      if (cursor.isAtFlow) {
        cursor.at = yield* flowAt(text, cursor.at, cursor.parent);
      } else {
        yield cursor.takeToken();
      }
    }
  }
}

export function lineStartOf(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}
