/** The parser's errors in plain words. It calls nearly everything "bad indentation". */
import { quote } from '../text/escape.js';
import { finding, pastLimit, type ParseFinding } from './document.js';
import { codePointOf } from './invisible.js';
import { lineStartOf, scanYaml, type YamlToken } from './yaml-scan.js';

export interface YamlError {
  readonly reason: string;
  readonly at: number;
}

const MESSAGES: Readonly<Record<string, string>> = {
  'tab characters must not be used in indentation':
    'tabs are not allowed for indentation; use spaces',
  'unknown escape sequence':
    'the string has an unknown escape; write a backslash as \\\\, or use single quotes',
  'missed comma between flow collection entries': 'expected "," before this',
  "expected the node content, but found ','": 'expected a value before this ","',
};
const VAGUE = /^(bad indentation|end of the stream|can not read a block|expected ':')/;
const NO_KEY = 'expected "key: value" here: check the indentation, and for a missing ":"';

/** The parser notices that something was never closed far from where it was opened. */
function findUnclosed(
  text: string,
  tokens: readonly YamlToken[],
  at: number,
): YamlToken | undefined {
  const swallowsKey = ({ start, end }: YamlToken): boolean =>
    /\n[ -]*[\w.-]+:\s/.test(text.slice(start, end));
  return tokens.find(
    (token) =>
      token.isOpen === true ||
      (token.kind === 'quoted' && token.end >= at - 1 && swallowsKey(token)),
  );
}

/** The error is at a ":". `tokens` end with what stands before it. */
function explainStrayKey(
  text: string,
  tokens: readonly YamlToken[],
  error: YamlError,
): ParseFinding {
  const key = tokens.at(-1)?.start ?? error.at;
  if (text.slice(lineStartOf(text, key), key).trim() !== '') {
    const message =
      'a key cannot start here: check the indentation, or quote a value that holds ": "';
    return finding('syntax', message, key, error.at);
  }

  const above = tokens.findLast(({ kind, start }) => kind !== 'comment' && start < key);
  const isAlone = above && text.slice(lineStartOf(text, above.start), above.start).trim() === '';
  if (isAlone && error.reason.includes('multiline key')) {
    return finding('syntax', NO_KEY, above.start, above.end);
  }
  return finding('syntax', 'this line is indented further than the key above it', key);
}

/** For an error at `character`, which is the first on its line. */
function describeIndentation(reason: string, indent: string, character: string): string {
  if (reason.startsWith('end of') || (indent === '' && character === '-')) {
    return NO_KEY;
  }

  const others = reason.includes('sequence')
    ? 'the rest of its list item'
    : 'the lines that it belongs with';
  return `this line is not indented like ${others}`;
}

function explainVagueError(
  text: string,
  tokens: readonly YamlToken[],
  error: YamlError,
): ParseFinding {
  const { at, reason } = error;
  const character = text.charAt(at);
  const before = text.slice(lineStartOf(text, at), at);
  const last = tokens.at(-1);
  if (character === ':' && before.trim() !== '') {
    return explainStrayKey(text, tokens, error);
  }
  if (/[@`%,\]}]/.test(character) && /(^|[:-])\s*$/.test(before)) {
    return finding('syntax', `a value cannot start with ${quote(character)}; put it in quotes`, at);
  }
  if (last && /^(can not read|expected ':')/.test(reason)) {
    return finding('syntax', NO_KEY, last.start, last.end);
  }
  if (before.trim() === '') {
    return finding('syntax', describeIndentation(reason, before, character), at);
  }
  if (last?.kind === 'quoted' || last?.kind === 'flow') {
    const closer = last.kind === 'quoted' ? 'quote' : 'bracket';
    return finding(
      'syntax',
      `there is more after the closing ${closer}; quote the whole value`,
      at,
    );
  }
  return finding('syntax', `unexpected ${quote(character)}; if this is text, put it in quotes`, at);
}

export function explainYamlError(text: string, error: YamlError): ParseFinding {
  const { reason } = error;
  const at = Math.min(error.at, text.trimEnd().length);
  if (reason.startsWith('nesting exceeded')) {
    return pastLimit('depth', at);
  }

  const conflict = text.search(/^<{7} /m);
  if (conflict !== -1) {
    const message = 'this is a marker of an unresolved merge conflict';
    return finding('syntax', message, conflict, conflict + 7);
  }
  if (/non-printable|valid JSON character/.test(reason)) {
    const offset = Math.max(0, text.search(/[^\P{Cc}\t\n\r\x85]|[\ufffe\uffff]/u));
    const message = `the control character ${codePointOf(text.charAt(offset))} is not allowed in YAML`;
    return finding('syntax', message, offset);
  }

  let tokens: YamlToken[] = [];
  for (const token of scanYaml(text)) {
    if (token.start < at || (token.isOpen && token.start === at)) {
      tokens.push(token);
    }
    if (token.end < at && tokens.length > 100) {
      tokens = tokens.slice(-10);
    }
  }

  const open = reason.includes('escape') ? undefined : findUnclosed(text, tokens, at);
  if (open) {
    return finding('syntax', `this ${text.charAt(open.start)} is never closed`, open.start);
  }
  if (VAGUE.test(reason)) {
    return explainVagueError(text, tokens, { reason, at });
  }
  return finding('syntax', MESSAGES[reason] ?? reason, at);
}
