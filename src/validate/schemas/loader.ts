/** Gets schemas and catalogs by URL: from the disk, the cache, or the network where that is allowed. */
import { existsSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { StocktakeError, ioError, messageOf } from '../../errors.js';
import type { Environment } from '../../files/folders.js';
import { readRegularFile } from '../../files/regular-file.js';
import { quote } from '../../text/escape.js';
import { withoutSecrets } from '../../text/secrets.js';
import type { SchemaBytes } from '../checker/protocol.js';
import { canonical } from '../../json-schema/registry.js';
import { SchemaCache, type CacheOptions, type CachedCopy } from './cache.js';
import type { Downloader, OnBytes } from './download.js';
import { NotCached, fetchFailed } from './schema-errors.js';
import { MAX_SCHEMA_BYTES, OFFERED, displayUrl, isRemote, pathOf } from './urls.js';

/** A schema that a plugin makes for its own files. */
interface OfferedSchema {
  readonly files: readonly string[];
  load(): object | Promise<object>;
}

export interface SchemaLoaderOptions extends CacheOptions {
  readonly env: Environment;
  readonly offers?: readonly OfferedSchema[] | undefined;
  /** The URLs that the user typed. Only these may be stdin or a pipe, which could make us wait for ever. */
  readonly typedUrls?: readonly string[] | undefined;
  /** Stands in for the file `-`. */
  readonly readStdin?: (() => Promise<Buffer>) | undefined;
  /** Called with each local file before it is read. What it throws ends the run. */
  readonly onRead?: ((path: string | Buffer) => void) | undefined;
  /** Seconds that one download may take. */
  readonly fetchTimeout?: number | undefined;
  /** Runs each download, and may show its progress. */
  readonly showDownload?:
    (<T>(name: string, download: (onBytes: OnBytes) => Promise<T>) => Promise<T>) | undefined;
  readonly onDebug?: ((message: string) => void) | undefined;
}

/** A reference may leave out the extension, which a web server would supply. */
export const EXTENSIONS = ['', '.json', '.schema.json', '.yaml', '.yml'];

async function readOffer(url: string, offer: OfferedSchema): Promise<SchemaBytes> {
  try {
    return { url, bytes: Buffer.from(JSON.stringify(await offer.load())), isFresh: false };
  } catch (error) {
    throw ioError(`read the schema ${quote(url)}`, error);
  }
}

function fromCache({ url, bytes }: CachedCopy): SchemaBytes {
  return { url, bytes, isFresh: false };
}

export class SchemaLoader {
  readonly #read = new Map<string, Promise<SchemaBytes>>();
  readonly #fresh = new Map<string, CachedCopy>();
  readonly #cache: SchemaCache;
  #downloader: Downloader | undefined;

  constructor(private readonly options: SchemaLoaderOptions) {
    this.#cache = new SchemaCache(options);
  }

  /** Each URL is read once a run. Throws `NotCached`, or a `StocktakeError`. */
  read(url: string, mayFetch: boolean): Promise<SchemaBytes> {
    const key = `${String(mayFetch)} ${canonical(url)}`;
    const bytes =
      this.#read.get(key) ??
      (isRemote(url) ? this.#readRemote(url, mayFetch) : this.#readLocal(url));
    this.#read.set(key, bytes);
    return bytes;
  }

  /** Caches what was downloaded from `url`. */
  async keep(url: string): Promise<void> {
    const copy = this.#fresh.get(canonical(url));
    this.#fresh.delete(canonical(url));
    if (copy) {
      await this.#cache.write(url, copy);
    }
  }

  async close(): Promise<void> {
    await this.#downloader?.close();
  }

  async #readLocal(url: string): Promise<SchemaBytes> {
    const { offers = [] } = this.options;
    const offer = url.startsWith(OFFERED) ? offers[Number(url.slice(OFFERED.length))] : undefined;
    if (offer) {
      return readOffer(url, offer);
    }
    if (!url.startsWith('file:')) {
      throw new NotCached(url);
    }

    const path = pathOf(url);
    if (path === undefined) {
      throw new StocktakeError(
        `cannot read the schema ${quote(url)}: after "file://" an absolute path must follow; write a relative one without it`,
      );
    }

    try {
      return await this.#readFile(url, path);
    } catch (error) {
      throw ioError(`read the schema ${quote(path)}`, error);
    }
  }

  async #readFile(url: string, path: string): Promise<SchemaBytes> {
    const { typedUrls = [], readStdin, onRead } = this.options;
    const isTyped = typedUrls.some((typed) => canonical(typed) === url);
    if (isTyped && readStdin && path === resolve('-')) {
      return { url, bytes: await readStdin(), isFresh: false };
    }

    const isFile = (extension: string): boolean =>
      existsSync(path + extension) && !statSync(path + extension).isDirectory();
    const extension = EXTENSIONS.find(isFile) ?? '';
    onRead?.(path + extension);

    const isPipe = isTyped && !statSync(path + extension).isFile();
    const bytes = isPipe
      ? await readFile(path)
      : readRegularFile(path + extension, MAX_SCHEMA_BYTES);
    return { url: url + extension, bytes, isFresh: false };
  }

  async #readRemote(url: string, mayFetch: boolean): Promise<SchemaBytes> {
    if (!URL.canParse(url)) {
      throw fetchFailed(url, 'it is not a valid URL');
    }

    const cached = this.#cache.read(url);
    if (mayFetch) {
      return this.#download(url, cached);
    }
    if (cached) {
      return fromCache(cached);
    }

    this.#cache.requireSound(url);
    throw new NotCached(url);
  }

  /** Falls back on `cached` if that is still current, or if the download fails. */
  async #download(url: string, cached: CachedCopy | undefined): Promise<SchemaBytes> {
    const { signal, onWarning, showDownload } = this.options;
    const { Downloader, Refused } = await import('./download.js');
    try {
      const downloader = (this.#downloader ??= new Downloader(this.options));
      const download = (onBytes: OnBytes): Promise<CachedCopy | undefined> =>
        downloader.get(url, cached?.etag, onBytes);
      const fresh = await (showDownload?.(displayUrl(url), download) ?? download(() => undefined));
      if (fresh) {
        this.#fresh.set(canonical(url), fresh);
        return { url: fresh.url, bytes: fresh.bytes, isFresh: true };
      }
      if (cached) {
        return fromCache(cached);
      }
      throw new Error('the server sent nothing');
    } catch (error) {
      signal?.throwIfAborted();
      if (!cached) {
        throw fetchFailed(url, messageOf(error), error instanceof Refused ? error.hint : undefined);
      }

      onWarning?.(withoutSecrets(`using the cached copy of ${url}: ${messageOf(error)}`));
      return fromCache(cached);
    }
  }
}
