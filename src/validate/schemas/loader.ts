/** Gets schemas and catalogs by URL: from the disk, the cache, or the network where that is allowed. */
import { hash } from 'node:crypto';
import { mkdir, readFile, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decode } from '../../documents/decode.js';
import { isRecord } from '../../documents/document.js';
import { formatOf } from '../../documents/formats.js';
import { parseDocument, type ParsedFile } from '../../documents/read.js';
import { StocktakeError, ioError, messageOf } from '../../errors.js';
import { writeFileAtomically } from '../../files/atomic-file.js';
import { quote } from '../../text/escape.js';
import { MAX_BYTES, Unreachable, download } from './download.js';

export interface SchemaLoaderOptions {
  /** Without one, nothing is remembered from run to run. */
  readonly cacheFolder?: string | undefined;
  /** Stands in for the file `-`. */
  readonly readStdin?: (() => Promise<Buffer>) | undefined;
  /** Called with each local file before it is read. What it throws ends the run. */
  readonly onRead?: ((path: string | Buffer) => void) | undefined;
  /** Seconds that one download may take. */
  readonly fetchTimeout?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onWarning?: ((message: string) => void) | undefined;
  readonly onDebug?: ((message: string) => void) | undefined;
}

export interface Loaded extends ParsedFile {
  /** Where it came from in the end, which is what its relative references are resolved against. */
  readonly url: string;
  /** Caches a fresh download. To be called once it has proved usable. */
  readonly keep?: (() => Promise<void>) | undefined;
}

interface Stored {
  readonly url: string;
  readonly etag: string | undefined;
  readonly text: string;
}

const FETCH_TIMEOUT = 10;

/** It is remote and not in the cache, and the network may not be used. */
export class NotCached extends Error {}

export function isRemote(location: string): boolean {
  return /^https?:\/\//i.test(location);
}

/** SchemaStore serves every schema from two hosts, and its schemas mix them. */
export function canonical(url: string): string {
  return url
    .replace(/#.*/s, '')
    .replace(/^https?:\/\/(json|www)\.schemastore\.org\//, 'https://www.schemastore.org/');
}

/** A schema may be written in any format that we read. JSON ones often have comments. */
async function parsed(text: string, url: string): Promise<Loaded> {
  const format = formatOf(new URL(url).pathname) ?? 'json';
  const file = await parseDocument(text, format);
  const lenient =
    file.value === undefined && format === 'json' ? await parseDocument(text, 'jsonc') : file;
  return { ...(lenient.value === undefined ? file : lenient), url };
}

export class SchemaLoader {
  readonly #loaded = new Map<string, Promise<Loaded>>();
  readonly #unreachable = new Map<string, Unreachable>();

  constructor(private readonly options: SchemaLoaderOptions) {}

  /** Each URL is read once a run. */
  load(url: string, mayFetch: boolean): Promise<Loaded> {
    const key = `${String(mayFetch && isRemote(url))} ${canonical(url)}`;
    let loaded = this.#loaded.get(key);
    if (!loaded) {
      const bare = url.replace(/#.*/s, '');
      this.#loaded.set(
        key,
        (loaded = isRemote(url) ? this.#remote(bare, mayFetch) : this.#local(bare)),
      );
    }
    return loaded;
  }

  async #local(url: string): Promise<Loaded> {
    if (!url.startsWith('file:')) throw new NotCached(url);
    const path = fileURLToPath(url);
    const { readStdin } = this.options;
    if (readStdin && path === resolve('-')) return parsed(decode(await readStdin()).text, url);
    this.options.onRead?.(path);
    try {
      const stats = await stat(path);
      // A document names its own schema, and must not be able to make us wait on a pipe or a device.
      const isStream = stats.isFIFO() && /^\/(dev|proc\/self)\/fd\/\d+$/.test(path);
      if (!isStream && (!stats.isFile() || stats.size > MAX_BYTES))
        throw new Error('it is not a file of at most 20 MB');
      return await parsed(decode(await readFile(path)).text, url);
    } catch (error) {
      throw ioError(`read the schema ${quote(path)}`, error);
    }
  }

  async #remote(url: string, mayFetch: boolean): Promise<Loaded> {
    const { fetchTimeout = FETCH_TIMEOUT, signal, onWarning, onDebug } = this.options;
    const stored = await this.#stored(url);
    if (!mayFetch) {
      if (stored) return parsed(stored.text, stored.url);
      throw new NotCached(url);
    }
    const { host } = new URL(url);
    try {
      const known = this.#unreachable.get(host);
      if (known) throw known;
      onDebug?.(`fetching ${url}`);
      const fresh = await download(url, stored?.etag, fetchTimeout, signal);
      const copy = fresh
        ? { url: fresh.url, etag: fresh.etag, text: decode(fresh.body).text }
        : stored;
      const loaded = await parsed(copy?.text ?? '', copy?.url ?? url);
      if (!isRecord(loaded.value) && typeof loaded.value !== 'boolean')
        throw new Error('the response is not a JSON object');
      let kept: Promise<void> | undefined;
      return {
        ...loaded,
        keep: fresh && copy ? () => (kept ??= this.#store(url, copy)) : undefined,
      };
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof Unreachable) this.#unreachable.set(host, error);
      if (!stored) {
        throw new StocktakeError(`cannot fetch ${url}: ${messageOf(error)}`, {
          code: 'fetch_failed',
          hint: 'check the address and the network, or name a local copy',
        });
      }
      onWarning?.(`using the cached copy of ${url}: ${messageOf(error)}`);
      return parsed(stored.text, stored.url);
    }
  }

  #pathOf(url: string): string | undefined {
    const { cacheFolder } = this.options;
    return cacheFolder && join(cacheFolder, 'schemas', `${hash('sha256', canonical(url))}.json`);
  }

  /** A damaged copy is no copy. */
  async #stored(url: string): Promise<Stored | undefined> {
    try {
      const stored = JSON.parse(await readFile(this.#pathOf(url) ?? '', 'utf8')) as Partial<Stored>;
      const { url: final, etag, text } = stored;
      return typeof text === 'string' && final !== undefined && isRemote(final)
        ? { url: final, etag, text }
        : undefined;
    } catch {
      return undefined;
    }
  }

  async #store(url: string, copy: Stored): Promise<void> {
    const path = this.#pathOf(url);
    if (path === undefined) return;
    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFileAtomically(path, JSON.stringify(copy), this.options.signal);
    } catch (error) {
      this.options.onWarning?.(
        `schemas are not being cached: ${messageOf(error).replace(/"[^"]*\.json"/, quote(dirname(path)))}`,
      );
    }
  }
}
