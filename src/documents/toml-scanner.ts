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
    while (this.skipRestOfLine()) {}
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

    const { date, time, zone } = DATE_AND_TIME.exec(word)?.groups ?? {};
    const fail = (message: string): never => this.fail(message, start, this.at);
    if (date !== undefined && !isRealDate(date)) {
      fail('there is no such date');
    }

    const isZoneRight =
      zone === undefined || (date !== undefined && (zone.length === 1 || TIME.test(zone.slice(1))));
    if (time !== undefined && !(TIME.test(time) && isZoneRight)) {
      fail('there is no such time');
    }
    if (date ?? time) {
      return word.replace(' ', 'T');
    }
    if (/^(true|false)$/i.test(word)) {
      fail('write true or false in lower case');
    }
    if (/^[+-]?0\d+$/.test(word)) {
      fail('a number cannot start with 0');
    }
    return fail(
      /^[+.-]?\d/.test(word)
        ? 'this is not a valid number or date; if it is text, it needs quotes'
        : 'unexpected character; if this is text, it needs quotes',
    );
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

    for (let value = ''; ;) {
      END_OF_TEXT.lastIndex = this.at;
      const end = END_OF_TEXT.exec(text)?.index ?? text.length;
      value += text.slice(this.at, end);
      this.at = end;
      const character = text.charAt(end);
      if (character === quote && !isMultiline) {
        this.at++;
        return value;
      }
      if (isMultiline && this.take(quote.repeat(3))) {
        // One or two quotes may stand just inside the closing three.
        return value + (this.take(quote) ? quote : '') + (this.take(quote) ? quote : '');
      }
      if (character === '\\' && quote === '"') {
        value += this.#escape(isMultiline);
      } else if (/["'\\]/.test(character)) {
        value += text.charAt(this.at++);
      } else if (this.#skip(NEWLINE) && isMultiline) {
        value += '\n';
      } else {
        this.fail('the string is never closed', this.at > end || this.isAtEnd ? start : end);
      }
    }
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
