/** JSON Schema passes over keys that it does not know. So nearly any document is a schema, which accepts everything. */
import { isRecord } from '../../json.js';
import { quote } from '../../text/escape.js';
import { DEFINITIONS, constrains, draftOf } from '../../json-schema/drafts.js';

/** The keywords that say nothing of what is valid. */
const REMARKS = new Set(
  `$schema $id id $anchor $dynamicAnchor $recursiveAnchor $vocabulary $comment title description default examples
  deprecated readOnly writeOnly contentEncoding contentMediaType contentSchema`.split(/\s+/),
);

function adviceFor(document: Readonly<Record<string, unknown>>): string {
  if (document.kind === 'CustomResourceDefinition') {
    return 'to use the schema in this CRD, add "#/spec/versions/0/schema/openAPIV3Schema" to its name';
  }

  const holder = [...DEFINITIONS].find((key) => key in document);
  const part = holder ?? ('openapi' in document ? 'components/schemas' : undefined);
  return `if a part of it is the schema, add ${part ? `"#/${part}/NAME"` : '"#/PATH"'} to its name`;
}

/** Other documents have keys of these names too: a Kubernetes list, a package.json. */
function isCommonWord(key: string, value: unknown): boolean {
  return key === 'dependencies' || key === 'format' || (key === 'items' && Array.isArray(value));
}

/** Undefined for a schema that checks something, or that plainly means to check nothing, such as `{}`. */
export function whyNotASchema(root: unknown): string | undefined {
  if (!isRecord(root)) {
    return undefined;
  }

  const keys = Object.keys(root).filter((key) => !REMARKS.has(key) && !key.startsWith('x-'));
  const [keywords, others] = [keys.filter(constrains), keys.filter((key) => !constrains(key))];
  if (others.length === 0 || keywords.some((key) => !isCommonWord(key, root[key]))) {
    return undefined;
  }

  // One that has definitions, or names its draft, is a schema. It checks nothing only if it has definitions alone.
  const hasDefinitions = others.some((key) => DEFINITIONS.has(key));
  if (hasDefinitions ? keywords.length > 0 : draftOf(root.$schema) !== undefined) {
    return undefined;
  }

  const named = others.slice(0, 3).map(quote).join(', ');
  return `it has ${named}, and no keyword that checks anything; ${adviceFor(root)}`;
}
