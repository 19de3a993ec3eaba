/** A violation in plain words. */
import { isRecord } from '../../json.js';
import { printable, quote } from '../../text/escape.js';
import { counted } from '../../text/quantities.js';
import { withoutSecrets } from '../../text/secrets.js';
import { didYouMean, listOf } from '../../text/suggest.js';
import type { Failure } from '../../json-schema/run.js';
import type { Violation } from './violation.js';

const MAX_LISTED = 12;
const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: 'a string',
  number: 'a number',
  integer: 'a whole number',
  object: 'an object',
  array: 'a list',
  null: 'null',
};

export function shown(value: unknown): string {
  if (typeof value === 'string') {
    const text = withoutSecrets(value.slice(0, 4000));
    return quote(text.length > 60 ? `${text.slice(0, 57)}...` : text);
  }
  if (typeof value !== 'object' || value === null) {
    return String(value);
  }
  return Array.isArray(value) ? 'a list' : 'an object';
}

function some(items: readonly string[]): string {
  if (items.length <= MAX_LISTED) {
    return listOf(items);
  }
  return `${items.slice(0, MAX_LISTED - 2).join(', ')} or ${String(items.length - MAX_LISTED + 2)} others`;
}

function subjectOf(steps: readonly string[]): string {
  const last = steps.at(-1);
  if (last === undefined) {
    return 'the document';
  }
  if (!/^\d+$/.test(last)) {
    return quote(last);
  }
  return quote(
    steps
      .slice(
        Math.max(
          0,
          steps.findLastIndex((step) => !/^\d+$/.test(step)),
        ),
      )
      .map((step) => (/^\d+$/.test(step) ? `[${step}]` : step))
      .join(''),
  );
}

function requiredBy(schema: unknown): string[] {
  return isRecord(schema) && Array.isArray(schema.required) ? schema.required.map(String) : [];
}

function exclusion({ parent: { not: schema }, data }: Failure): string {
  const present = [schema, ...(isRecord(schema) ? [schema.anyOf ?? []].flat() : [])]
    .flatMap(requiredBy)
    .filter((key) => isRecord(data) && key in data);
  if (present.length === 0) {
    return typeof data === 'object' && data
      ? 'has a form that the schema rules out'
      : `may not be ${shown(data)}`;
  }
  return `may not have ${present.length === 2 ? 'both ' : ''}${listOf(present.map(quote), 'and')}`;
}

function ambiguity({ parent: { oneOf: schema }, data }: Failure): string {
  const present = [
    ...new Set(
      [schema]
        .flat()
        .map(requiredBy)
        .filter((keys) => keys.every((key) => isRecord(data) && key in data))
        .flat(),
    ),
  ];
  return present.length > 1
    ? `may have only one of ${listOf(present.map(quote), 'and')}`
    : 'fits more than one of the allowed forms, and must fit exactly one';
}

const bound =
  (comparison: string) =>
  ({ limit, data }: Failure): string =>
    `must be ${comparison} ${String(limit)}, not ${shown(data)}`;
const amount =
  (which: 'least' | 'most', noun: string) =>
  ({ limit = 0 }: Failure): string =>
    which === 'least' && limit === 1
      ? 'must not be empty'
      : `must have at ${which} ${counted(limit, noun)}`;

/** Each continues a sentence that starts with the value's name. */
const PREDICATES: Readonly<Record<string, (failure: Failure) => string>> = {
  minimum: bound('at least'),
  maximum: bound('at most'),
  exclusiveMinimum: bound('more than'),
  exclusiveMaximum: bound('less than'),
  multipleOf: bound('a multiple of'),
  minLength: amount('least', 'character'),
  maxLength: amount('most', 'character'),
  minItems: amount('least', 'item'),
  maxItems: amount('most', 'item'),
  minProperties: amount('least', 'key'),
  maxProperties: amount('most', 'key'),
  pattern: ({ parent, data }) =>
    `must match /${printable(String(parent.pattern).slice(0, 200))}/, and ${shown(data)} does not`,
  format: ({ parent, data }) =>
    `must be a valid ${printable(String(parent.format))}, and ${shown(data)} is not`,
  enum: ({ parent }) => `must be ${some([parent.enum].flat().map(shown))}`,
  uniqueItems: () => 'repeats an earlier item',
  contains: () => 'does not have the items that the schema asks for',
  not: exclusion,
  oneOf: (failure) => (failure.isKey ? 'is not allowed by the schema' : ambiguity(failure)),
};

function predicateOf(failure: Failure): string {
  return PREDICATES[failure.keyword]?.(failure) ?? 'is not allowed by the schema';
}

type Expected = Violation & { kind: 'expected' };
type UnknownKey = Violation & { kind: 'unknown-key' };

export function isQuotedValue({ types, data }: Expected): boolean {
  if (typeof data !== 'string') {
    return false;
  }
  if (/^(true|false)$/.test(data)) {
    return types.includes('boolean');
  }
  return /^-?\d+(\.\d+)?$/.test(data) && (types.includes('number') || types.includes('integer'));
}

function adviseOnValue(violation: Expected): string | undefined {
  const { values, data, takesText } = violation;
  const texts = values.filter((value) => typeof value === 'string');
  if (typeof data === 'string') {
    return didYouMean(data, texts) ?? (isQuotedValue(violation) ? 'remove the quotes' : undefined);
  }

  const needsQuotes =
    (typeof data === 'number' || typeof data === 'boolean') &&
    (takesText === true || texts.includes(String(data)));
  return needsQuotes ? 'put it in quotes' : undefined;
}

function withAdvice(sentence: string, advice: string | undefined): string {
  return advice ? `${sentence}; ${printable(advice)}` : sentence;
}

function expectation(violation: Expected): string {
  const { types, values, data } = violation;
  const literal = (value: unknown): string =>
    typeof value === 'object' && value ? printable(JSON.stringify(value)) : shown(value);
  const kinds = types.flatMap((type) =>
    type === 'boolean' ? ['true', 'false'] : (TYPE_NAMES[type] ?? type),
  );
  const allowed = some([...new Set([...values.map(literal), ...kinds])]);
  return withAdvice(`must be ${allowed}, not ${shown(data)}`, adviseOnValue(violation));
}

function adviseOnKey(
  { key, data, patterns = [] }: UnknownKey,
  known: readonly string[],
): string | undefined {
  const unused = known.filter((name) => !(isRecord(data) && name in data));
  const guess = didYouMean(key, unused) ?? didYouMean(key, known);
  if (guess !== undefined) {
    return guess;
  }
  if (known.length > 0 && known.length <= MAX_LISTED) {
    return `expected ${listOf(known.map(quote))}`;
  }
  if (patterns.length > 0) {
    return `keys here must match ${some(patterns.map((pattern) => `/${pattern}/`))}`;
  }
  return undefined;
}

function describeUnknownKey(violation: UnknownKey): string {
  const known = [...new Set(violation.known())];
  if (known.includes(violation.key)) {
    return `the key ${quote(violation.key)} is not allowed with the other keys here`;
  }
  return withAdvice(`unknown key ${quote(violation.key)}`, adviseOnKey(violation, known));
}

export function sentenceFor(violation: Violation, steps: readonly string[]): string {
  const subject = subjectOf(steps);
  switch (violation.kind) {
    case 'expected':
      return `${subject} ${expectation(violation)}`;
    case 'missing': {
      const keys =
        violation.keys.length > 1
          ? `one of the keys ${some(violation.keys.map(quote))}`
          : `the key ${quote(violation.keys[0] ?? '')}`;
      return `${subject} needs ${keys}${violation.because === undefined ? '' : `, because it has ${quote(violation.because)}`}`;
    }
    case 'unknown-key':
      return describeUnknownKey(violation);
    case 'bad-key':
      return `the key ${quote(violation.key)} ${predicateOf(violation.failure).replace(/, and ".*" (does|is) not$/, '')}`;
    case 'forbidden':
      return `${subject} is not allowed here`;
    case 'other':
      return `${subject} ${predicateOf(violation.failure)}`;
  }
}
