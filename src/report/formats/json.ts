/** A report's JSON, a piece at a time. */
import { toJson } from '../../text/escape.js';
import { inBatches, lazyRowsOf } from '../lazy-rows.js';

const [OPEN, CLOSE] = ['{\n  "rows": [', '\n  ]\n}'];
const NO_ROWS = '\n  "rows": []';

export function* jsonPieces(json: object): Generator<string> {
  const rows = lazyRowsOf(json);
  const others = Object.keys(json).map((key): [string, unknown] => [
    key,
    rows && key === 'rows' ? [] : Reflect.get(json, key),
  ]);
  const text = `${toJson(Object.fromEntries(others))}\n`;
  const inside = rows ? text.indexOf(NO_ROWS) + NO_ROWS.length - 1 : 0;
  yield text.slice(0, inside);
  let separator = '';
  for (const batch of inBatches(rows ?? [])) {
    yield separator + toJson({ rows: batch }).slice(OPEN.length, -CLOSE.length);
    separator = ',';
  }

  yield (separator && '\n  ') + text.slice(inside);
}
