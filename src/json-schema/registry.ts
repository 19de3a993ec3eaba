/** The documents that make up one schema: what each part is called, and where its references lead. */
import { isRecord } from '../json.js';
import { draftOf, subschemasOf, type Draft, type SchemaObject } from './drafts.js';

export interface Dialect {
  readonly draft: Draft;
  /** False if its meta-schema leaves out the validation vocabulary. */
  readonly asserts: boolean;
  /** The schema names no draft, so nothing says that keywords beside a `$ref` are to be ignored. */
  readonly isGuessed?: boolean | undefined;
}

/** A document, or a part of one that has an `$id` of its own. */
export interface Resource extends Dialect {
  readonly uri: string;
  readonly root: unknown;
  /** The resource that it is embedded in. */
  readonly outer: Resource | undefined;
  readonly anchors: Map<string, SchemaObject>;
  /** `$recursiveAnchor` is the one with the empty name. */
  readonly dynamicAnchors: Map<string, SchemaObject>;
}

export type Link =
  | { readonly target: unknown; readonly dynamicAnchor?: string | undefined }
  | { readonly error: Error };

export function withoutFragment(uri: string): string {
  return uri.replace(/#.*/s, '');
}

/** SchemaStore serves every schema from two hosts, and its schemas mix them. */
export function canonical(uri: string): string {
  return withoutFragment(uri).replace(
    /^https?:\/\/(json|www)\.schemastore\.org\//,
    'https://www.schemastore.org/',
  );
}

export function resolveUri(reference: string, base: string): string | undefined {
  if (reference.startsWith('#') || reference === '') {
    return base + reference;
  }
  return URL.canParse(reference, base) ? new URL(reference, base).href : undefined;
}

function decoded(fragment: string): string {
  try {
    return decodeURIComponent(fragment);
  } catch {
    return fragment;
  }
}

function idOf(schema: SchemaObject, draft: Draft): string | undefined {
  const id = draft === 4 ? (schema.id ?? schema.$id) : schema.$id;
  return typeof id === 'string' ? id : undefined;
}

/** Only a subschema that has an id may name a draft of its own. */
function declaredDraft(schema: SchemaObject): Draft | undefined {
  return '$id' in schema || 'id' in schema ? draftOf(schema.$schema) : undefined;
}

/** Up to draft 7 a "$ref" hides an "$id" too, but beside definitions that cannot be what is meant. */
function isIdHidden(schema: SchemaObject, draft: Draft): boolean {
  return draft <= 7 && '$ref' in schema && !('$defs' in schema || 'definitions' in schema);
}

/** Records the names by which a reference may reach `schema`. The fragment of its `id` is one. */
function addAnchors(resource: Resource, schema: SchemaObject, id: string | undefined): void {
  for (const anchor of [id?.split('#')[1], schema.$anchor, schema.$dynamicAnchor]) {
    if (typeof anchor === 'string' && !resource.anchors.has(anchor)) {
      resource.anchors.set(anchor, schema);
    }
  }

  if (typeof schema.$dynamicAnchor === 'string') {
    resource.dynamicAnchors.set(schema.$dynamicAnchor, schema);
  }
  if (schema.$recursiveAnchor === true && schema === resource.root) {
    resource.dynamicAnchors.set('', schema);
  }
}

export class Registry {
  readonly #byUri = new Map<string, Resource>();
  readonly #resources = new Map<SchemaObject, Resource>();
  readonly #links = new Map<SchemaObject, readonly Link[]>();

  resourceAt(uri: string): Resource | undefined {
    return this.#byUri.get(canonical(uri));
  }

  resourceOf(schema: SchemaObject): Resource {
    const resource = this.#resources.get(schema);
    if (!resource) {
      throw new TypeError('a subschema was used before its document was added');
    }
    return resource;
  }

  linksOf(schema: SchemaObject): readonly Link[] {
    return this.#links.get(schema) ?? [];
  }

  setLinks(schema: SchemaObject, links: readonly Link[]): void {
    this.#links.set(schema, links);
  }

  /** `url` is where it was found, and `names` are other URLs that led to it. */
  addDocument(root: unknown, url: string, dialect: Dialect, ...names: string[]): Resource {
    const id = isRecord(root) ? (idOf(root, dialect.draft) ?? idOf(root, 4)) : undefined;
    const resource = this.#create(root, resolveUri(id ?? '', url) ?? url, dialect, undefined);
    for (const name of [url, ...names]) {
      if (!this.resourceAt(name)) {
        this.#byUri.set(canonical(name), resource);
      }
    }

    if (isRecord(root)) {
      this.#index(root, resource);
    }
    return resource;
  }

  /** What a JSON Pointer or an anchor stands for. Undefined if there is no such thing. */
  find(resource: Resource, fragment: string): unknown {
    const name = decoded(fragment);
    const found = /^(\/|$)/.test(name) ? this.#point(resource, name) : resource.anchors.get(name);
    // Generators give subschemas ids that they do not mean as a new base for references.
    return found ?? (resource.outer && this.find(resource.outer, fragment));
  }

  #point(resource: Resource, pointer: string): unknown {
    let holder = resource;
    let value = resource.root;
    for (const step of pointer.split('/').slice(1)) {
      const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
      if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) {
        return pointer === '/' ? resource.root : undefined;
      }

      value = Reflect.get(value, key);
      holder = (isRecord(value) ? this.#resources.get(value) : undefined) ?? holder;
    }

    // It may lie under a keyword that we do not know to hold schemas.
    if (isRecord(value)) {
      this.#index(value, holder);
    }
    return isRecord(value) || typeof value === 'boolean' ? value : undefined;
  }

  #create(
    root: unknown,
    uri: string,
    { draft, asserts, isGuessed }: Dialect,
    outer: Resource | undefined,
  ): Resource {
    const resource: Resource = {
      uri: withoutFragment(uri),
      root,
      outer,
      draft,
      asserts,
      isGuessed,
      anchors: new Map(),
      dynamicAnchors: new Map(),
    };
    if (!this.resourceAt(uri)) {
      this.#byUri.set(canonical(uri), resource);
    }
    return resource;
  }

  #index(schema: SchemaObject, outer: Resource): void {
    if (this.#resources.has(schema)) {
      return;
    }

    const draft = declaredDraft(schema) ?? outer.draft;
    const id = isIdHidden(schema, draft) ? undefined : idOf(schema, draft);
    const uri = id === undefined ? undefined : resolveUri(id, outer.uri);
    const isNew = uri !== undefined && schema !== outer.root && withoutFragment(uri) !== outer.uri;
    const resource = isNew ? this.#create(schema, uri, { ...outer, draft }, outer) : outer;
    this.#resources.set(schema, resource);
    addAnchors(resource, schema, id);

    for (const inner of subschemasOf(schema, true)) {
      this.#index(inner, resource);
    }
  }
}
