/** A Jupyter notebook counts by its code cells, each by the rules of the notebook's language. */
import type { LineCounts } from '../../snapshot/entry.js';
import { languageByAlias, type LanguageIndex } from './language-of.js';
import { LineCounter } from './line-counter.js';

export const NOTEBOOK = 'Jupyter Notebook';
/** It is parsed whole. A larger one is counted as the JSON that it is. */
export const MAX_NOTEBOOK_BYTES = 200e6;

function at(value: unknown, ...keys: (string | number)[]): unknown {
  return keys.reduce(
    (holder, key): unknown =>
      typeof holder === 'object' && holder !== null ? Reflect.get(holder, key) : undefined,
    value,
  );
}

/** Undefined if the file is not a notebook after all. */
export function countNotebook(index: LanguageIndex, file: Buffer): LineCounts | undefined {
  let notebook: unknown;
  try {
    notebook = JSON.parse(file.toString().replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }

  // Before version 4 of the format, cells were in worksheets, and their source was called input.
  const cells = at(notebook, 'cells') ?? at(notebook, 'worksheets', 0, 'cells');
  if (!Array.isArray(cells)) {
    return undefined;
  }

  const named =
    at(notebook, 'metadata', 'language_info', 'name') ??
    at(notebook, 'metadata', 'kernelspec', 'language');
  const language =
    (typeof named === 'string' ? languageByAlias(index, named) : undefined) ?? 'Python';
  const total = { code: 0, comment: 0, blank: 0 };
  for (const cell of cells.filter((one) => at(one, 'cell_type') === 'code')) {
    const source = [at(cell, 'source') ?? at(cell, 'input')]
      .flat()
      .filter((part) => typeof part === 'string')
      .join('');
    const bytes = Buffer.from(source);
    const counter = new LineCounter(language);
    counter.feed(bytes, 0, bytes.length);
    const counts = counter.finish(source !== '' && !source.endsWith('\n'));
    for (const kind of ['code', 'comment', 'blank'] as const) {
      total[kind] += counts[kind];
    }
  }

  return total;
}
