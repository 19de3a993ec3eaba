/** JSON5. The reference parser gives the verdict and the value, and Momoa the positions. */
import { parse as parseTree, type MemberNode, type ValueNode } from '@humanwhocodes/momoa';
import JSON5 from 'json5';
import { messageOf } from '../errors.js';
import { JS_STRING_OR_COMMENT } from './comments.js';
import {
  LIMITS,
  duplicateKey,
  mayRepeat,
  finding,
  pastLimit,
  withSchemaKey,
  type Document,
  type Extent,
  type ParseFinding,
  type KeyPath,
  type Place,
} from './document.js';
import { modelinesIn } from './modelines.js';
import { unlessTemplate } from './templates.js';

function extentOf({ loc }: ValueNode | MemberNode['name']): Extent {
  return { start: loc.start.offset, end: loc.end.offset };
}

function nameOf({ name }: MemberNode): string {
  return name.type === 'String' ? name.value : name.name;
}

function limitPassed(text: string): ParseFinding | undefined {
  let depth = 0;
  let values = 0;
  for (const { 0: token, index } of text.matchAll(
    new RegExp(`${JS_STRING_OR_COMMENT}|[[\\]{},]`, 'g'),
  )) {
    if ('[{'.includes(token) && ++depth > LIMITS.depth) {
      return pastLimit('depth', index);
    }
    if (']}'.includes(token)) {
      depth--;
    }
    if ('[{,'.includes(token) && ++values > LIMITS.values) {
      return pastLimit('values', index);
    }
  }

  return undefined;
}

function syntaxFinding(text: string, error: unknown): ParseFinding {
  const { lineNumber = 1, columnNumber = 1 } = error as {
    lineNumber?: number;
    columnNumber?: number;
  };
  const lineStart = text
    .split('\n', lineNumber - 1)
    .reduce((offset, line) => offset + line.length + 1, 0);
  const message = messageOf(error)
    .replace(/^JSON5: | at \d+:\d+$/g, '')
    .replace('invalid end of input', 'the document ends too soon')
    .replace('invalid character', 'unexpected character');
  return finding(
    'syntax',
    message,
    Math.min(text.trimEnd().length, Math.max(0, lineStart + columnNumber - 1)),
  );
}

function treeOf(text: string): ValueNode | undefined {
  try {
    // Momoa refuses "-.5". Only positions are wanted of it, so any number as long will do.
    return parseTree(
      text.replace(new RegExp(`${JS_STRING_OR_COMMENT}|[+-]\\.(?=\\d)`, 'g'), (token) =>
        /^[+-]/.test(token) ? '11' : token,
      ),
      { mode: 'json5' },
    ).body;
  } catch {
    return undefined;
  }
}

function* duplicatesIn(node: ValueNode | undefined): Generator<ParseFinding> {
  if (node?.type === 'Array') {
    for (const { value } of node.elements) {
      yield* duplicatesIn(value);
    }
  }
  if (node?.type !== 'Object') {
    return;
  }

  const seen = new Set<string>();
  for (const member of node.members) {
    const name = nameOf(member);
    if (seen.has(name) && !mayRepeat(name)) {
      yield duplicateKey(name, extentOf(member.name));
    }

    seen.add(name);
    yield* duplicatesIn(member.value);
  }
}

function placeIn(root: ValueNode | undefined, path: KeyPath): Place {
  let node = root;
  let place: Place = { value: root ? extentOf(root) : { start: 0, end: 0 } };
  for (const step of path) {
    const member =
      node?.type === 'Object'
        ? node.members.findLast((one) => nameOf(one) === String(step))
        : undefined;
    node = node?.type === 'Array' ? node.elements[Number(step)]?.value : member?.value;
    if (node) {
      place = { key: member && extentOf(member.name), value: extentOf(node) };
    }
  }

  return place;
}

export function* parseJson5(text: string): Generator<Document | ParseFinding> {
  const excess = limitPassed(text);
  if (excess) {
    yield excess;
    return;
  }

  let value: unknown;
  try {
    // The library warns on the console of line separators in strings, which JSON5 allows.
    value = JSON5.parse(
      text.replace(new RegExp(JS_STRING_OR_COMMENT, 'g'), (token) =>
        token.replace(/(?<!\\)[\u2028\u2029]/g, ' '),
      ),
    );
  } catch (error) {
    yield unlessTemplate(text, syntaxFinding(text, error));
    return;
  }

  const tree = treeOf(text);
  yield* duplicatesIn(tree);
  const {
    modelines: [schema],
    warnings,
  } = modelinesIn(text, 'json5');
  yield* warnings;
  yield withSchemaKey({
    value,
    schema,
    locate: (paths) => paths.map((path) => placeIn(tree, path)),
  });
}
