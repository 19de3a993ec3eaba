/** The drafts of JSON Schema, and which of their keywords hold subschemas. */
import { isRecord } from '../json.js';

export type Draft = 4 | 6 | 7 | 2019 | 2020;
export type SchemaObject = Readonly<Record<string, unknown>>;

export const META_SCHEMAS: Readonly<Record<Draft, string>> = {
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

/** The keywords that came after draft 7, and mean nothing in a schema of an earlier draft. */
const SINCE: Readonly<Record<string, Draft>> = {
  $recursiveRef: 2019,
  $dynamicRef: 2019,
  dependentRequired: 2019,
  dependentSchemas: 2019,
  minContains: 2019,
  maxContains: 2019,
  unevaluatedItems: 2019,
  unevaluatedProperties: 2019,
  prefixItems: 2020,
};

/** The keywords of `schema` that are in force. Up to draft 7, `$ref` hides all the others, unless `keepsSiblings`. */
export function inForce(schema: SchemaObject, draft: Draft, keepsSiblings: boolean): SchemaObject {
  if (draft <= 7 && !keepsSiblings && typeof schema.$ref === 'string') {
    return { $ref: schema.$ref };
  }

  const isLater = (keyword: string): boolean =>
    Object.hasOwn(SINCE, keyword) && (SINCE[keyword] ?? 0) > draft;
  if (!Object.keys(schema).some(isLater)) {
    return schema;
  }
  return Object.fromEntries(Object.entries(schema).filter(([keyword]) => !isLater(keyword)));
}

const HOLD_SCHEMAS = new Set(
  `allOf anyOf oneOf not if then else items prefixItems additionalItems unevaluatedItems contains
  additionalProperties unevaluatedProperties propertyNames`.split(/\s+/),
);
const NAME_SCHEMAS = new Set([
  'properties',
  'patternProperties',
  'dependencies',
  'dependentSchemas',
]);
export const DEFINITIONS = new Set(['definitions', '$defs']);

export function subschemasOf(schema: SchemaObject, withDefinitions: boolean): SchemaObject[] {
  return Object.entries(schema).flatMap(([keyword, value]): SchemaObject[] => {
    if (HOLD_SCHEMAS.has(keyword)) {
      return [value].flat().filter(isRecord);
    }

    const names = NAME_SCHEMAS.has(keyword) || (withDefinitions && DEFINITIONS.has(keyword));
    return names && isRecord(value) ? Object.values(value).filter(isRecord) : [];
  });
}

const TYPES = ['null', 'boolean', 'object', 'array', 'number', 'integer', 'string'];
const isSchema = (value: unknown): boolean => isRecord(value) || typeof value === 'boolean';
const isNumber = (value: unknown): boolean => typeof value === 'number';
const SHAPES: readonly (readonly [keywords: string, fits: (value: unknown) => boolean])[] = [
  ['type', (value) => [value].flat().every((type) => TYPES.includes(String(type)))],
  ['enum required allOf anyOf oneOf prefixItems', Array.isArray],
  ['properties patternProperties dependencies dependentRequired dependentSchemas', isRecord],
  ['not if then else contains propertyNames additionalProperties additionalItems', isSchema],
  ['unevaluatedProperties unevaluatedItems', isSchema],
  ['items', (value) => isSchema(value) || Array.isArray(value)],
  ['minimum maximum multipleOf minLength maxLength minItems maxItems', isNumber],
  ['minProperties maxProperties minContains maxContains', isNumber],
  ['exclusiveMinimum exclusiveMaximum', (value) => isNumber(value) || typeof value === 'boolean'],
  ['pattern $ref $dynamicRef', (value) => typeof value === 'string'],
];
const SHAPE_OF = new Map(
  SHAPES.flatMap(([keywords, fits]) =>
    keywords.split(' ').map((keyword) => [keyword, fits] as const),
  ),
);

/** A keyword whose value is of a kind that cannot be applied at all. */
export function malformedKeyword(schema: SchemaObject): string | undefined {
  return Object.keys(schema).find((keyword) => SHAPE_OF.get(keyword)?.(schema[keyword]) === false);
}

/** Whether it is a keyword, of any draft, that some value could fail. */
export function constrains(key: string): boolean {
  return SHAPE_OF.has(key) || ['const', 'format', 'uniqueItems', '$recursiveRef'].includes(key);
}
