/** HTTP GET, with limits on time, size and redirects, through a proxy if one is set, and with retries. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { EnvHttpProxyAgent } from 'undici';
import { codeOf, messageOf } from '../../errors.js';
import type { Environment } from '../../files/folders.js';
import { formatSize } from '../../text/quantities.js';
import type { CachedCopy } from './cache.js';
import { Credentials, TOKENS_VARIABLE } from './credentials.js';
import { MAX_SCHEMA_BYTES, displayUrl } from './urls.js';

export interface DownloadOptions {
  readonly env: Environment;
  readonly fetchTimeout?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onDebug?: ((message: string) => void) | undefined;
}

/** `total` is 0 if the server does not say. */
export type OnBytes = (done: number, total: number) => void;

const SECONDS = 10;
const MAX_REDIRECTS = 5;
/** The seconds before each retry, unless the server says. */
const BACKOFF = [0.25, 1];
const MAX_RETRY_AFTER = 30;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PASSING_CODES = /^(ECONNRESET|EPIPE|EAI_AGAIN|UND_ERR_SOCKET)$/;
const UNREACHABLE_CODES =
  /^(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$/;
/** A host that lets this many requests in a row time out without a word is not asked again. */
const MAX_SILENCES = 3;

/** The server answered, but not with the file. */
export class Refused extends Error {
  readonly status: number;
  readonly retryAfter: number | undefined;
  readonly hint: string | undefined;

  constructor({ status, statusText, headers }: Response, host: string) {
    const header = headers.get('retry-after') ?? '';
    const seconds = /^\d+$/.test(header)
      ? Number(header)
      : Math.ceil((Date.parse(header) - Date.now()) / 1000);
    const wait = seconds > MAX_RETRY_AFTER ? `, and asks for a pause of ${String(seconds)} s` : '';
    super(`the server answered ${String(status)} ${statusText}`.trim() + wait);
    this.status = status;
    this.retryAfter = Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
    this.hint = [401, 403].includes(status)
      ? `if it needs a token, set ${TOKENS_VARIABLE}=${host}=TOKEN`
      : undefined;
  }
}

async function bodyOf(response: Response, onBytes: OnBytes): Promise<Buffer> {
  // The length of a compressed body is not that of what arrives here.
  const total = response.headers.has('content-encoding')
    ? 0
    : Number(response.headers.get('content-length'));
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    bytes += chunk.length;
    if (bytes > MAX_SCHEMA_BYTES)
      throw new Error(`the response is larger than the limit of ${formatSize(MAX_SCHEMA_BYTES)}`);
    chunks.push(chunk);
    onBytes(bytes, total);
  }
  return Buffer.concat(chunks);
}

/** `fetch` wraps what went wrong. */
function causeOf(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof Error ? causeOf(error.cause) : error;
}

/** Undefined if another try would be of no use. */
function pauseAfter(error: unknown, backoff: number): number | undefined {
  if (!(error instanceof Refused))
    return PASSING_CODES.test(codeOf(error) ?? '') ? backoff : undefined;
  const seconds = error.retryAfter ?? backoff;
  return PASSING_STATUSES.includes(error.status) && seconds <= MAX_RETRY_AFTER
    ? seconds
    : undefined;
}

export class Downloader {
  readonly #credentials: Credentials;
  /** By host. */
  readonly #unreachable = new Map<string, Error>();
  readonly #silences = new Map<string, number>();
  #proxy: EnvHttpProxyAgent | undefined;

  constructor(private readonly options: DownloadOptions) {
    this.#credentials = new Credentials(options.env);
  }

  /** Undefined if the copy that has `etag` is still current. */
  async get(
    url: string,
    etag: string | undefined,
    onBytes: OnBytes,
  ): Promise<CachedCopy | undefined> {
    const { signal, onDebug } = this.options;
    for (let attempt = 0; ; attempt++) {
      try {
        onDebug?.(`fetching ${displayUrl(url)}`);
        return await this.#attempt(url, etag, attempt === BACKOFF.length, onBytes);
      } catch (error) {
        const backoff = BACKOFF[attempt];
        const pause =
          backoff && !this.#unreachable.has(new URL(url).host)
            ? pauseAfter(error, backoff)
            : undefined;
        if (pause === undefined) throw error;
        await sleep(pause * 1000, undefined, { signal });
      }
    }
  }

  async close(): Promise<void> {
    await this.#proxy?.destroy();
  }

  async #attempt(
    start: string,
    etag: string | undefined,
    isLast: boolean,
    onBytes: OnBytes,
  ): Promise<CachedCopy | undefined> {
    const { fetchTimeout = SECONDS, signal } = this.options;
    const timeout = AbortSignal.timeout(Math.ceil(fetchTimeout * 1000));
    const stop = signal ? AbortSignal.any([signal, timeout]) : timeout;
    let url = new URL(start);
    try {
      for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
        const response = await this.#request(url, etag, stop);
        if (response.status === 200)
          return {
            url: url.href,
            etag: response.headers.get('etag') ?? undefined,
            bytes: await bodyOf(response, onBytes),
          };
        await response.body?.cancel();
        if (response.status === 304 && etag) return undefined;
        const location = response.headers.get('location');
        if (![301, 302, 303, 307, 308].includes(response.status) || location === null)
          throw new Refused(response, url.host);
        const next = new URL(location, url);
        if (next.protocol !== 'https:' && next.protocol !== url.protocol)
          throw new Error(`it redirects to an insecure address, ${next.href}`);
        url = next;
      }
      throw new Error(`it redirects more than the limit of ${String(MAX_REDIRECTS)} times`);
    } catch (error) {
      const cause = causeOf(error);
      const code = codeOf(cause) ?? '';
      const reason = timeout.aborted
        ? `no complete answer within ${String(fetchTimeout)} s (--fetch-timeout)`
        : messageOf(cause) || code;
      const failure = cause instanceof Refused ? cause : Object.assign(new Error(reason), { code });
      const isGone = UNREACHABLE_CODES.test(code) && (isLast || !PASSING_CODES.test(code));
      if (isGone || (timeout.aborted && (this.#silences.get(url.host) ?? 0) >= MAX_SILENCES))
        this.#unreachable.set(url.host, failure);
      throw failure;
    }
  }

  async #request(url: URL, etag: string | undefined, signal: AbortSignal): Promise<Response> {
    const known = this.#unreachable.get(url.host);
    if (known) throw known;
    const authorization = this.#credentials.headerFor(url);
    const headers = {
      accept: 'application/schema+json, application/json, */*',
      ...(etag && { 'if-none-match': etag }),
      ...(authorization && { authorization }),
    };
    this.#silences.set(url.host, (this.#silences.get(url.host) ?? 0) + 1);
    const response = await this.#fetch(url, { headers, redirect: 'manual', signal });
    this.#silences.delete(url.host);
    return response;
  }

  /** The `fetch` of Node.js 20 does not read the proxy variables. */
  async #fetch(
    url: URL,
    init: { headers: Record<string, string>; redirect: 'manual'; signal: AbortSignal },
  ): Promise<Response> {
    const { env } = this.options;
    const variable = (name: string): string => env[name] || env[name.toUpperCase()] || '';
    // As in curl, a proxy may be given without its scheme.
    const [httpProxy = '', httpsProxy = ''] = ['http_proxy', 'https_proxy'].map((name) =>
      (variable(name) || variable('all_proxy')).replace(/^(?=.)(?!\w+:\/\/)/, 'http://'),
    );
    if (!httpProxy && !httpsProxy) return fetch(url, init);
    if ([httpProxy, httpsProxy].some((proxy) => proxy && !URL.canParse(proxy)))
      throw new Error('HTTP_PROXY, HTTPS_PROXY or ALL_PROXY is not a valid URL');
    const undici = await import('undici');
    // Many proxies allow a tunnel only to port 443, so plain HTTP is sent to them as it is.
    this.#proxy ??= new undici.EnvHttpProxyAgent({
      httpProxy,
      httpsProxy,
      noProxy: variable('no_proxy'),
      proxyTunnel: false,
    });
    return undici.fetch(url, { ...init, dispatcher: this.#proxy });
  }
}
