/** Loads the catalog and compiles each schema, once a run. The main process does the reading. */
import { isRecord } from '../../json.js';
import { StocktakeError, UsageError, isStocktakeError, messageOf } from '../../errors.js';
import type { Parent } from '../isolation/serve.js';
import { canonical, withoutFragment } from '../../json-schema/registry.js';
import type { SchemaCatalog } from '../schemas/catalog.js';
import type { CompiledSchema } from '../schemas/compile.js';
import { parseLoaded, type Loaded } from '../schemas/loaded.js';
import type { QuickCheck } from '../schemas/quick-check.js';
import { BrokenSchema, NotCached, fetchFailed } from '../schemas/schema-errors.js';
import { displayUrl, isRemote } from '../schemas/urls.js';
import {
  isAskedFor,
  type Call,
  type CheckerInit,
  type ReadReply,
  type SchemaChoice,
  type Stage,
} from './protocol.js';

function remembered<T>(memory: Map<string, T>, key: string, make: () => T): T {
  const value = memory.get(key) ?? make();
  memory.set(key, value);
  return value;
}

function isStrict(choice: SchemaChoice): boolean {
  return isAskedFor(choice) || (choice.source === 'file' && !isRemote(choice.url));
}

function keyOf(choice: SchemaChoice): string {
  return [choice.mayFetch, isStrict(choice), choice.url].join(' ');
}

export class SchemaLibrary {
  readonly #quick = new Map<string, Promise<QuickCheck>>();
  readonly #loaded = new Map<string, Promise<Loaded>>();
  readonly #compiled = new Map<string, Promise<CompiledSchema>>();
  /** By a schema's URL: that, and those of the documents that it has led to. */
  readonly #inputs = new Map<string, Set<string>>();
  #catalog: Promise<SchemaCatalog> | undefined;
  /** The schema or the catalog that documents are being read for. */
  #loading = '';

  constructor(
    readonly options: CheckerInit,
    private readonly parent: Parent<Stage, Call>,
  ) {}

  compile(choice: SchemaChoice): Promise<CompiledSchema> {
    const { url, mayFetch } = choice;
    return remembered(this.#compiled, keyOf(choice), () =>
      this.#preferringFresh(url, mayFetch, async (online) => {
        await this.parent.call({ method: 'debug', message: `compiling ${displayUrl(url)}` });
        const { compileSchema } = await import('../schemas/compile.js');
        return compileSchema(url, this.#loaderFor(url, online), isStrict(choice));
      }),
    );
  }

  /**
   * A quick check that loads only the parts of the schema that `value` reaches. False is no verdict: `compile`
   * gives that. It is not tried on the user's own schema, whose every fault is to be reported, nor on one that
   * may be fetched, which is loaded whole so that the cache will serve other files too.
   */
  async surelyPasses(
    choice: SchemaChoice,
    value: unknown,
    beforeMatching: () => Promise<void>,
  ): Promise<boolean> {
    const { url, mayFetch } = choice;
    if (mayFetch || isStrict(choice) || this.#compiled.has(keyOf(choice))) {
      return false;
    }

    const attempt = async (): Promise<boolean> => {
      const check = await remembered(this.#quick, url, async () =>
        (await import('../schemas/quick-check.js')).quickCheck(url, this.#loaderFor(url, false)),
      );
      return check(value, beforeMatching);
    };

    return this.#preferringFresh(url, false, attempt).catch(() => false);
  }

  loadCatalog(url: string, mayFetch: boolean): Promise<SchemaCatalog> {
    return (this.#catalog ??= this.#preferringFresh(url, mayFetch, async (online) => {
      const loaded = await this.#load(url, online);
      const catalog = (await import('../schemas/catalog.js')).catalogOf(loaded.value, loaded.url);
      if (!catalog) {
        throw new UsageError(`${displayUrl(url)} is not a catalog: it has no list of "schemas"`, {
          code: 'bad_catalog',
          hint: 'check --catalog',
        });
      }

      await loaded.keep?.();
      return catalog;
    }));
  }

  inputsOf(url: string): Set<string> {
    return remembered(this.#inputs, url, () => new Set([withoutFragment(url)]));
  }

  async warn(message: string): Promise<void> {
    await this.parent.call({ method: 'warn', message });
  }

  #loaderFor(schema: string, mayFetch: boolean): (url: string) => Promise<Loaded> {
    return (url) => {
      this.inputsOf(schema).add(withoutFragment(url));
      return this.#load(url, mayFetch);
    };
  }

  #load(url: string, mayFetch: boolean): Promise<Loaded> {
    const online = mayFetch && isRemote(url);
    return remembered(this.#loaded, `${String(online)} ${canonical(url)}`, () =>
      this.#read(withoutFragment(url), online),
    );
  }

  async #read(url: string, mayFetch: boolean): Promise<Loaded> {
    const reply = (await this.parent.call({ method: 'read', url, mayFetch })) as ReadReply;
    if (reply.kind === 'not-cached') {
      throw new NotCached(url);
    }
    if (reply.kind === 'failed') {
      throw new StocktakeError(reply.error.message, reply.error);
    }

    await this.parent.announce({ loading: this.#loading });
    const loaded = await parseLoaded(reply.bytes, reply.url);
    if (!reply.isFresh) {
      return loaded;
    }
    if (isRecord(loaded.value) || typeof loaded.value === 'boolean') {
      return {
        ...loaded,
        keep: async () => void (await this.parent.call({ method: 'keep', url })),
      };
    }

    const reason = 'the response is not a JSON object';
    const cached = await this.#load(url, false).catch(() =>
      Promise.reject(fetchFailed(url, reason)),
    );
    await this.warn(`using the cached copy of ${displayUrl(url)}: ${reason}`);
    return cached;
  }

  /** Tries a fresh download first. If that proves broken and the cached copy works, it uses that, with a warning. */
  async #preferringFresh<T>(
    url: string,
    mayFetch: boolean,
    attempt: (online: boolean) => Promise<T>,
  ): Promise<T> {
    if (this.options.tooCostly.includes(url)) {
      throw new BrokenSchema('reading it takes more than the limits on time and memory allow', url);
    }

    this.#loading = url;
    try {
      return await attempt(mayFetch);
    } catch (error) {
      if (error instanceof RangeError) {
        throw new BrokenSchema('it nests too deeply', url);
      }

      const couldNotRead =
        error instanceof NotCached || (isStocktakeError(error) && error.code !== 'bad_catalog');
      if (!mayFetch || couldNotRead) {
        throw error;
      }

      const cached = await attempt(false).catch(() => Promise.reject(error as Error));
      await this.warn(
        `using the cached copy of ${displayUrl(url)}, because the new one is broken: ${messageOf(error)}`,
      );
      return cached;
    }
  }
}
