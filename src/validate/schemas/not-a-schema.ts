/** JSON Schema passes over keys that it does not know. So nearly any document is a schema, which accepts everything. */
import { isRecord } from '../../documents/document.js';
import { quote } from '../../text/escape.js';
import { constrains, draftOf } from '../engine/drafts.js';

/** The keywords that say nothing of what is valid. */
const REMARKS = new Set(
  `$schema $id id $anchor $dynamicAnchor $recursiveAnchor $vocabulary $comment title description default examples
  deprecated readOnly writeOnly contentEncoding contentMediaType contentSchema`.split(/\s+/),
);

function adviceFor(document: Readonly<Record<string, unknown>>): string {
  if (document.kind === 'CustomResourceDefinition') {
    return 'to use the schema in this CRD, add "#/spec/versions/0/schema/openAPIV3Schema" to its name';
  }
  const holder = ['$defs', 'definitions'].find((key) => key in document);
  const part = holder ?? ('openapi' in document ? 'components/schemas' : undefined);
  return `if a part of it is the schema, add ${part ? `"#/${part}/NAME"` : '"#/PATH"'} to its name`;
}

/** Undefined for a schema that checks something, or that plainly means to check nothing, such as `{}`. */
export function whyNotASchema(root: unknown): string | undefined {
  if (!isRecord(root) || constrains(root)) {
    return undefined;
  }

  const others = Object.keys(root).filter((key) => !REMARKS.has(key));
  const isOnlyDefinitions = others.some((key) => key === '$defs' || key === 'definitions');
  // One that names its draft is a schema, and may have keywords of an editor's.
  if (others.length === 0 || (draftOf(root.$schema) !== undefined && !isOnlyDefinitions)) {
    return undefined;
  }
  const keys = others.slice(0, 3).map(quote).join(', ');
  return `it has ${keys}, and no keyword that checks anything; ${adviceFor(root)}`;
}
