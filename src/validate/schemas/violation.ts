/** A failure, sorted into the few kinds that are explained differently. */
import { firstRepeat } from '../../json-schema/assertions.js';
import type { Registry } from '../../json-schema/registry.js';
import type { Failure } from '../../json-schema/run.js';
import { declaredKeys } from './schema-parts.js';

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
      readonly patterns?: readonly string[];
    }
  | { readonly kind: 'bad-key'; readonly key: string; readonly failure: Failure }
  | { readonly kind: 'forbidden' }
  | { readonly kind: 'other'; readonly failure: Failure }
);

export function violationOf(failure: Failure, registry: Registry): Violation {
  const { keyword, pointer, data, parent, key = '', because } = failure;
  const base = { pointer, data };
  const known = (): string[] => declaredKeys(parent, registry);
  if (failure.isKey) {
    return { ...base, kind: 'bad-key', key: String(data), failure };
  }

  switch (keyword) {
    case 'type': {
      const types = [parent.type].flat().map(String);
      const isNarrowed = ['pattern', 'format', 'enum'].some((other) => other in parent);
      return {
        ...base,
        kind: 'expected',
        types,
        values: [],
        takesText: types.includes('string') && !isNarrowed,
      };
    }
    case 'enum':
      return { ...base, kind: 'expected', types: [], values: [parent.enum].flat() };
    case 'const':
      return { ...base, kind: 'expected', types: [], values: [parent.const] };
    case 'required':
      return { ...base, kind: 'missing', keys: [key], because, known };
    case 'additionalProperties':
      return {
        ...base,
        kind: 'unknown-key',
        key,
        patterns: Object.keys(parent.patternProperties ?? {}),
        known: () => Object.keys(parent.properties ?? {}),
      };
    case 'unevaluatedProperties':
      return { ...base, kind: 'unknown-key', key, known };
    case 'false':
      return { ...base, kind: 'forbidden' };
    case 'uniqueItems': {
      const items = [data].flat();
      const index = firstRepeat(items);
      return { pointer: `${pointer}/${String(index)}`, data: items[index], kind: 'other', failure };
    }
    default:
      return { ...base, kind: 'other', failure };
  }
}
