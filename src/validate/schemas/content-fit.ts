/** Judges from a document's keys whether a schema was written for it. Its values play no part. */
import { isRecord } from '../../json.js';
import type { Registry } from '../../json-schema/registry.js';
import { COMMON_KEYS } from './common-names.js';
import { partsOf } from './schema-parts.js';

export interface Fit {
  /** Of the document's keys, at any depth, the share that the schema declares in that place. */
  readonly share: number;
  /** How many different keys it declares that few other schemas would. None if a required key is missing. */
  readonly tellingKeys: number;
}

/** The start of a document says enough. */
const MAX_VALUES = 2000;
const MAX_ITEMS = 20;

export function fitOf(root: unknown, document: unknown, registry: Registry): Fit {
  const telling = new Set<string>();
  const keys = { declared: 0, unknown: 0 };
  const waiting = [{ schemas: [root], value: document }];
  for (const [index, { schemas, value }] of waiting.entries()) {
    if (index >= MAX_VALUES) {
      break;
    }
    if (typeof value !== 'object' || value === null) {
      continue;
    }

    const parts = partsOf(schemas, registry, 'perhaps');
    if (Array.isArray(value)) {
      const itemSchemas = parts.flatMap(({ items, prefixItems }) => [items, prefixItems].flat());
      for (const item of value.slice(0, MAX_ITEMS)) {
        waiting.push({ schemas: itemSchemas, value: item });
      }

      continue;
    }

    const tables = parts.map(({ properties }) => properties).filter(isRecord);
    const forAnyKey = parts
      .flatMap((part): unknown[] => [
        part.additionalProperties,
        ...Object.values<unknown>({ ...(part.patternProperties ?? {}) }),
      ])
      .filter(isRecord);
    for (const [key, inner] of Object.entries(value).slice(0, MAX_VALUES)) {
      const declared = tables
        .filter((table) => Object.hasOwn(table, key))
        .map((table) => table[key]);
      if (declared.length > 0) {
        keys.declared++;
      } else if (tables.length > 0 && forAnyKey.length === 0) {
        keys.unknown++;
      }
      if (declared.length > 0 && !COMMON_KEYS.has(key.toLowerCase())) {
        telling.add(key);
      }

      waiting.push({ schemas: declared.length > 0 ? declared : forAnyKey, value: inner });
    }
  }

  const required = partsOf([root], registry, 'always').flatMap((part) => part.required ?? []);
  const isComplete = required.every(
    (key) => isRecord(document) && typeof key === 'string' && Object.hasOwn(document, key),
  );
  return {
    share: keys.declared / Math.max(1, keys.declared + keys.unknown),
    tellingKeys: isComplete ? telling.size : 0,
  };
}
