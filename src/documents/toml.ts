/** TOML 1.1. Dates and times are strings, as they are to a schema. */
import { ParseError, parseTOML, type AST } from 'toml-eslint-parser';
import { quote } from '../text/escape.js';
import {
  LIMITS,
  tooManyAt,
  finding,
  pastLimit,
  schemaComment,
  setKey,
  withSchemaKey,
  type Document,
  type Extent,
  type ParseFinding,
  type KeyPath,
  type Place,
} from './document.js';

const SCHEMA_COMMENT = /^#:schema[ \t]+(\S+)/dm;
const MESSAGES: Readonly<Record<string, string>> = {
  'Unterminated string constant': 'the string is never closed',
  'Unterminated table-key': 'the table header is not closed with "]"',
  'Unterminated array': 'the list is not closed with "]"',
  'Unterminated inline table': 'the inline table is not closed with "}"',
  'Must be a newline': 'expected the end of the line; text needs quotes',
  'Expected equal (=) token': 'expected "=" after the key',
  'Expected comma (,) token': 'expected "," before this',
  'Unspecified values are invalid': 'expected a value after "="',
  'Unexpected character': 'unexpected character; if this is text, it needs quotes',
  'Unexpected invalid date': 'there is no such date',
  'Unexpected invalid time': 'there is no such time',
};

/** What an unexpected character most likely is. */
const STRAYS: readonly (readonly [RegExp, string])[] = [
  [/^(True|False|TRUE|FALSE)\b/, 'write true or false in lower case'],
  [/^:/, 'expected "=" after the key, not ":"'],
  [/^\s*$/, 'the document ends too soon: a value or a closing bracket is missing'],
];

type Holder = Record<string, unknown> | unknown[];

class TooDeep extends Error {
  constructor(readonly at: number) {
    super();
  }
}

function extentOf({ range: [start, end] }: AST.TOMLNode): Extent {
  return { start, end };
}

function nameOf(key: AST.TOMLBare | AST.TOMLQuoted): string {
  return key.type === 'TOMLBare' ? key.name : key.value;
}

/** Builds the value, and notes beside each table and list where its contents are written. */
class Builder {
  readonly root: Holder = {};
  readonly #places = new Map<unknown, Map<string, Place>>();

  placeOf(path: KeyPath, whole: Extent): Place {
    let [holder, place]: [unknown, Place] = [this.root, { value: whole }];
    for (const step of path) {
      const next = this.#places.get(holder)?.get(String(step));
      if (!next) break;
      holder = Reflect.get(holder as Holder, step);
      place = next;
    }
    return place;
  }

  addTable(table: AST.TOMLTable): void {
    let holder = this.root;
    let written = 0;
    for (const [index, step] of table.resolvedKey.entries()) {
      const key = typeof step === 'string' ? table.key.keys[written++] : undefined;
      const isList = typeof table.resolvedKey[index + 1] === 'number';
      holder = this.#descend(holder, step, isList ? [] : {}, {
        key: extentOf(key ?? table.key),
        value: extentOf(table),
      });
    }
    for (const pair of table.body) this.addPair(holder, pair, table.resolvedKey.length);
  }

  addPair(table: Holder, pair: AST.TOMLKeyValue, depth: number): void {
    let holder = table;
    const value = extentOf(pair.value);
    for (const [index, key] of pair.key.keys.entries()) {
      const isLast = index === pair.key.keys.length - 1;
      const inner = isLast ? this.#valueOf(pair.value, depth + index + 1) : {};
      holder = this.#descend(holder, nameOf(key), inner, { key: extentOf(key), value });
    }
  }

  /** Puts `fresh` at `step` unless something is there already, and returns what is. */
  #descend(holder: Holder, step: string | number, fresh: unknown, place: Place): Holder {
    let places = this.#places.get(holder);
    if (!places) this.#places.set(holder, (places = new Map<string, Place>()));
    if (!places.has(String(step))) {
      places.set(String(step), place);
      setKey(holder, step, fresh);
    }
    return Reflect.get(holder, step) as Holder;
  }

  #valueOf(node: AST.TOMLContentNode, depth: number): unknown {
    if (depth > LIMITS.depth) throw new TooDeep(node.range[0]);
    if (node.type === 'TOMLValue')
      return 'datetime' in node ? node.datetime.replace(' ', 'T') : node.value;
    const holder: Holder = node.type === 'TOMLArray' ? [] : {};
    if (node.type === 'TOMLInlineTable')
      for (const pair of node.body) this.addPair(holder, pair, depth);
    else
      for (const [index, item] of node.elements.entries())
        this.#descend(holder, index, this.#valueOf(item, depth + 1), { value: extentOf(item) });
    return holder;
  }
}

function syntaxFinding(text: string, { message, index }: ParseError): ParseFinding {
  if (message.startsWith('Defining a key multiple times')) {
    const [key = ''] = /^("[^"\n]*"|'[^'\n]*'|[\w-]+)/.exec(text.slice(index, index + 200)) ?? [];
    return finding(
      'duplicate-key',
      `duplicate key ${quote(key.replace(/^["']|["']$/g, ''))}`,
      index,
      index + key.length,
    );
  }
  const rest = text.slice(index, index + 20);
  const stray =
    message.startsWith('Unexpected') || message.startsWith('Expected eq')
      ? STRAYS.find(([sign]) => sign.test(rest))?.[1]
      : undefined;
  return finding(
    'syntax',
    stray ?? MESSAGES[message] ?? message.charAt(0).toLowerCase() + message.slice(1),
    Math.min(index, text.trimEnd().length),
  );
}

export function parseToml(text: string): (Document | ParseFinding)[] {
  const tooMany = tooManyAt(text, /[,=[]/g, LIMITS.values);
  if (tooMany !== undefined) return [pastLimit('values', tooMany)];
  const bareReturn = text.search(/\r(?!\n)/);
  if (bareReturn !== -1)
    return [finding('syntax', 'a carriage return must be followed by a line feed', bareReturn)];
  const builder = new Builder();
  try {
    for (const node of parseTOML(text, { tomlVersion: '1.1.0' }).body[0].body) {
      if (node.key.keys.length > LIMITS.depth) throw new TooDeep(node.range[0]);
      if (node.type === 'TOMLTable') builder.addTable(node);
      else builder.addPair(builder.root, node, 0);
    }
  } catch (error) {
    if (error instanceof ParseError) return [syntaxFinding(text, error)];
    if (error instanceof TooDeep) return [pastLimit('depth', error.at)];
    if (error instanceof RangeError) return [pastLimit('depth', Math.max(0, text.search(/[[{]/)))];
    throw error;
  }
  const whole = { start: Math.max(0, text.search(/^[^#\s]/m)), end: text.length };
  const locate = (paths: readonly KeyPath[]): Place[] =>
    paths.map((path) => builder.placeOf(path, whole));
  return [
    withSchemaKey({ value: builder.root, schema: schemaComment(text, SCHEMA_COMMENT), locate }),
  ];
}
