/** The keywords that look at a value itself, and apply no subschema. */
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { isRecord } from '../json.js';
import { countCharacters } from '../text/characters.js';
import type { Draft, SchemaObject } from './drafts.js';
import { regExpOf } from './patterns.js';
import type { Step } from './run.js';

/** Makes the step for a keyword that `schema` has. */
type Assertion = (schema: SchemaObject, draft: Draft) => Step | undefined;

/** Equal values have equal texts. */
function canonicalText(value: unknown): string {
  if (Array.isArray(value)) {
    return `[${value.map(canonicalText).join()}]`;
  }
  if (!isRecord(value)) {
    return typeof value === 'string' ? JSON.stringify(value) : String(value);
  }

  const pairs = Object.keys(value)
    .sort()
    .map((key) => `${JSON.stringify(key)}:${canonicalText(value[key])}`);
  return `{${pairs.join()}}`;
}

/** The position of the first item that repeats an earlier one, or -1. */
export function firstRepeat(items: readonly unknown[]): number {
  const seen = new Set<string>();
  for (const [index, item] of items.entries()) {
    const text = canonicalText(item);
    if (seen.has(text)) {
      return index;
    }

    seen.add(text);
  }

  return -1;
}

function oneOfValues(keyword: string, schema: SchemaObject, values: readonly unknown[]): Step {
  const isPlain = (value: unknown): boolean => typeof value !== 'object' || value === null;
  const plain = new Set(values.filter(isPlain));
  const compound = new Set(values.filter((value) => !isPlain(value)).map(canonicalText));
  return (value, run) =>
    (isPlain(value) ? plain.has(value) : compound.size > 0 && compound.has(canonicalText(value))) ||
    run.fail(keyword, schema, value);
}

function isMultiple(value: number, divisor: number): boolean {
  // In binary, 19.99 is not quite 1,999 times 0.01.
  const quotient = value / divisor;
  if (Number.isSafeInteger(value) && Number.isInteger(divisor)) {
    return value % divisor === 0;
  }
  return (
    Number.isFinite(quotient) &&
    Math.abs(quotient - Math.round(quotient)) <= 4 * Number.EPSILON * Math.abs(quotient)
  );
}

function hasType(value: unknown, type: unknown): boolean {
  if (type === 'integer') {
    return Number.isInteger(value);
  }
  if (value === null) {
    return type === 'null';
  }
  return Array.isArray(value) ? type === 'array' : typeof value === type;
}

function formatTest(name: unknown): ((text: string) => boolean) | undefined {
  const format = Object.entries(fullFormats).find(([known]) => known === name)?.[1];
  const isWrapped = typeof format === 'object' && !(format instanceof RegExp);
  if (isWrapped && format.type === 'number') {
    return undefined;
  }

  const test = isWrapped ? format.validate : format;
  if (test instanceof RegExp) {
    return (text) => test.test(text);
  }
  return typeof test === 'function' ? (test as (text: string) => boolean) : undefined;
}

type Measure = (value: unknown) => number | undefined;
const number: Measure = (value) => (typeof value === 'number' ? value : undefined);
const characters: Measure = (value) =>
  typeof value === 'string' ? countCharacters(value) : undefined;
const items: Measure = (value) => (Array.isArray(value) ? value.length : undefined);
const keys: Measure = (value) => (isRecord(value) ? Object.keys(value).length : undefined);
const atLeast = (figure: number, limit: number): boolean => figure >= limit;
const atMost = (figure: number, limit: number): boolean => figure <= limit;

const BOUNDS = {
  maximum: [number, atMost],
  minimum: [number, atLeast],
  exclusiveMaximum: [number, (figure: number, limit: number) => figure < limit],
  exclusiveMinimum: [number, (figure: number, limit: number) => figure > limit],
  multipleOf: [number, isMultiple],
  maxLength: [characters, atMost],
  minLength: [characters, atLeast],
  maxItems: [items, atMost],
  minItems: [items, atLeast],
  maxProperties: [keys, atMost],
  minProperties: [keys, atLeast],
} as const;

function bound(written: keyof typeof BOUNDS): Assertion {
  return (schema) => {
    const limit = schema[written];
    if (typeof limit !== 'number') {
      return undefined;
    }

    // In draft 4, "exclusiveMinimum": true changes the meaning of "minimum".
    let keyword = written;
    if (written === 'minimum' && schema.exclusiveMinimum === true) {
      keyword = 'exclusiveMinimum';
    }
    if (written === 'maximum' && schema.exclusiveMaximum === true) {
      keyword = 'exclusiveMaximum';
    }

    const [measure, holds] = BOUNDS[keyword];
    return (value, run) => {
      const figure = measure(value);
      return (
        figure === undefined || holds(figure, limit) || run.fail(keyword, schema, value, { limit })
      );
    };
  };
}

export function requiring(schema: SchemaObject, wanted: unknown, because?: string): Step {
  const names = [wanted].flat().map(String);
  return (value, run) =>
    !isRecord(value) ||
    run.every(
      names,
      (key) => Object.hasOwn(value, key) || run.fail('required', schema, value, { key, because }),
    );
}

export const ASSERTIONS: Readonly<Record<string, Assertion>> = {
  type(schema) {
    // "nullable" is OpenAPI's.
    const types = [schema.type, schema.nullable === true ? 'null' : []].flat();
    return (value, run) =>
      types.some((type) => hasType(value, type)) || run.fail('type', schema, value);
  },
  const: (schema) => oneOfValues('const', schema, [schema.const]),
  enum: (schema) => oneOfValues('enum', schema, [schema.enum].flat()),
  ...Object.fromEntries(
    (Object.keys(BOUNDS) as (keyof typeof BOUNDS)[]).map((keyword) => [keyword, bound(keyword)]),
  ),
  pattern(schema) {
    const source = String(schema.pattern);
    const pattern = regExpOf(source);
    return (value, run) => {
      if (typeof value !== 'string') {
        return true;
      }
      if (!pattern) {
        run.skip(source);
      }
      return !pattern || pattern.test(value) || run.fail('pattern', schema, value);
    };
  },
  format(schema, draft) {
    const fits = formatTest(schema.format);
    if (!fits) {
      return undefined;
    }
    return (value, run) =>
      typeof value !== 'string' ||
      run.formats === 'none' ||
      (run.formats === 'binding' && draft > 7) ||
      fits(value) ||
      run.fail('format', schema, value);
  },
  uniqueItems: (schema) =>
    schema.uniqueItems === true
      ? (value, run) =>
          !Array.isArray(value) ||
          firstRepeat(value) === -1 ||
          run.fail('uniqueItems', schema, value)
      : undefined,
  required: (schema) => requiring(schema, schema.required),
};
