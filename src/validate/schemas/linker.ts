/** Loads everything that a schema refers to, and resolves each reference that a value could reach. */
import type { KeyPath } from '../../documents/document.js';
import { isRecord } from '../../json.js';
import { isStocktakeError } from '../../errors.js';
import { quote } from '../../text/escape.js';
import {
  META_SCHEMAS,
  draftOf,
  inForce,
  malformedKeyword,
  subschemasOf,
  type SchemaObject,
} from '../../json-schema/drafts.js';
import { metaSchemaAt } from '../../json-schema/meta-schemas.js';
import { isForeign, regExpOf } from '../../json-schema/patterns.js';
import {
  Registry,
  canonical,
  resolveUri,
  withoutFragment,
  type Dialect,
  type Link,
  type Resource,
} from '../../json-schema/registry.js';
import type { Loaded } from './loaded.js';
import { BrokenSchema, NotCached } from './schema-errors.js';
import { displayUrl, isRemote } from './urls.js';

const MAX_DOCUMENTS = 500;
const REFERENCES = ['$ref', '$dynamicRef', '$recursiveRef'];
/** Keywords that show a schema without `$schema` to be of the newest draft. */
const NEWER_KEYWORDS =
  /\b(prefixItems|unevaluated(Properties|Items)|dependent(Required|Schemas)|dynamicRef)["']?\s*[:=]|"\$anchor"\s*:/;
const OF_THE_STANDARD = /^https?:\/\/json-schema\.org\/(draft|schema)/;

export function brokenAt(loaded: Loaded, message: string, path?: KeyPath): BrokenSchema {
  return new BrokenSchema(
    message,
    loaded.url,
    path && loaded.positionOf(loaded.placeOf(path).value.start),
  );
}

/** With `isStrict`, a local file is refused for any problem, even one that the parser read past. */
function requireSchema(loaded: Loaded, isStrict: boolean): SchemaObject | boolean {
  const { value, problem, url } = loaded;
  if (value === undefined || value === null || (problem && isStrict && !isRemote(url))) {
    throw new BrokenSchema(problem?.message ?? 'it is empty', url, problem);
  }
  if (!isRecord(value) && typeof value !== 'boolean') {
    throw brokenAt(loaded, 'it must be an object', []);
  }
  return value;
}

function pathTo(target: unknown, value: unknown, seen = new Set<unknown>()): KeyPath | undefined {
  if (value === target) {
    return [];
  }
  if (typeof value !== 'object' || value === null || seen.has(value)) {
    return undefined;
  }

  seen.add(value);
  for (const [key, inner] of Object.entries(value)) {
    const below = pathTo(target, inner, seen);
    if (below) {
      return [key, ...below];
    }
  }

  return undefined;
}

/** A reference leads to a document that has not been opened. */
export class NotOpened extends Error {
  constructor(readonly open: () => Promise<unknown>) {
    super('a document has not been opened');
  }
}

export class Linker {
  readonly registry = new Registry();
  /** By the resource at its root. The drafts' own schemas are not among them. */
  readonly documents = new Map<Resource, Loaded>();
  /** The user's own schema has keywords beside a `$ref`, where its draft ignores them. */
  hasHiddenKeywords = false;
  readonly #linked = new Set<SchemaObject>();
  /** By the address that a reference gave, which the document need not know as its own. */
  readonly #opened = new Map<string, Resource>();

  /**
   * With `isStrict`, a reference that cannot be resolved is thrown at once. Otherwise it is thrown
   * only for a value that reaches it, since published schemas refer to many others that few files need.
   */
  constructor(
    private readonly load: (url: string) => Promise<Loaded>,
    private readonly isStrict: boolean,
  ) {}

  /** `inherited` is the dialect of the schema that refers to it. */
  async open(url: string, inherited?: Dialect): Promise<Resource> {
    if (OF_THE_STANDARD.test(url)) {
      return this.#openMetaSchema(url);
    }

    const loaded = await this.#loadNearby(withoutFragment(url));
    const value = requireSchema(loaded, this.isStrict);
    const fallback = inherited ?? {
      draft: NEWER_KEYWORDS.test(loaded.text) ? 2020 : 7,
      asserts: true,
      isGuessed: true,
    };
    const dialect = await this.#dialectOf(isRecord(value) ? value.$schema : undefined, fallback);
    // A document that is reached under two names is added once.
    const added = [...this.documents.keys()].find(({ root }) => root === value);
    const resource = added ?? this.registry.addDocument(value, loaded.url, dialect, url);
    this.documents.set(resource, loaded);
    return resource;
  }

  async link(start: unknown): Promise<void> {
    const waiting = [start];
    for (const written of waiting) {
      if (!isRecord(written) || this.#linked.has(written)) {
        continue;
      }

      this.#linked.add(written);
      const resource = this.registry.resourceOf(written);
      const { draft, isGuessed = false } = resource;
      const schema = inForce(written, draft, this.isStrict || isGuessed);
      if (draft <= 7 && !isGuessed && '$ref' in schema && Object.keys(schema).length > 1) {
        this.hasHiddenKeywords = true;
      }

      this.#checkKeywords(written, schema);
      const links: Link[] = [];
      for (const keyword of REFERENCES) {
        if (keyword in schema) {
          links.push(await this.#linkOf(written, keyword));
        }
      }

      if (links.length > 0) {
        this.registry.setLinks(written, links);
      }

      const targets = links.map((link) => ('target' in link ? link.target : undefined));
      for (const next of [targets, resource.dynamicAnchors.values(), subschemasOf(schema, false)]) {
        for (const inner of next) {
          waiting.push(inner);
        }
      }
    }
  }

  /** Links one subschema, and none below it. Throws `NotOpened`, or whatever is wrong. */
  linkAlone(written: SchemaObject): void {
    const { draft, isGuessed = false } = this.registry.resourceOf(written);
    const schema = inForce(written, draft, this.isStrict || isGuessed);
    this.#checkKeywords(written, schema);
    const keywords = REFERENCES.filter((keyword) => keyword in schema);
    if (keywords.length > 0) {
      this.registry.setLinks(
        written,
        keywords.map((keyword) => this.#resolve(written, keyword)),
      );
    }
  }

  /** One that we do not have, such as draft 3's, is not worth a download: draft 7's stands in. */
  #openMetaSchema(url: string): Resource {
    const draft = draftOf(url);
    const schema = metaSchemaAt(draft ? META_SCHEMAS[draft] : url) ?? metaSchemaAt(META_SCHEMAS[7]);
    const dialect = { draft: draftOf(schema?.$schema) ?? 7, asserts: true };
    const known = this.registry.resourceAt(String(schema?.$id ?? schema?.id));
    return known ?? this.registry.addDocument(schema, withoutFragment(url), dialect);
  }

  /** A meta-schema of its own says which draft it builds on, and which vocabularies it keeps. */
  async #dialectOf(declared: unknown, fallback: Dialect): Promise<Dialect> {
    const isCustom =
      typeof declared === 'string' && isRemote(declared) && !OF_THE_STANDARD.test(declared);
    const meta = isCustom ? await this.load(declared).catch(() => undefined) : undefined;
    await meta?.keep?.();
    const { $schema = declared, $vocabulary } = isRecord(meta?.value) ? meta.value : {};
    const asserts =
      !isRecord($vocabulary) || Object.keys($vocabulary).some((uri) => uri.endsWith('/validation'));
    const draft = draftOf($schema);
    return draft
      ? { draft, asserts }
      : { draft: fallback.draft, asserts, isGuessed: fallback.isGuessed };
  }

  /** What is referred to beside a schema is looked for beside the copy that we have of it. */
  async #loadNearby(url: string): Promise<Loaded> {
    for (const [{ uri }, loaded] of this.documents) {
      const folder = canonical(uri).replace(/[^/]*$/, '');
      if (
        canonical(uri) === canonical(loaded.url) ||
        !folder ||
        !canonical(url).startsWith(folder)
      ) {
        continue;
      }

      const copy = resolveUri(`./${canonical(url).slice(folder.length)}`, loaded.url);
      const beside = copy === undefined ? undefined : await this.load(copy).catch(() => undefined);
      if (beside) {
        return beside;
      }
    }

    return this.load(url);
  }

  #documentOf(resource: Resource): Loaded | undefined {
    return resource.outer ? this.#documentOf(resource.outer) : this.documents.get(resource);
  }

  #broken(schema: SchemaObject, keyword: string, message: string): BrokenSchema {
    const resource = this.registry.resourceOf(schema);
    const loaded = this.#documentOf(resource);
    if (!loaded) {
      return new BrokenSchema(message, resource.uri);
    }
    return brokenAt(loaded, message, [...(pathTo(schema, loaded.value) ?? []), keyword]);
  }

  #checkKeywords(written: SchemaObject, schema: SchemaObject): void {
    const malformed = malformedKeyword(schema);
    if (malformed !== undefined) {
      throw this.#broken(
        written,
        malformed,
        `the value of ${quote(malformed)} is of the wrong kind`,
      );
    }
    if (!this.isStrict) {
      return;
    }

    for (const keyword of ['pattern', 'patternProperties']) {
      const value = schema[keyword];
      const patterns = typeof value === 'string' ? [value] : Object.keys(value ?? {});
      const wrong = patterns.find((pattern) => !isForeign(pattern) && !regExpOf(pattern));
      if (wrong !== undefined) {
        throw this.#broken(written, keyword, `${quote(wrong)} is not a regular expression`);
      }
    }
  }

  async #linkOf(schema: SchemaObject, keyword: string): Promise<Link> {
    try {
      try {
        return this.#resolve(schema, keyword);
      } catch (error) {
        if (!(error instanceof NotOpened)) {
          throw error;
        }

        await error.open();
        return this.#resolve(schema, keyword);
      }
    } catch (error) {
      const isExpected =
        error instanceof NotCached || error instanceof BrokenSchema || isStocktakeError(error);
      if (this.isStrict || !isExpected) {
        throw error;
      }
      return { error };
    }
  }

  #resolve(schema: SchemaObject, keyword: string): Link {
    const from = this.registry.resourceOf(schema);
    const reference = String(schema[keyword]);
    const dangling = (why: string): BrokenSchema =>
      this.#broken(schema, keyword, `its ${keyword} to ${quote(reference)} ${why}`);
    const uri = resolveUri(reference, from.uri);
    if (uri === undefined) {
      throw dangling('leads nowhere');
    }

    const address = withoutFragment(uri);
    const resource =
      address === from.uri ? from : (this.registry.resourceAt(uri) ?? this.#opened.get(address));
    if (!resource) {
      if (this.documents.size >= MAX_DOCUMENTS) {
        throw dangling(`is past the limit of ${String(MAX_DOCUMENTS)} documents`);
      }
      if (isRemote(this.#documentOf(from)?.url ?? '') && !isRemote(uri)) {
        throw this.#broken(
          schema,
          keyword,
          `a remote schema may not refer to ${quote(displayUrl(uri))}`,
        );
      }

      const explain = (cause: unknown): never => {
        const isLocal = isStocktakeError(cause)
          ? !['fetch_failed', 'bad_schema_cache'].includes(cause.code)
          : cause instanceof NotCached && !isRemote(uri);
        throw isLocal ? dangling('leads to no file that can be read') : cause;
      };

      throw new NotOpened(async () =>
        this.#opened.set(address, await this.open(uri, from).catch(explain)),
      );
    }

    const fragment = uri.slice(withoutFragment(uri).length + 1);
    const target = this.registry.find(resource, fragment);
    if (target === undefined) {
      throw dangling('leads nowhere');
    }

    const isDynamic = keyword !== '$ref' && resource.dynamicAnchors.get(fragment) === target;
    return { target, dynamicAnchor: isDynamic ? fragment : undefined };
  }
}
