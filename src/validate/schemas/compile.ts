/** Compiles a schema, loading what it refers to. */
import { MissingRefError, type AnySchema, type ErrorObject, type ValidateFunction } from 'ajv';
import { isRecord, type KeyPath } from '../../documents/document.js';
import { OutputIsInput, isStocktakeError, messageOf } from '../../errors.js';
import { quote } from '../../text/escape.js';
import { createEngine, draftOf, metaSchemaOf, type Draft, type Engine } from './engine.js';
import { explain, type SchemaFinding } from './explain.js';
import { NotCached, canonical, isRemote, type Loaded } from './loader.js';

/** Says what is wrong with a value. */
export type Checker = (value: unknown) => SchemaFinding[];

/** The schema is at fault, not the file that was being checked. */
export class BrokenSchema extends Error {
  constructor(
    message: string,
    readonly schema: Loaded,
    /** Where in it, if that is known. */
    readonly at: { readonly line: number; readonly column: number } | undefined,
  ) {
    super(message);
  }
}

const MAX_DOCUMENTS = 500;
/** Keywords that show a schema without `$schema` to be of the newest draft. */
const NEWER_KEYWORDS =
  /"(prefixItems|unevaluated(Properties|Items)|dependent(Required|Schemas)|\$dynamicRef|\$anchor)"\s*:/;

function brokenAt(schema: Loaded, message: string, path: KeyPath | undefined): BrokenSchema {
  return new BrokenSchema(
    message,
    schema,
    path && schema.positionOf(schema.placeOf(path).value.start),
  );
}

function pathOfRef(value: unknown, matches: (ref: string) => boolean): KeyPath | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  for (const [key, inner] of Object.entries(value)) {
    const below =
      key === '$ref' && typeof inner === 'string' && matches(inner)
        ? []
        : pathOfRef(inner, matches);
    if (below) return [key, ...below];
  }
  return undefined;
}

function run(validate: ValidateFunction, value: unknown): readonly ErrorObject[] {
  return validate(value) ? [] : (validate.errors ?? []);
}

function checkerOf(engine: Engine, draft: Draft, validate: ValidateFunction): Checker {
  return (value) => {
    engine.assertsFormats = true;
    const errors = run(validate, value);
    if (errors.length === 0) return [];
    // From 2019-09 on a format is only advice, so a value that fails nothing else gets warnings.
    engine.assertsFormats = false;
    const binding = draft >= 2019 ? run(validate, value) : errors;
    if (binding.length > 0) return explain(binding, validate.schema);
    return explain(errors, validate.schema).map((finding) => ({ ...finding, severity: 'warning' }));
  };
}

/** Checks a schema as a document. */
export function metaChecker(draft: Draft, engine = createEngine(draft)): Checker {
  const validate = engine.ajv.getSchema(metaSchemaOf(draft)) as ValidateFunction;
  return (value) => {
    engine.assertsFormats = false;
    return explain(run(validate, value), validate.schema);
  };
}

function schemaIn(loaded: Loaded): AnySchema {
  const { value, problem } = loaded;
  if (value === undefined)
    throw new BrokenSchema(problem?.message ?? 'it is empty', loaded, problem);
  if (typeof value === 'boolean') return value;
  if (!isRecord(value)) throw brokenAt(loaded, 'it must be an object', []);
  // "$async" would make Ajv return a promise, which would pass for success.
  return { ...value, $async: undefined };
}

function idOf(schema: AnySchema, url: string): string {
  const id: unknown = typeof schema === 'object' ? (schema.$id ?? schema.id) : undefined;
  return typeof id === 'string' && URL.canParse(id, url)
    ? new URL(id, url).href.replace(/#.*/s, '')
    : url;
}

/** Where a document says that it lives, and where we found it. They differ for a copy or a mirror. */
interface Home {
  readonly claimed: string;
  readonly loaded: Loaded;
}

async function loadReferred(
  url: string,
  homes: readonly Home[],
  load: (url: string) => Promise<Loaded>,
): Promise<Loaded> {
  // What is referred to beside a schema is looked for beside the copy that we have of it.
  for (const { claimed, loaded } of homes) {
    const folder = canonical(claimed).replace(/[^/]*$/, '');
    if (
      canonical(claimed) === canonical(loaded.url) ||
      !folder ||
      !canonical(url).startsWith(folder)
    )
      continue;
    const beside = await load(
      new URL(`./${canonical(url).slice(folder.length)}`, loaded.url).href,
    ).catch(() => undefined);
    if (beside) return beside;
  }
  const [root] = homes;
  if (root && isRemote(root.loaded.url) && !isRemote(url))
    throw brokenAt(root.loaded, `a remote schema may not refer to ${quote(url)}`, undefined);
  return load(url);
}

export interface Compiled {
  readonly check: Checker;
  /** Every document that went into it. */
  readonly documents: readonly Loaded[];
}

/** `fragment` picks a part of the schema, as in `#/definitions/job`. */
export async function compileSchema(
  root: Loaded,
  fragment: string,
  load: (url: string) => Promise<Loaded>,
): Promise<Compiled> {
  const schema = schemaIn(root);
  const declared = typeof schema === 'object' ? schema.$schema : undefined;
  const draft = draftOf(declared) ?? (NEWER_KEYWORDS.test(root.text) ? 2020 : 7);
  const engine = createEngine(draft);
  const { ajv } = engine;
  const homes: Home[] = [];
  const asked = new Set<string>();

  const add = (loaded: Loaded, url: string): string => {
    const document = schemaIn(loaded);
    const claimed = idOf(document, loaded.url);
    const id = draft === 4 ? 'id' : '$id';
    homes.push({ claimed, loaded });
    // A schema that is known under its own id already needs only a second name.
    if (!ajv.schemas[claimed])
      ajv.addSchema(
        typeof document === 'object' ? { ...document, [id]: claimed } : document,
        claimed,
      );
    ajv.refs[url] ??= claimed;
    return claimed;
  };
  const checkAgainstDraft = (): void => {
    const [finding] = metaChecker(draft, engine)(schema);
    if (finding) throw brokenAt(root, finding.message, finding.path);
  };

  // Published schemas bend their drafts' rules in harmless ways, and cannot be fixed by our user.
  if (!isRemote(root.url)) checkAgainstDraft();
  for (let id: string | undefined; ;) {
    try {
      id ??= add(root, root.url);
      const validate = ajv.getSchema(id + fragment) as ValidateFunction | undefined;
      if (!validate) throw brokenAt(root, `it has no part called ${quote(fragment)}`, undefined);
      return {
        check: checkerOf(engine, draft, validate),
        documents: homes.map(({ loaded }) => loaded),
      };
    } catch (error) {
      if (error instanceof BrokenSchema) throw error;
      if (!(error instanceof MissingRefError)) {
        checkAgainstDraft();
        throw brokenAt(
          root,
          error instanceof RangeError ? 'its references form a loop' : messageOf(error),
          undefined,
        );
      }
      const { missingSchema: url, missingRef } = error;
      const dangling = (why: string): BrokenSchema => {
        const path = pathOfRef(
          schema,
          (ref) => ref !== '#' && missingRef.endsWith(ref.replace(/^(\.\.?\/)+/, '')),
        );
        return brokenAt(
          root,
          `its $ref to ${quote(missingRef.replace(id ?? '', ''))} ${why}`,
          path,
        );
      };
      if (asked.has(url) || ajv.refs[url] || ajv.schemas[url] || !URL.canParse(url))
        throw dangling('leads nowhere');
      asked.add(url);
      if (asked.size > MAX_DOCUMENTS)
        throw dangling(`is past the limit of ${String(MAX_DOCUMENTS)} documents`);
      // The meta-schema of another draft is as good as no constraint, and is not worth a download.
      if (/^https?:\/\/json-schema\.org\/draft/.test(url)) ajv.addSchema({}, url);
      else {
        const referred = await loadReferred(url, homes, load).catch((cause: unknown) => {
          if (cause instanceof OutputIsInput) throw cause;
          const isLocal = isStocktakeError(cause)
            ? cause.code !== 'fetch_failed'
            : cause instanceof NotCached && !isRemote(url);
          throw isLocal ? dangling('leads to no file that can be read') : cause;
        });
        add(referred, url);
      }
    }
  }
}
