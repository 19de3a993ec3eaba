/**
 * YAML 1.2. Most files are plain and right, and js-yaml reads those ten times faster than the
 * library that knows positions. That one takes over for anything unusual, and words every error.
 */
import { FAILSAFE_SCHEMA, Type, loadAll } from 'js-yaml';
import { schemaComment, withSchemaKey, type Document, type ParseFinding } from './document.js';
import { MODELINE, parseYamlFully } from './yaml-full.js';

/** Anchors, merges, templates, and a second modeline. */
const UNUSUAL = /(^|[\s[{,])&[^\s&]|<<\s*:|(^|[:\-,[]\s|^\s+)\{[{%#]|\$schema=[^]*\$schema=|^%/m;

function scalar(name: string, pattern: RegExp, construct: (text: string) => unknown): Type {
  const resolve = (text: string | null): boolean => pattern.test(text ?? '');
  return new Type(`tag:yaml.org,2002:${name}`, { kind: 'scalar', resolve, construct });
}

/** The core schema to the letter. js-yaml's own differs on such as `0b1` and `-.5`. */
const CORE = FAILSAFE_SCHEMA.extend({
  implicit: [
    scalar('null', /^(~|null|Null|NULL|)$/, () => null),
    scalar('bool', /^(true|True|TRUE|false|False|FALSE)$/, (text) => /^t/i.test(text)),
    scalar('int', /^([-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/, Number),
    scalar(
      'float',
      /^([-+]?((\.\d+|\d+(\.\d*)?)([eE][-+]?\d+)?|\.(inf|Inf|INF))|\.(nan|NaN|NAN))$/,
      (text) => Number(text.replace(/\.inf/i, 'Infinity')),
    ),
  ],
});

function quickValues(text: string): unknown[] | undefined {
  if (UNUSUAL.test(text)) return undefined;
  try {
    const values = loadAll(text, null, { schema: CORE });
    // Telling an empty document from a written null takes positions.
    return values.length > 0 && values.every((value) => value !== null && value !== undefined)
      ? values
      : undefined;
  } catch {
    return undefined;
  }
}

export function parseYaml(source: string): Iterable<Document | ParseFinding> {
  // YAML lets a lone CR end a line, which the full parser does not know.
  const text = source.replace(/\r(?!\n)/g, '\n');
  const values = quickValues(text);
  if (!values) return parseYamlFully(text);
  let full: Document[] | undefined;
  const schema = schemaComment(text, MODELINE);
  return values.map((value, index) =>
    withSchemaKey({
      value,
      schema,
      locate(paths) {
        full ??= parseYamlFully(text, true).filter((item) => 'locate' in item);
        return full[index]?.locate(paths) ?? paths.map(() => ({ value: { start: 0, end: 0 } }));
      },
    }),
  );
}
