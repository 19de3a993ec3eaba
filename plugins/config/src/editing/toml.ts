import { valueAt } from '../layers.js';
import type { Editor } from './editor.js';
import {
  inlineAdditions,
  insertLines,
  lineAfter,
  nearestTable,
  pairAt,
  removals,
  splice,
} from './splices.js';

export function tomlValue(value: unknown): string {
  return Array.isArray(value)
    ? `[${value.map(tomlValue).join(', ')}]`
    : JSON.stringify(value).replaceAll('\u007f', '\\u007f');
}

function dotted(keys: readonly string[]): string {
  return keys.map((key) => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key))).join('.');
}

export const editToml: Editor = function* (file, path, value) {
  const { text } = file;
  if (valueAt(file.value, path) !== undefined) {
    const pair = pairAt(file, path);
    yield* value === undefined
      ? removals(file, pair)
      : [splice(text, pair.valueStart, pair.valueEnd, tomlValue(value))];
    return;
  }

  const { table, pairs, missing } = nearestTable(file, path);
  const assignment = (keys: readonly string[]): string => `${dotted(keys)} = ${tomlValue(value)}`;
  const line = assignment(path.slice(-1));
  yield* inlineAdditions(file, table, pairs[0], assignment(missing));
  if (missing.length === 1) {
    // Beside a neighbour, with whatever indentation or dotted prefix that one has.
    for (const { lineStart, keyStart, nextLine } of pairs) {
      yield insertLines(text, nextLine, text.slice(lineStart, keyStart) + line);
    }

    // Or first in its table. For the top one, that is before the first header and its comments.
    const top = /(^#.*\n)*^\s*\[/m.exec(text)?.index ?? text.length;
    yield table.length > 0
      ? insertLines(text, lineAfter(text, pairAt(file, table).keyEnd), line)
      : insertLines(text, top, top < text.length ? `${line}\n` : line);
  }

  const gap = text.trim() === '' || text.endsWith('\n\n') ? '' : '\n';
  yield insertLines(text, text.length, `${gap}[${dotted(path.slice(0, -1))}]\n${line}`);
};
