/** One of Ajv's errors, sorted into the few kinds that are explained differently. */
import type { ErrorObject } from 'ajv';
import { isRecord } from '../../documents/document.js';
import { firstRepeat } from './engine.js';

export type Violation = {
  /** A JSON Pointer to the value, or for a violation about a key to the object that has it. */
  readonly pointer: string;
  readonly data: unknown;
} & (
  | {
      readonly kind: 'expected';
      readonly types: readonly string[];
      readonly values: readonly unknown[];
      /** Any text at all would do. */
      readonly takesText?: boolean;
    }
  /** Any one of `keys` would do. */
  | {
      readonly kind: 'missing';
      readonly keys: readonly string[];
      readonly because?: string | undefined;
      readonly known: () => readonly string[];
    }
  | {
      readonly kind: 'unknown-key';
      readonly key: string;
      readonly known: () => readonly string[];
      readonly unevaluated?: boolean;
      readonly patterns?: readonly string[];
    }
  | { readonly kind: 'bad-key'; readonly key: string; readonly error: ErrorObject }
  | { readonly kind: 'forbidden' }
  | { readonly kind: 'other'; readonly error: ErrorObject }
);

const IN_PLACE = ['allOf', 'anyOf', 'oneOf', 'then', 'else'];

function resolveLocally(ref: unknown, root: unknown): unknown {
  if (typeof ref !== 'string' || !ref.startsWith('#/')) return undefined;
  return ref
    .split('/')
    .slice(1)
    .reduce((holder, step) => (isRecord(holder) ? holder[step] : undefined), root);
}

/** The keys that a schema names, in itself or in the parts that apply to the same object. */
export function declaredKeys(schema: unknown, root: unknown, seen = new Set<unknown>()): string[] {
  if (!isRecord(schema) || seen.has(schema)) return [];
  seen.add(schema);
  const parts = [
    resolveLocally(schema.$ref, root),
    ...IN_PLACE.flatMap((keyword) => schema[keyword]),
  ];
  return [
    ...Object.keys(schema.properties ?? {}),
    ...parts.flatMap((part) => declaredKeys(part, root, seen)),
  ];
}

export function violationOf(error: ErrorObject, root: unknown): Violation {
  const { keyword, instancePath: pointer, data, schema, parentSchema, propertyName } = error;
  const params = error.params as Readonly<Record<string, string | undefined>>;
  const base = { pointer, data };
  const known = (): string[] => declaredKeys(parentSchema, root);
  if (propertyName !== undefined) return { ...base, kind: 'bad-key', key: propertyName, error };
  switch (keyword) {
    case 'type':
      return {
        ...base,
        kind: 'expected',
        types: [schema].flat().map(String),
        values: [],
        takesText:
          [schema].flat().includes('string') &&
          !['pattern', 'format', 'enum'].some((key) => key in Object(parentSchema)),
      };
    case 'enum':
    case 'const':
      return {
        ...base,
        kind: 'expected',
        types: [],
        values: keyword === 'enum' ? (schema as unknown[]) : [schema],
      };
    case 'required':
    case 'dependencies':
    case 'dependentRequired':
      return {
        ...base,
        kind: 'missing',
        keys: [params.missingProperty ?? ''],
        because: params.property,
        known,
      };
    case 'additionalProperties':
      return {
        ...base,
        kind: 'unknown-key',
        key: params.additionalProperty ?? '',
        patterns: Object.keys((parentSchema?.patternProperties as object | undefined) ?? {}),
        known: () => Object.keys((parentSchema?.properties as object | undefined) ?? {}),
      };
    case 'unevaluatedProperties':
      return {
        ...base,
        kind: 'unknown-key',
        key: params.unevaluatedProperty ?? '',
        known,
        unevaluated: true,
      };
    case 'false schema':
      return { ...base, kind: 'forbidden' };
    case 'uniqueItems': {
      const index = firstRepeat(data as unknown[]);
      return {
        pointer: `${pointer}/${String(index)}`,
        data: (data as unknown[])[index],
        kind: 'other',
        error,
      };
    }
    default:
      return { ...base, kind: 'other', error };
  }
}
