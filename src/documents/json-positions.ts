/** Where things are in JSON text, and what is wrong with it in plain words. */
import { createScanner, printParseErrorCode, visit } from 'jsonc-parser';
import { quote } from '../text/escape.js';
import {
  duplicateKey,
  finding,
  mayRepeat,
  type Extent,
  type ParseFinding,
  type KeyPath,
  type Place,
} from './document.js';
import { codePointOf, invisibleAt } from './invisible.js';
import { locatePaths, type PathNode } from './locate.js';

const MESSAGES: Readonly<Record<string, string>> = {
  InvalidNumberFormat: 'this is not a valid number',
  PropertyNameExpected: 'expected a key in double quotes',
  ValueExpected: 'expected a value',
  ColonExpected: 'expected ":" after the key',
  CommaExpected: 'expected "," before this',
  CloseBraceExpected: 'expected "}" to close the object',
  CloseBracketExpected: 'expected "]" to close the list',
  EndOfFileExpected: 'there is more after the end of the document',
  UnexpectedEndOfComment: 'the comment is never closed',
  UnexpectedEndOfString: 'the string is not closed before the end of the line',
  UnexpectedEndOfNumber: 'the number is unfinished',
  InvalidUnicode: 'a \\u escape needs four hexadecimal digits',
  InvalidEscapeCharacter: 'the string has an unknown escape; write a backslash as \\\\',
  InvalidCharacter: 'the string holds a control character, which must be escaped',
};

/** What a stray word most likely is. */
const STRAYS: readonly (readonly [RegExp, string])[] = [
  [/^'/, 'strings and keys need double quotes, not single ones'],
  [/^[“”‘’]/, 'these are typographic quotes; JSON needs straight double ones'],
  [/^(<{7}|={7}|>{7})/, 'this is a marker of an unresolved merge conflict'],
  [/^(True|False|None|NULL|TRUE|FALSE)\b/, 'write true, false or null, in lower case'],
  [/^(-?Infinity|NaN|undefined)\b/, 'JSON has no such value; write a number or null'],
  [/^#/, 'comments are not allowed in JSON'],
  [/^\/\*/, 'the comment is never closed'],
  [/^[+.]\d/, 'a number must start with a digit or a minus sign'],
  [/^[\p{L}_$][\w$-]*\s*:/u, 'keys need double quotes'],
  [/^\p{L}/u, 'text needs double quotes'],
];

/** For a character that can start nothing in JSON. */
function describeStray(text: string, start: number): string {
  const word = text.slice(start, start + 80);
  return (
    invisibleAt(text, start) ??
    STRAYS.find(([sign]) => sign.test(word))?.[1] ??
    `unexpected character ${/^[!-~]/.test(word) ? quote(word.charAt(0)) : codePointOf(word)}`
  );
}

/** Whether an object or a list starts at `start`, below a document of one line, as in JSON Lines. */
function startsSecondRecord(text: string, start: number): boolean {
  const before = text.slice(0, start).trimEnd();
  return (
    /[[{]/.test(text.charAt(start)) && !before.includes('\n') && text.includes('\n', before.length)
  );
}

function explainComment(text: string, start: number, end: number): ParseFinding {
  if (text.startsWith('/*', start) && !text.includes('*/', start)) {
    return finding('syntax', 'the comment is never closed', start, end);
  }
  return {
    ...finding('syntax', 'comments are not allowed in JSON', start, end),
    allowedIn: 'jsonc',
  };
}

function explain(text: string, code: string, start: number, end: number): ParseFinding {
  const before = text.slice(0, start).trimEnd();
  const next = text.charAt(start);
  if (text.trim() === '') {
    return finding('syntax', 'the file is empty, but JSON needs a value', 0, 0);
  }
  if (before.endsWith(',') && /[\]}]/.test(next)) {
    const message = 'a trailing comma is not allowed in JSON; remove it';
    return { ...finding('syntax', message, before.length - 1), allowedIn: 'jsonc' };
  }
  if (start >= text.length) {
    return finding(
      'syntax',
      `the document ends too soon: ${MESSAGES[code] ?? 'expected more'}`,
      before.length,
      before.length,
    );
  }
  if (code === 'CommaExpected' && /(?<![\d.])0$/.test(text.slice(0, start)) && /\d/.test(next)) {
    return finding('syntax', 'a number cannot start with 0', start - 1, end);
  }
  if (code === 'InvalidCommentToken') {
    return explainComment(text, start, end);
  }

  const found = finding('syntax', MESSAGES[code] ?? describeStray(text, start), start, end);
  return code === 'EndOfFileExpected' && startsSecondRecord(text, start)
    ? { ...found, allowedIn: 'jsonl' }
    : found;
}

/** Later errors mostly follow from the first, so that is where the parser is stopped. */
export function firstFinding(text: string): ParseFinding {
  let found = finding('syntax', 'this is not valid JSON', 0);
  const stop = new Error();
  try {
    const onError = (
      code: Parameters<typeof printParseErrorCode>[0],
      start: number,
      length: number,
    ): void => {
      found = explain(text, printParseErrorCode(code), start, start + length);
      throw stop;
    };

    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error !== stop) {
      throw error;
    }
  }

  return found;
}

export function duplicateKeys(text: string): ParseFinding[] {
  const findings: ParseFinding[] = [];
  const open: Set<string>[] = [];
  visit(text, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, start, length) {
      if (open.at(-1)?.has(key) && !mayRepeat(key)) {
        findings.push(duplicateKey(key, { start, end: start + length }));
      }

      open.at(-1)?.add(key);
    },
  });
  return findings;
}

/** JSONC as JSON of the same length: comments and trailing commas become spaces. */
export function withoutExtensions(text: string): string {
  const scanner = createScanner(text);
  const blanks: Extent[] = [];
  let comma: Extent | undefined;
  let previous = '';
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const extent = { start: scanner.getTokenOffset(), end: scanner.getPosition() };
    const lead = text.slice(extent.start, extent.start + 2);
    const isSound = (scanner.getTokenError() as number) === 0;
    if (lead === '//' || (lead === '/*' && isSound)) {
      blanks.push(extent);
    } else if (!/^[ \t\r\n]/.test(lead)) {
      if (comma && /^[\]}]/.test(lead)) {
        blanks.push(comma);
      }

      comma = lead.startsWith(',') && !/^[[{,:]/.test(previous) ? extent : undefined;
      previous = lead;
    }
  }

  let [plain, at] = ['', 0];
  for (const { start, end } of blanks.sort((a, b) => a.start - b.start)) {
    plain += text.slice(at, start) + ' '.repeat(Math.min(end, text.length) - start);
    at = end;
  }

  return plain + text.slice(at);
}

function recordPlaces(text: string, root: PathNode): void {
  const open: { node: PathNode | undefined; index: number; name?: string; key?: Extent }[] = [];
  const begin = (start: number, length: number): PathNode | undefined => {
    const holder = open.at(-1);
    const node = holder ? holder.node?.inside.get(holder.name ?? String(holder.index++)) : root;
    if (node) {
      node.place = { key: holder?.key, value: { start, end: start + length } };
    }
    return node;
  };

  const enter = (start: number, length: number): void =>
    void open.push({ node: begin(start, length), index: 0 });
  const leave = (start: number): void => {
    const node = open.pop()?.node;
    if (node?.place) {
      node.place = {
        ...node.place,
        value: { start: node.place.value.start, end: start + 1 },
      };
    }
  };

  visit(text, {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onLiteralValue: (_, start, length) => void begin(start, length),
    onObjectProperty: (name, start, length) =>
      void Object.assign(open.at(-1) ?? {}, { name, key: { start, end: start + length } }),
  });
}

export function locateInJson(text: string, paths: readonly KeyPath[]): Place[] {
  return locatePaths(paths, (root) => {
    recordPlaces(text, root);
  });
}
