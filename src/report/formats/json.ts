/** A report's JSON, a piece at a time. */
import { toJson } from '../../text/escape.js';
import { inBatches, lazyRowsOf } from '../lazy-rows.js';

const [OPEN, CLOSE] = ['{\n  "rows": [', '\n  ]\n}'];
const NO_ROWS = '\n  "rows": []';

/** The same text as `toJson` gives, but lazy rows are written in batches, and never all held. */
export function* jsonPieces(json: object): Generator<string> {
  const rows = lazyRowsOf(json);
  if (!rows) {
    yield `${toJson(json)}\n`;
    return;
  }

  // Spreading `json` would read its rows.
  const fields = Object.keys(json).map((key): [string, unknown] => [
    key,
    key === 'rows' ? [] : Reflect.get(json, key),
  ]);
  const frame = `${toJson(Object.fromEntries(fields))}\n`;
  const betweenBrackets = frame.indexOf(NO_ROWS) + NO_ROWS.length - 1;
  yield frame.slice(0, betweenBrackets);

  let separator = '';
  for (const batch of inBatches(rows)) {
    yield separator + toJson({ rows: batch }).slice(OPEN.length, -CLOSE.length);
    separator = ',';
  }

  yield (separator && '\n  ') + frame.slice(betweenBrackets);
}
