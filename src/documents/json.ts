/**
 * JSON, JSONC and JSON Lines. `JSON.parse` gives the verdict and the value, and the much slower
 * parser that knows positions runs only when there is something to point at.
 */
import {
  LIMITS,
  finding,
  movedBy,
  pastLimit,
  type Extent,
  withSchemaKey,
  type Document,
  type ParseFinding,
} from './document.js';
import { duplicateKeys, firstFinding, locateInJson, withoutExtensions } from './json-positions.js';
import { modelinesIn } from './modelines.js';
import { positionsIn } from './positions.js';
import { unlessTemplate } from './templates.js';

const [QUOTE, BACKSLASH, COLON] = [0x22, 0x5c, 0x3a];

/** Counts the keys as they are written. Returns a finding instead if the text nests too deeply. */
function keysWritten(text: string): number | ParseFinding {
  let [keys, depth] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (let inner; ++at < text.length && (inner = text.charCodeAt(at)) !== QUOTE;) {
        if (inner === BACKSLASH) {
          at++;
        }
      }
    } else if (code === COLON) {
      keys++;
    }
    // Setting bit 5 turns "[" into "{" and "]" into "}".
    else if ((code | 0x20) === 0x7b && ++depth > LIMITS.depth) {
      return pastLimit('depth', at);
    } else if ((code | 0x20) === 0x7d && depth > 0) {
      depth--;
    }
  }

  return keys;
}

function keysKept(value: unknown): number {
  if (typeof value !== 'object' || value === null) {
    return 0;
  }

  const inside: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let keys = Array.isArray(value) ? 0 : inside.length;
  for (const item of inside) {
    keys += keysKept(item);
  }

  return keys;
}

/** `text` starts at `offset` in its file. */
function* parseValue(text: string, offset: number): Generator<Document | ParseFinding> {
  const moved = <T extends Extent>(extent: T): T => ({ ...extent, ...movedBy(offset, extent) });
  const written = keysWritten(text);
  if (typeof written !== 'number') {
    yield moved(written);
    return;
  }

  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    yield moved(firstFinding(text));
    return;
  }

  if (keysKept(value) !== written) {
    yield* duplicateKeys(text).map(moved);
  }

  yield {
    value,
    locate: (paths) =>
      locateInJson(text, paths).map((place) => ({
        key: place.key && moved(place.key),
        value: moved(place.value),
      })),
  };
}

export function* parseJson(
  text: string,
  schema?: Document['schema'],
): Generator<Document | ParseFinding> {
  for (const item of parseValue(text, 0)) {
    yield 'rule' in item ? unlessTemplate(text, item) : withSchemaKey({ ...item, schema });
  }
}

/** Its tools take a file with nothing but comments for an empty configuration. */
export function* parseJsonc(text: string): Generator<Document | ParseFinding> {
  const plain = withoutExtensions(text);
  const {
    modelines: [schema],
    warnings,
  } = modelinesIn(text, 'jsonc');
  yield* warnings;
  if (plain.trim() !== '') {
    yield* parseJson(plain, schema);
  } else {
    yield { value: undefined, isEmpty: true, schema, locate: (paths) => locateInJson('', paths) };
  }
}

export function* parseJsonLines(text: string): Generator<Document | ParseFinding> {
  for (let start = 0, end; start < text.length; start = end + 1) {
    end = text.indexOf('\n', start);
    if (end === -1) {
      end = text.length;
    }

    const line = text.slice(start, end);
    if (start === 0 && /^[[{]\s*$/.test(line) && end + 1 < text.length) {
      yield finding(
        'syntax',
        'a value is spread over several lines, but in JSON Lines each line is one whole value',
        0,
      );
      return;
    }
    if (line.trim() !== '') {
      yield* parseValue(line, start);
    }
  }
}

/** The line of the first thing wrong with text that `JSON.parse` has refused. */
export function lineOfJsonError(text: string): number {
  const written = keysWritten(text);
  return positionsIn(text)((typeof written === 'number' ? firstFinding(text) : written).start).line;
}
