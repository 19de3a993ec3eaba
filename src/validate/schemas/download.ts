/** HTTP GET, with limits on time, size and redirects, through a proxy if one is set, and with retries. */
import { STATUS_CODES } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dispatcher } from 'undici';
import { codeOf, messageOf } from '../../errors.js';
import { measureSpareMemory } from '../../files/address-space.js';
import type { Environment } from '../../files/folders.js';
import { formatSize } from '../../text/quantities.js';
import type { CachedCopy } from './cache.js';
import { Credentials, TOKENS_VARIABLE } from './credentials.js';
import { adviseOnProxy, blameProxy, chooseProxy, type Proxy } from './proxy.js';
import { Refused } from './refused.js';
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
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];
const TEMPORARY_STATUSES = [408, 429, 500, 502, 503, 504];
const TEMPORARY_CODES = /^(ECONNRESET|EPIPE|EAI_AGAIN|UND_ERR_SOCKET)$/;
const UNREACHABLE_CODES =
  /^(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$/;
/** A host that lets this many requests in a row time out without a word is not asked again. */
const MAX_SILENCES = 3;
/** What a proxy answers if it cannot reach the server. */
const GATEWAY_STATUSES = [502, 503, 504];

export { Refused };

/** The server answered, but not with the file. */
function explainAnswer(response: Response, host: string, proxy: Proxy | undefined): Refused {
  const { status, headers } = response;
  const header = headers.get('retry-after') ?? '';
  const seconds = /^\d+$/.test(header)
    ? Number(header)
    : Math.ceil((Date.parse(header) - Date.now()) / 1000);
  const retryAfter = Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
  const wait = seconds > MAX_RETRY_AFTER ? `, and asks for a pause of ${String(seconds)} s` : '';
  // Through a proxy, undici gives the word "undefined" as the status text.
  const answered = `answered ${String(status)} ${STATUS_CODES[status] ?? ''}`.trim() + wait;

  if (proxy && GATEWAY_STATUSES.includes(status)) {
    const message = `the proxy ${proxy.name}, or the server behind it, ${answered}`;
    return new Refused(message, { status, retryAfter, hint: adviseOnProxy(proxy) });
  }

  const hint = [401, 403].includes(status)
    ? `if it needs a token, set ${TOKENS_VARIABLE}=${host}=TOKEN`
    : undefined;
  return new Refused(`the server ${answered}`, { status, retryAfter, hint });
}

/** Where the server sends us next. Throws if its answer is no redirect, or an insecure one. */
function requireRedirect(response: Response, url: URL, proxy: Proxy | undefined): URL {
  const location = response.headers.get('location');
  if (!REDIRECT_STATUSES.includes(response.status) || location === null) {
    throw explainAnswer(response, url.host, proxy);
  }

  const next = new URL(location, url);
  if (next.protocol !== 'https:' && next.protocol !== url.protocol) {
    throw new Error(`it redirects to an insecure address, ${next.href}`);
  }
  return next;
}

/** The types of Node.js leave it out. */
declare const WebAssembly: { readonly Memory: new (pages: { initial: number }) => object };

/** Node.js parses HTTP in WebAssembly, which reserves gigabytes, and fails out of our reach without them. */
function requireAddressSpace(): void {
  if (measureSpareMemory('reserved') === Infinity) {
    return;
  }

  try {
    new WebAssembly.Memory({ initial: 1 });
  } catch {
    throw new Refused('Node.js needs more address space to download than "ulimit -v" allows', {
      hint: 'set NODE_OPTIONS=--disable-wasm-trap-handler, or raise that limit',
    });
  }
}

async function readCopy(response: Response, url: URL, onBytes: OnBytes): Promise<CachedCopy> {
  // The length of a compressed body is not that of what arrives here.
  const total = response.headers.has('content-encoding')
    ? 0
    : Number(response.headers.get('content-length'));
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    bytes += chunk.length;
    if (bytes > MAX_SCHEMA_BYTES) {
      throw new Error(`the response is larger than the limit of ${formatSize(MAX_SCHEMA_BYTES)}`);
    }

    chunks.push(chunk);
    onBytes(bytes, total);
  }

  const etag = response.headers.get('etag') ?? undefined;
  return { url: url.href, etag, bytes: Buffer.concat(chunks) };
}

/** `fetch` wraps what went wrong. */
function causeOf(error: unknown): unknown {
  return error instanceof Error && error.cause instanceof Error ? causeOf(error.cause) : error;
}

/** `timedOutAfter` is in seconds, and is given only if the time ran out. */
function explainFailure(error: unknown, timedOutAfter: number | undefined): Error {
  const cause = causeOf(error);
  if (cause instanceof Refused) {
    return cause;
  }

  const code = codeOf(cause) ?? '';
  const reason =
    timedOutAfter === undefined
      ? messageOf(cause) || code
      : `no complete answer within ${String(timedOutAfter)} s (--fetch-timeout)`;
  return Object.assign(new Error(reason), { code });
}

/** A fault that may be temporary counts only on the last attempt. */
function isUnreachable(error: unknown, isLast: boolean): boolean {
  const code = codeOf(causeOf(error)) ?? '';
  return UNREACHABLE_CODES.test(code) && (isLast || !TEMPORARY_CODES.test(code));
}

/** Undefined if another try would be of no use. */
function pauseAfter(error: unknown, backoff: number): number | undefined {
  if (!(error instanceof Refused) || error.status === undefined) {
    return TEMPORARY_CODES.test(codeOf(error) ?? '') ? backoff : undefined;
  }

  const seconds = error.retryAfter ?? backoff;
  return TEMPORARY_STATUSES.includes(error.status) && seconds <= MAX_RETRY_AFTER
    ? seconds
    : undefined;
}

export class Downloader {
  readonly #credentials: Credentials;
  /** By host. */
  readonly #unreachable = new Map<string, Error>();
  readonly #silences = new Map<string, number>();
  /** By the proxy's URL. */
  readonly #agents = new Map<string, Dispatcher>();

  constructor(private readonly options: DownloadOptions) {
    requireAddressSpace();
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
        if (pause === undefined) {
          throw error;
        }

        await sleep(pause * 1000, undefined, { signal });
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#agents.values()].map((agent) => agent.destroy()));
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
        const proxy = chooseProxy(url, this.options.env);
        const response = await this.#request(url, proxy, etag, stop);
        if (response.status === 200) {
          return await readCopy(response, url, onBytes);
        }

        await response.body?.cancel();
        if (response.status === 304 && etag) {
          return undefined;
        }

        url = requireRedirect(response, url, proxy);
      }

      throw new Error(`it redirects more than the limit of ${String(MAX_REDIRECTS)} times`);
    } catch (error) {
      const failure = explainFailure(error, timeout.aborted ? fetchTimeout : undefined);
      const isSilent = timeout.aborted && (this.#silences.get(url.host) ?? 0) >= MAX_SILENCES;
      if (isSilent || isUnreachable(error, isLast)) {
        this.#unreachable.set(url.host, failure);
      }
      throw failure;
    }
  }

  async #request(
    url: URL,
    proxy: Proxy | undefined,
    etag: string | undefined,
    signal: AbortSignal,
  ): Promise<Response> {
    const known = this.#unreachable.get(url.host);
    if (known) {
      throw known;
    }

    const authorization = this.#credentials.headerFor(url);
    const headers = {
      accept: 'application/schema+json, application/json, */*',
      ...(etag && { 'if-none-match': etag }),
      ...(authorization && { authorization }),
    };
    this.#silences.set(url.host, (this.#silences.get(url.host) ?? 0) + 1);
    const response = await this.#fetch(url, proxy, { headers, redirect: 'manual', signal });
    this.#silences.delete(url.host);
    return response;
  }

  async #fetch(
    url: URL,
    proxy: Proxy | undefined,
    init: { headers: Record<string, string>; redirect: 'manual'; signal: AbortSignal },
  ): Promise<Response> {
    if (!proxy) {
      return fetch(url, init);
    }

    const undici = await import('undici');
    const uri = proxy.url.href;
    // Many proxies allow a tunnel only to port 443, so plain HTTP is sent to them as it is.
    const dispatcher =
      this.#agents.get(uri) ??
      (proxy.url.protocol === 'socks5:'
        ? new undici.Socks5ProxyAgent(uri)
        : new undici.ProxyAgent({ uri, proxyTunnel: false }));
    this.#agents.set(uri, dispatcher);

    return undici.fetch(url, { ...init, dispatcher }).catch((error: unknown) => {
      const cause = causeOf(error);
      throw init.signal.aborted ? error : blameProxy(proxy, messageOf(cause), codeOf(cause));
    });
  }
}
