/** What editing TOML and editing YAML have in common. */
import type { ParsedFile } from 'stocktake/sdk';
import { isTable, valueAt } from '../layers.js';

export interface Pair {
  readonly keyStart: number;
  readonly keyEnd: number;
  readonly valueStart: number;
  /** Without the white space that a block ends in. */
  readonly valueEnd: number;
  /** The start of the key's line, and the start of the line after the value. */
  readonly lineStart: number;
  readonly nextLine: number;
}

export function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

export function lineAfter(text: string, offset: number): number {
  return text.indexOf('\n', offset) + 1 || text.length;
}

/** Inserts whole lines, also at the end of a text whose last line has no break. */
export function insertLines(text: string, at: number, lines: string): string {
  return splice(text, at, at, `${at > 0 && text[at - 1] !== '\n' ? '\n' : ''}${lines}\n`);
}

export function pairAt({ text, placeOf }: ParsedFile, path: readonly string[]): Pair {
  const { key, value } = placeOf(path);
  const [keyStart, keyEnd] = [key?.start ?? value.start, key?.end ?? value.start];
  const valueEnd = Math.max(keyEnd, text.slice(0, value.end).trimEnd().length);
  const lineStart = keyStart === 0 ? 0 : text.lastIndexOf('\n', keyStart - 1) + 1;
  return {
    keyStart,
    keyEnd,
    valueStart: value.start,
    valueEnd,
    lineStart,
    nextLine: lineAfter(text, valueEnd),
  };
}

/** The deepest table on the way to `path` that exists, its pairs from last to first, and what is missing. */
export function nearestTable(
  file: ParsedFile,
  path: readonly string[],
): { table: string[]; pairs: Pair[]; missing: string[] } {
  const table = path.slice(0, -1);
  while (table.length > 0 && valueAt(file.value, table) === undefined) {
    table.pop();
  }

  const holder = valueAt(file.value, table);
  const pairs = Object.keys(isTable(holder) ? holder : {}).map((key) =>
    pairAt(file, [...table, key]),
  );
  return {
    table,
    pairs: pairs.sort((a, b) => b.keyStart - a.keyStart),
    missing: path.slice(table.length),
  };
}

/** Its lines, or its place in a `{ ... }` with the comma after it or before it. */
export function* removals(
  { text }: ParsedFile,
  { lineStart, nextLine, keyStart, valueEnd }: Pair,
): Generator<string> {
  const [before, after] = [text.slice(0, keyStart), text.slice(valueEnd)];
  if (!/[{,]/.test(text.slice(lineStart, keyStart))) {
    yield splice(text, lineStart, nextLine, '');
  }

  yield /^\s*,/.test(after)
    ? before + after.replace(/^\s*,\s*/, '')
    : before.replace(/,\s*$/, '') + after;
}

/** `pair` added inside the braces of a table that is written inline. */
export function* inlineAdditions(
  file: ParsedFile,
  table: readonly string[],
  last: Pair | undefined,
  pair: string,
): Generator<string> {
  const { start, end } = file.placeOf(table).value;
  if (file.text[start] !== '{') {
    return;
  }

  yield last
    ? splice(file.text, last.valueEnd, last.valueEnd, `, ${pair}`)
    : splice(file.text, start, end, `{ ${pair} }`);
}
