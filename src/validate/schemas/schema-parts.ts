/** What a schema says of one value, gathered from all of its parts. */
import { isRecord } from '../../json.js';
import type { SchemaObject } from '../../json-schema/drafts.js';
import type { Registry } from '../../json-schema/registry.js';

const ALWAYS = ['allOf'];
const PERHAPS = [...ALWAYS, 'anyOf', 'oneOf', 'then', 'else'];

/** `schemas`, and the subschemas that apply to the same value: always, or at least for some values. */
export function partsOf(
  schemas: readonly unknown[],
  registry: Registry,
  when: 'always' | 'perhaps',
): SchemaObject[] {
  const parts = new Set(schemas.filter(isRecord));
  for (const part of parts) {
    const referred = registry
      .linksOf(part)
      .map((link) => ('target' in link ? link.target : undefined));
    const inPlace = (when === 'always' ? ALWAYS : PERHAPS).flatMap((keyword) => part[keyword]);
    for (const inner of [...referred, ...inPlace]) {
      if (isRecord(inner)) {
        parts.add(inner);
      }
    }
  }

  return [...parts];
}

export function declaredKeys(schema: unknown, registry: Registry): string[] {
  return partsOf([schema], registry, 'perhaps').flatMap(({ properties }) =>
    Object.keys(properties ?? {}),
  );
}
