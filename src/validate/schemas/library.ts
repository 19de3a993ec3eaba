/** Decides which schema a document has, and compiles each schema once a run. */
import { dirname, resolve, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Document } from '../../documents/document.js';
import { parseDocument } from '../../documents/read.js';
import { UsageError, isStocktakeError, messageOf } from '../../errors.js';
import { globMatcher } from '../../files/glob-matcher.js';
import { globBase } from '../../files/glob-patterns.js';
import type { GlobTarget, Globs } from '../globs.js';
import type { SchemaCatalog } from './catalog.js';
import type { Checker } from './compile.js';
import {
  NotCached,
  SchemaLoader,
  isRemote,
  type Loaded,
  type SchemaLoaderOptions,
} from './loader.js';

const DEFAULT_CATALOG = 'https://www.schemastore.org/api/json/catalog.json';
/** In place of a schema: check the syntax and no more. */
const NO_SCHEMA = 'none';

export interface SchemaLocation {
  /** A path or a URL. */
  readonly location: string;
  /** The user typed it, so it may be downloaded without `fetch`, and so may what it refers to. */
  readonly trusted?: boolean | undefined;
}

export interface SchemaOptions extends SchemaLoaderOptions {
  /** For every file. */
  readonly schema?: SchemaLocation | undefined;
  readonly schemaFor?: readonly (SchemaLocation & { readonly glob: string })[] | undefined;
  /** Schemas that plugins make for their own files. */
  readonly offers?:
    readonly { readonly files: readonly string[]; load(): object | Promise<object> }[] | undefined;
  readonly catalog?: SchemaLocation | undefined;
  /** Allows the network for every schema, and for the catalog. */
  readonly fetch?: boolean | undefined;
}

export interface SchemaChoice {
  readonly url: string;
  readonly mayFetch: boolean;
  /** The document named it. */
  readonly isOwn?: boolean;
}

export interface FileNames {
  /** Undefined for stdin. */
  readonly target: GlobTarget | undefined;
  /** Undefined for stdin. */
  readonly absolute: string | undefined;
}

function urlOf(location: string, folder: string): string {
  if (/^[a-z][a-z\d+.-]+:/i.test(location) && URL.canParse(location)) return location;
  const [, path = location, fragment = ''] = /^(.*?)(#(?:\/.*)?)$/s.exec(location) ?? [];
  return pathToFileURL(resolve(folder, path)).href + fragment;
}

const OFFERED = 'stocktake://plugin/';
const META_SCHEMA = /^https?:\/\/json-schema\.org\/(draft.*\/)?schema#?$/;

export class SchemaLibrary {
  readonly #loader: SchemaLoader;
  readonly #checkers = new Map<string, Promise<Checker>>();
  readonly #rules: {
    matches: (file: GlobTarget | undefined) => boolean;
    choice: SchemaChoice | undefined;
    beatsOwn: boolean;
  }[];
  #catalog: Promise<SchemaCatalog> | undefined;

  constructor(
    private readonly options: SchemaOptions,
    globs: Globs,
  ) {
    const { schema, schemaFor = [], offers = [] } = options;
    const anyOf = (files: readonly string[]) => {
      const matches = globMatcher(files, globBase('.'));
      return (file: GlobTarget | undefined) =>
        file !== undefined &&
        [file.path, file.fromCwd].some((path) => matches({ path, type: 'file' }));
    };
    // Only a flag can name stdin, and not a document.
    const isPiped = [schema, options.catalog, ...schemaFor].some(
      (named) => named?.location === '-',
    );
    this.#loader = new SchemaLoader(isPiped ? options : { ...options, readStdin: undefined });
    this.#rules = [
      ...(schema ? [{ matches: () => true, choice: this.#named(schema), beatsOwn: true }] : []),
      ...schemaFor.map((rule) => ({
        matches: globs.fileMatcher(rule.glob, 'schema-for'),
        choice: this.#named(rule),
        beatsOwn: true,
      })),
      ...offers.map(({ files }, index) => ({
        matches: anyOf(files),
        choice: { url: OFFERED + String(index), mayFetch: false },
        beatsOwn: false,
      })),
    ];
  }

  /** Throws `NotCached` if only the catalog could tell, and it cannot be had. */
  async choose(
    { target, absolute }: FileNames,
    own: Document['schema'],
  ): Promise<SchemaChoice | undefined> {
    const mayFetch = this.options.fetch ?? false;
    const rule = this.#rules.filter(
      ({ matches, beatsOwn }) => (beatsOwn || !own) && matches(target),
    )[0];
    if (rule) return rule.choice;
    if (own)
      return own.location === NO_SCHEMA
        ? undefined
        : { url: urlOf(own.location, absolute ? dirname(absolute) : '.'), mayFetch, isOwn: true };
    if (absolute === undefined || this.options.catalog?.location === NO_SCHEMA) return undefined;
    const url = (await (this.#catalog ??= this.#loadCatalog()))(absolute.replaceAll(sep, '/'));
    return url === undefined
      ? undefined
      : { url, mayFetch: mayFetch || this.options.catalog?.trusted === true };
  }

  checker({ url, mayFetch }: SchemaChoice): Promise<Checker> {
    const key = `${String(mayFetch)} ${url}`;
    let checker = this.#checkers.get(key);
    if (!checker) this.#checkers.set(key, (checker = this.#compile(url, mayFetch)));
    return checker;
  }

  #named({ location, trusted }: SchemaLocation): SchemaChoice | undefined {
    const mayFetch = this.options.fetch === true || (trusted === true && isRemote(location));
    return location === NO_SCHEMA ? undefined : { url: urlOf(location, '.'), mayFetch };
  }

  async #offered(url: string): Promise<Loaded | undefined> {
    const offer = url.startsWith(OFFERED)
      ? this.options.offers?.[Number(url.slice(OFFERED.length))]
      : undefined;
    return offer && { ...(await parseDocument(JSON.stringify(await offer.load()), 'json')), url };
  }

  async #compile(url: string, mayFetch: boolean): Promise<Checker> {
    if (META_SCHEMA.test(url)) {
      const [{ metaChecker }, { draftOf }] = await Promise.all([
        import('./compile.js'),
        import('./engine.js'),
      ]);
      return metaChecker(draftOf(url) ?? 7);
    }
    const attempt = async (online: boolean): Promise<Checker> => {
      const load = (wanted: string): Promise<Loaded> => this.#loader.load(wanted, online);
      const root = (await this.#offered(url)) ?? (await load(url));
      this.options.onDebug?.(`compiling ${url}`);
      const { check, documents } = await (
        await import('./compile.js')
      ).compileSchema(root, new URL(url).hash, load);
      for (const { keep } of documents) await keep?.();
      return check;
    };
    return this.#preferringFresh(url, mayFetch, attempt);
  }

  #loadCatalog(): Promise<SchemaCatalog> {
    const { url, mayFetch } = this.#named(
      this.options.catalog ?? { location: DEFAULT_CATALOG },
    ) ?? { url: '', mayFetch: false };
    return this.#preferringFresh(url, mayFetch, async (online) => {
      const loaded = await this.#loader.load(url, online);
      const catalog = (await import('./catalog.js')).catalogOf(loaded.value, loaded.url);
      if (!catalog)
        throw new UsageError(`${url} is not a catalog: it has no list of "schemas"`, {
          code: 'bad_catalog',
          hint: 'check --catalog',
        });
      await loaded.keep?.();
      return catalog;
    });
  }

  /** A download that turns out to be of no use gives way to the cached copy, if that is. */
  async #preferringFresh<T>(
    url: string,
    mayFetch: boolean,
    attempt: (online: boolean) => Promise<T>,
  ): Promise<T> {
    try {
      return await attempt(mayFetch);
    } catch (error) {
      if (
        !mayFetch ||
        error instanceof NotCached ||
        (isStocktakeError(error) && error.code !== 'bad_catalog')
      )
        throw error;
      const cached = await attempt(false).catch(() => Promise.reject(error as Error));
      this.options.onWarning?.(
        `using the cached copy of ${url}, because the new one is broken: ${messageOf(error)}`,
      );
      return cached;
    }
  }
}
