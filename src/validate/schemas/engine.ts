/** An Ajv for each draft, set up for the schemas that people really write. */
import {
  Ajv,
  Name,
  _,
  type Code,
  type CodeKeywordDefinition,
  type KeywordCxt,
  type Options,
} from 'ajv';
import AjvDraft4 from 'ajv-draft-04';
import { fullFormats } from 'ajv-formats/dist/formats.js';
import { Ajv2019 } from 'ajv/dist/2019.js';
import { Ajv2020 } from 'ajv/dist/2020.js';
import type core from 'ajv/dist/core.js';
import draft6 from 'ajv/dist/refs/json-schema-draft-06.json' with { type: 'json' };
import { isRecord } from '../../documents/document.js';

type AjvCore = InstanceType<typeof core.default>;

export type Draft = 4 | 6 | 7 | 2019 | 2020;

const META_SCHEMAS: Readonly<Record<Draft, string>> = {
  4: 'http://json-schema.org/draft-04/schema',
  6: 'http://json-schema.org/draft-06/schema',
  7: 'http://json-schema.org/draft-07/schema',
  2019: 'https://json-schema.org/draft/2019-09/schema',
  2020: 'https://json-schema.org/draft/2020-12/schema',
};

/** The draft that a `$schema` names, however loosely it is spelled. */
export function draftOf(url: unknown): Draft | undefined {
  const [, number] =
    /^https?:\/\/json-schema\.org\/draft(?:-0|\/)(4|6|7|2019|2020)[-\d]*\/(?:hyper-)?schema#?$/.exec(
      String(url),
    ) ?? [];
  return number === undefined ? undefined : (Number(number) as Draft);
}

export function metaSchemaOf(draft: Draft): string {
  return META_SCHEMAS[draft];
}

/** Many patterns, such as `\_`, are valid only without the Unicode flag. */
const lenientRegExp = Object.assign(
  (pattern: string, flags: string): RegExp => {
    try {
      return new RegExp(pattern, flags);
    } catch {
      return new RegExp(pattern);
    }
  },
  { code: 'lenientRegExp' },
);

/**
 * Ajv lists the errors of all branches in a row. This makes a keyword's own error say how many of
 * those before it came from each of its subschemas, so that the tree can be rebuilt.
 */
function countBranchErrors(ajv: AjvCore, keyword: string): void {
  const definition = ajv.getKeyword(keyword) as CodeKeywordDefinition;
  const { code, error } = definition;
  const total = new Name('errors');
  const counters = new WeakMap<object, Name>();
  definition.code = (context: KeywordCxt, ruleType) => {
    const { gen } = context;
    const counts = gen.const('counts', _`[]`);
    const subschema = context.subschema.bind(context);
    counters.set(context, counts);
    context.subschema = (...parameters) => {
      const before = gen.const('before', total);
      const result = subschema(...parameters);
      gen.code(_`${counts}.push(${total} - ${before})`);
      return result;
    };
    code.call(definition, context, ruleType);
  };
  const params = (context: object): Code => _`{counts: ${counters.get(context) ?? _`[]`}}`;
  definition.error = { message: error?.message ?? keyword, params };
}

function canonicalText(value: unknown): string {
  return JSON.stringify(value, (_key, inner: unknown) =>
    isRecord(inner)
      ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
      : inner,
  );
}

/** The position of the first item that repeats an earlier one. Ajv's own search is quadratic. */
export function firstRepeat(items: readonly unknown[]): number {
  const seen = new Set<string>();
  for (const [index, item] of items.entries()) {
    const text = canonicalText(item);
    if (seen.has(text)) return index;
    seen.add(text);
  }
  return -1;
}

function isOneOf(values: readonly unknown[]): (value: unknown) => boolean {
  const isPlain = (value: unknown): boolean => typeof value !== 'object' || value === null;
  const compound = new Set(values.filter((value) => !isPlain(value)).map(canonicalText));
  return (value) =>
    isPlain(value)
      ? values.includes(value)
      : compound.size > 0 && compound.has(canonicalText(value));
}

function isMultiple(divisor: number, value: number): boolean {
  // In binary, 19.99 is not quite 1,999 times 0.01.
  const quotient = value / divisor;
  return (
    Number.isFinite(quotient) &&
    Math.abs(quotient - Math.round(quotient)) <= 4 * Number.EPSILON * Math.abs(quotient)
  );
}

export interface Engine {
  readonly ajv: AjvCore;
  /** While this is false, every `format` passes. */
  assertsFormats: boolean;
}

export function createEngine(draft: Draft): Engine {
  const options: Options = {
    strict: false,
    logger: false,
    allErrors: true,
    verbose: true,
    messages: false,
    ownProperties: true,
    validateSchema: false,
    // eslint-disable-next-line @typescript-eslint/no-deprecated -- it is what these drafts say
    ignoreKeywordsWithRef: draft <= 7,
    // A schema is compiled once and run on few files, so compile time is what counts.
    ...{
      inlineRefs: false,
      loopRequired: 1,
      code: { optimize: false, regExp: lenientRegExp },
    },
  };
  const Class = { 4: AjvDraft4.default, 6: Ajv, 7: Ajv, 2019: Ajv2019, 2020: Ajv2020 }[draft];
  const ajv = new Class(options);
  const engine = { ajv, assertsFormats: true };
  if (draft === 6) ajv.addMetaSchema(draft6);
  // Ajv refuses "id", which was "$id" in draft 4 and turns up as a leftover in later schemas.
  if (draft > 4) ajv.removeKeyword('id');
  // Ajv's own comparison of objects trips over keys such as "valueOf".
  ajv
    .removeKeyword('enum')
    .removeKeyword('const')
    .removeKeyword('uniqueItems')
    .removeKeyword('multipleOf');
  ajv.addKeyword({ keyword: 'enum', schemaType: 'array', errors: false, compile: isOneOf });
  ajv.addKeyword({
    keyword: 'const',
    errors: false,
    compile: (value: unknown) => isOneOf([value]),
  });
  ajv.addKeyword({
    keyword: 'uniqueItems',
    type: 'array',
    schemaType: 'boolean',
    errors: false,
    validate: (wanted: boolean, items: unknown[]) => !wanted || firstRepeat(items) === -1,
  });
  ajv.addKeyword({
    keyword: 'multipleOf',
    type: 'number',
    schemaType: 'number',
    errors: false,
    validate: isMultiple,
  });
  for (const keyword of ['anyOf', 'oneOf', 'contains']) countBranchErrors(ajv, keyword);

  for (const [name, format] of Object.entries(fullFormats)) {
    const isWrapped = typeof format === 'object' && !(format instanceof RegExp);
    const test = isWrapped ? format.validate : format;
    if (
      typeof test === 'boolean' ||
      typeof test === 'string' ||
      (isWrapped && format.type === 'number')
    )
      continue;
    const fits =
      test instanceof RegExp
        ? (text: string) => test.test(text)
        : (test as (text: string) => boolean);
    ajv.addFormat(name, (text: string) => !engine.assertsFormats || fits(text));
  }
  return engine;
}
