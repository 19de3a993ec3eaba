import { valueAt } from '../layers.js';
import type { Editor } from './editor.js';
import { inlineAdditions, insertLines, nearestTable, pairAt, removals, splice } from './splices.js';

/** Without quotes only where nothing could take it for anything but text. */
function scalar(value: unknown): string {
  const isBare =
    typeof value === 'string' &&
    /^[a-z][\w./-]*$/i.test(value) &&
    !/^(true|false|null|yes|no|on|off)$/i.test(value);
  return isBare ? value : JSON.stringify(value);
}

function flow(value: unknown): string {
  return Array.isArray(value) ? `[${value.map(scalar).join(', ')}]` : scalar(value);
}

export const editYaml: Editor = function* (file, path, value) {
  const { text } = file;
  if (valueAt(file.value, path) !== undefined) {
    const pair = pairAt(file, path);
    if (value === undefined) {
      yield* removals(file, pair);
      return;
    }

    const indent = text.slice(text.lastIndexOf('\n', pair.valueStart) + 1, pair.valueStart);
    if (Array.isArray(value) && value.length > 0 && text.startsWith('- ', pair.valueStart)) {
      yield splice(
        text,
        pair.valueStart,
        pair.valueEnd,
        value.map((item) => `- ${scalar(item)}`).join(`\n${indent}`),
      );
    }
    if (
      pair.valueStart < pair.valueEnd &&
      !text.slice(pair.keyEnd, pair.valueStart).includes('\n')
    ) {
      yield splice(text, pair.valueStart, pair.valueEnd, flow(value));
    }

    yield splice(
      text,
      pair.keyEnd,
      Math.max(pair.valueEnd, text.indexOf(':', pair.keyEnd) + 1),
      `: ${flow(value)}`,
    );
    return;
  }

  const { table, pairs, missing } = nearestTable(file, path);
  const step = /^( +)\S/m.exec(text)?.[1] ?? '  ';
  const block = (indent: string): string =>
    `${missing.map((key, depth) => `${indent}${step.repeat(depth)}${scalar(key)}:`).join('\n')} ${flow(value)}`;
  const inline = missing.reduceRight(
    (inner, key, index) =>
      `${scalar(key)}: ${index === missing.length - 1 ? inner : `{ ${inner} }`}`,
    flow(value),
  );
  yield* inlineAdditions(file, table, pairs[0], inline);
  for (const { lineStart, keyStart, nextLine } of pairs) {
    yield insertLines(text, nextLine, block(' '.repeat(keyStart - lineStart)));
  }

  if (table.length === 0) {
    yield insertLines(text, text.length, block(''));
  } else {
    const { lineStart, keyStart, nextLine } = pairAt(file, table);
    yield insertLines(text, nextLine, block(' '.repeat(keyStart - lineStart) + step));
  }
};
