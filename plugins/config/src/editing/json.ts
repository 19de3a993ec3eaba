import { applyEdits, modify } from 'jsonc-parser';
import { valueAt } from '../layers.js';
import type { Editor } from './editor.js';
import { nearestTable, pairAt, splice } from './splices.js';

/** The library moves or drops a comment that trails a value, so plain line edits are tried first. */
export const editJson: Editor = function* (file, path, value) {
  const { text } = file;
  const step = /^([ \t]+)"/m.exec(text)?.[1] ?? '  ';
  const { pairs, missing } = nearestTable(file, path);
  const [last, previous] = pairs;
  const exists = valueAt(file.value, path) !== undefined;
  if (exists && value === undefined) {
    const { lineStart, nextLine } = pairAt(file, path);
    const without = splice(text, lineStart, nextLine, '');
    // The last pair takes the comma before it with it.
    if (previous && last?.lineStart === lineStart && !/^\s*,/.test(text.slice(last.valueEnd))) {
      yield (
        without.slice(0, previous.valueEnd) + without.slice(previous.valueEnd).replace(/^\s*,/, '')
      );
    }

    yield without;
  } else if (!exists && last && text.slice(last.lineStart, last.keyStart).trim() === '') {
    const indent = text.slice(last.lineStart, last.keyStart);
    const nested = missing.slice(1).reduceRight((inner, key) => ({ [key]: inner }), value);
    const line = `${indent}${JSON.stringify(missing[0])}: ${JSON.stringify(nested, undefined, step).replaceAll('\n', `\n${indent}`)}`;
    const hasComma = /^\s*,/.test(text.slice(last.valueEnd));
    yield splice(
      splice(text, last.nextLine, last.nextLine, `${line}${hasComma ? ',' : ''}\n`),
      last.valueEnd,
      last.valueEnd,
      hasComma ? '' : ',',
    );
  }

  const formattingOptions = { insertSpaces: !step.includes('\t'), tabSize: step.length, eol: '\n' };
  yield (
    applyEdits(text, modify(text, [...path], value, { formattingOptions })) +
    (text.trim() === '' ? '\n' : '')
  );
};
