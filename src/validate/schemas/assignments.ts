/** The schemas that flags and plugins choose, which is known before a file is read. */
import { globMatcher } from '../../files/glob-matcher.js';
import { globBase } from '../../files/glob-patterns.js';
import { quote } from '../../text/escape.js';
import type { CheckerInit, FileJob, SchemaChoice } from '../checker/protocol.js';
import type { GlobTarget, Globs } from '../globs.js';
import type { SchemaLoaderOptions } from './loader.js';
import { NO_SCHEMA, OFFERED, isRemote, pathOf, urlOf } from './urls.js';

const DEFAULT_CATALOG = 'https://www.schemastore.org/api/json/catalog.json';

export interface SchemaLocation {
  /** A path or a URL. */
  readonly location: string;
  /** It comes from the user and not from a project. So it may be a pipe, or be downloaded without `fetch`. */
  readonly trusted?: boolean | undefined;
}

export interface SchemaOptions extends Pick<SchemaLoaderOptions, 'offers'> {
  /** For every file. */
  readonly schema?: SchemaLocation | undefined;
  readonly schemaFor?: readonly (SchemaLocation & { readonly glob: string })[] | undefined;
  readonly catalog?: SchemaLocation | undefined;
  /** Allows the network for every schema, and for the catalog. */
  readonly fetch?: boolean | undefined;
  readonly skipRules?: readonly string[] | undefined;
}

interface Assignment {
  readonly matches: (file: GlobTarget) => boolean;
  /** Whether the glob picks the file out by its name, and does not just cover its folder. */
  readonly names?: (file: GlobTarget) => boolean;
  readonly assigned: NonNullable<FileJob['assigned']>;
}

export class Assignments {
  readonly catalog: CheckerInit['catalog'];
  readonly typedUrls: readonly string[];
  /** The schemas and the catalog that are given as files. */
  readonly localPaths: readonly string[];
  readonly #all: readonly Assignment[];

  constructor(
    private readonly options: SchemaOptions,
    globs: Globs,
  ) {
    const {
      schema,
      schemaFor = [],
      offers = [],
      catalog = { location: DEFAULT_CATALOG },
    } = options;
    this.catalog =
      catalog.location === NO_SCHEMA
        ? undefined
        : { ...this.#locate(catalog), isGiven: options.catalog !== undefined };
    this.typedUrls = [schema, catalog, ...schemaFor].flatMap((one) =>
      one?.trusted ? urlOf(one.location, '.') : [],
    );
    this.localPaths = [schema, catalog, ...schemaFor].flatMap((one) =>
      one && one.location !== NO_SCHEMA ? (pathOf(urlOf(one.location, '.')) ?? []) : [],
    );
    this.#all = [
      ...(schema
        ? [{ matches: () => true, assigned: this.#assign(schema, 'schema', '--schema') }]
        : []),
      ...schemaFor.map((rule) => ({
        matches: globs.fileMatcher(rule.glob, { flag: 'schema-for' }),
        names: /[*/]$/.test(rule.glob)
          ? undefined
          : globs.fileMatcher(rule.glob, { contents: false }),
        assigned: this.#assign(rule, 'schema-for', `--schema-for ${quote(rule.glob)}`),
      })),
      ...offers.map(({ files }, index): Assignment => {
        const matches = globMatcher(files, globBase('.'));
        return {
          matches: (file) =>
            [file.path, file.fromCwd].some((path) => matches({ path, type: 'file' })),
          assigned: {
            kind: 'schema',
            url: OFFERED + String(index),
            mayFetch: false,
            source: 'plugin',
            reason: 'a plugin owns the file',
          },
        };
      }),
    ];
  }

  choose(file: GlobTarget): FileJob['assigned'] {
    // Every glob is tried, so that none seems to match nothing.
    const [first] = this.#all.filter(({ matches }) => matches(file));
    return this.#areSkipped
      ? { kind: 'none', reason: 'the rule "schema" is turned off' }
      : first?.assigned;
  }

  /** For a file whose format is not known: whether a schema was meant for it all the same. */
  singlesOut(file: GlobTarget): boolean {
    const first = this.#all.find(({ names }) => names?.(file));
    // It is asked in the usual way too, so that its glob does not seem to match nothing.
    return (
      first !== undefined &&
      this.choose(file) !== undefined &&
      first.assigned.kind === 'schema' &&
      !this.#areSkipped
    );
  }

  get #areSkipped(): boolean {
    return this.options.skipRules?.includes('schema') ?? false;
  }

  #locate({ location, trusted }: SchemaLocation): Pick<SchemaChoice, 'url' | 'mayFetch'> {
    return {
      url: urlOf(location, '.'),
      mayFetch: this.options.fetch === true || (trusted === true && isRemote(location)),
    };
  }

  #assign(
    named: SchemaLocation,
    source: SchemaChoice['source'],
    flag: string,
  ): Assignment['assigned'] {
    if (named.location === NO_SCHEMA) {
      return { kind: 'none', reason: `${flag} gives it no schema` };
    }
    return { kind: 'schema', ...this.#locate(named), source, reason: `${flag} gives it` };
  }
}
