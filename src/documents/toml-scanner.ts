/** The words of TOML 1.1: white space, keys, strings, numbers and dates. */
import { ParseAborted, finding, type Extent } from './document.js';
import { codePointOf, invisibleAt } from './invisible.js';

export interface TomlKey extends Extent {
  readonly name: string;
}

const BLANKS = /[ \t]*/y;
const NEWLINE = /\r?\n/y;
const BARE_KEY = /[\w-]+/y;
/** Of the controls, only the tab and those from U+0080 up may be written as they are. */
const COMMENT = /#[\P{Cc}\t\x80-\x9f]*/uy;
const END_OF_TEXT = /["'\\]|[^\P{Cc}\t\x80-\x9f]|$/gu;
const ESCAPE = /\\(?:[btnfre"\\]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8})/y;
const ESCAPED_NEWLINE = /\\[ \t]*\r?\n[ \t\r\n]*/y;
const ESCAPED: Readonly<Record<string, string>> = {
  b: '\b',
  t: '\t',
  n: '\n',
  f: '\f',
  r: '\r',
  e: '\x1b',
};

const WORD = /\d{4}-\d\d-\d\d \d[\w:.+-]*|[\w:.+-]+/y;
const NUMBER =
  /^(?:[+-]?(?:0|[1-9](?:_?\d)*)(?:\.\d(?:_?\d)*)?(?:[eE][+-]?\d(?:_?\d)*)?|0x[\da-fA-F](?:_?[\da-fA-F])*|0o[0-7](?:_?[0-7])*|0b[01](?:_?[01])*)$/;
const DATE_AND_TIME =
  /^(?:(?<date>\d{4}-\d\d-\d\d)(?:$|[Tt ](?=\d)))?(?:(?<time>\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(?<zone>[Zz]|[+-]\d\d:\d\d)?)?$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?$/;
const CONSTANTS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['inf', Infinity],
  ['+inf', Infinity],
  ['-inf', -Infinity],
  ['nan', NaN],
  ['+nan', NaN],
  ['-nan', NaN],
]);

function isRealDate(date: string): boolean {
  const time = Date.parse(date);
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(date);
}

/** For a word without quotes that is no constant, number or date. */
function explainBareWord(word: string): string {
  if (/^(true|false)$/i.test(word)) {
    return 'write true or false in lower case';
  }
  if (/^[+-]?0\d+$/.test(word)) {
    return 'a number cannot start with 0';
  }
  return /^[+.-]?\d/.test(word)
    ? 'this is not a valid number or date; if it is text, it needs quotes'
    : 'unexpected character; if this is text, it needs quotes';
}

export class TomlScanner {
  at = 0;

  constructor(readonly text: string) {}

  get isAtEnd(): boolean {
    return this.at >= this.text.length;
  }

  /** A character that is hard to see is named, in place of what was expected there. */
  fail(message: string, start = this.at, end = start + 1): never {
    const { text } = this;
    const character = text.charAt(start);
    let cause = invisibleAt(text, start);
    if (character === '\r' && text[start + 1] !== '\n') {
      cause = 'a carriage return must be followed by a line feed';
    } else if (/[^\P{Cc}\t\r\n]/u.test(character)) {
      cause = `the control character ${codePointOf(character)} is not allowed here`;
    } else if (/^(<{7}|={7}|>{7})/.test(text.slice(start, start + 7))) {
      cause = 'this is a marker of an unresolved merge conflict';
    }
    throw new ParseAborted(
      finding('syntax', cause ?? message, Math.min(start, text.replace(/\r?\n$/, '').length), end),
    );
  }

  /** Steps over `mark` if it is next. */
  take(mark: string): boolean {
    const isNext = this.text.startsWith(mark, this.at);
    if (isNext) {
      this.at += mark.length;
    }
    return isNext;
  }

  skipBlanks(): void {
    this.#skip(BLANKS);
  }

  /** Steps over blanks, a comment and a line break. Returns whether there was a break. */
  skipRestOfLine(): boolean {
    this.#skip(BLANKS);
    this.#skip(COMMENT);
    return this.#skip(NEWLINE);
  }

  skipBlankLines(): void {
    while (this.skipRestOfLine()) {
      // The condition does the work.
    }
  }

  dottedKey(): TomlKey[] {
    const parts: TomlKey[] = [];
    do {
      this.skipBlanks();
      const start = this.at;
      const name = this.#string(false) ?? this.#match(BARE_KEY) ?? this.fail('expected a key');
      parts.push({ name, start, end: this.at });
      this.skipBlanks();
    } while (this.take('.'));

    return parts;
  }

  /** Dates and times are strings, as they are to a schema. */
  scalar(): unknown {
    const start = this.at;
    const text = this.#string(true);
    if (text !== undefined) {
      return text;
    }

    const word = this.#match(WORD) ?? this.#failWithoutValue();
    if (CONSTANTS.has(word)) {
      return CONSTANTS.get(word);
    }
    if (NUMBER.test(word)) {
      return Number(word.replaceAll('_', ''));
    }

    return this.#dateOrTime(word, start) ?? this.fail(explainBareWord(word), start, this.at);
  }

  /** Undefined if `word` does not have the form of one. */
  #dateOrTime(word: string, start: number): string | undefined {
    const { date, time, zone } = DATE_AND_TIME.exec(word)?.groups ?? {};
    if (date !== undefined && !isRealDate(date)) {
      this.fail('there is no such date', start, this.at);
    }

    const isZoneRight =
      zone === undefined || (date !== undefined && (zone.length === 1 || TIME.test(zone.slice(1))));
    if (time !== undefined && !(TIME.test(time) && isZoneRight)) {
      this.fail('there is no such time', start, this.at);
    }
    return (date ?? time) ? word.replace(' ', 'T') : undefined;
  }

  #failWithoutValue(): never {
    const before = this.text.slice(Math.max(0, this.at - 200), this.at).trimEnd();
    if (before.endsWith('=') && /^[\r\n#]?$/.test(this.text.charAt(this.at))) {
      const end = this.text.lastIndexOf('=', this.at) + 1;
      this.fail('expected a value after "="', end);
    }
    if (this.text.slice(this.at).trim() === '' && !invisibleAt(this.text, this.at)) {
      this.fail(
        'the document ends too soon: a value or a closing bracket is missing',
        this.text.trimEnd().length,
      );
    }

    const isMissing = /[\r\n#,\]}]/.test(this.text.charAt(this.at));
    this.fail(
      isMissing ? 'expected a value' : 'unexpected character; if this is text, it needs quotes',
    );
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    const isNext = pattern.test(this.text);
    if (isNext) {
      this.at = pattern.lastIndex;
    }
    return isNext;
  }

  #match(pattern: RegExp): string | undefined {
    const start = this.at;
    return this.#skip(pattern) ? this.text.slice(start, this.at) : undefined;
  }

  #string(mayBeMultiline: boolean): string | undefined {
    const { text, at: start } = this;
    const quote = text.charAt(start);
    if (quote !== '"' && quote !== "'") {
      return undefined;
    }

    const isMultiline = mayBeMultiline && this.take(quote.repeat(3));
    if (isMultiline) {
      this.#skip(NEWLINE);
    } else {
      this.at++;
    }

    const closer = isMultiline ? quote.repeat(3) : quote;
    let value = this.#ordinaryText();
    while (!this.take(closer)) {
      value += this.#specialCharacter(start, isMultiline) + this.#ordinaryText();
    }

    // One or two quotes may stand just inside the closing three.
    for (let extra = 0; isMultiline && extra < 2 && this.take(quote); extra++) {
      value += quote;
    }

    return value;
  }

  /** Reads up to the next quote, backslash or control character. */
  #ordinaryText(): string {
    const { text, at: start } = this;
    END_OF_TEXT.lastIndex = start;
    this.at = END_OF_TEXT.exec(text)?.index ?? text.length;
    return text.slice(start, this.at);
  }

  /** Reads what `#ordinaryText` stopped at, in the string that opens at `opening`. */
  #specialCharacter(opening: number, isMultiline: boolean): string {
    const { text, at } = this;
    const character = text.charAt(at);
    if (character === '\\' && text[opening] === '"') {
      return this.#escape(isMultiline);
    }
    if (/["'\\]/.test(character)) {
      this.at++;
      return character;
    }

    const isLineBreak = this.#skip(NEWLINE);
    if (isLineBreak && isMultiline) {
      return '\n';
    }
    this.fail('the string is never closed', isLineBreak || this.isAtEnd ? opening : at);
  }

  #escape(isMultiline: boolean): string {
    if (isMultiline && this.#skip(ESCAPED_NEWLINE)) {
      return '';
    }

    const start = this.at;
    const escape =
      this.#match(ESCAPE) ??
      this.fail(
        'the string has an unknown escape; write a backslash as \\\\, or use single quotes',
      );
    if (escape.length === 2) {
      return ESCAPED[escape.charAt(1)] ?? escape.charAt(1);
    }

    const point = Number.parseInt(escape.slice(2), 16);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) {
      this.fail('this escape stands for no Unicode character', start, this.at);
    }
    return String.fromCodePoint(point);
  }
}
