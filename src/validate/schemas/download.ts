/** One HTTP GET, with limits on time, size and redirects. */
import { codeOf, messageOf } from '../../errors.js';
import { formatSize } from '../../text/quantities.js';

export const MAX_BYTES = 20_000_000;
const MAX_REDIRECTS = 5;

export interface Download {
  /** After redirects. */
  readonly url: string;
  readonly etag: string | undefined;
  readonly body: Buffer;
}

/** The server could not be reached at all, so asking it for more would only cost more time. */
export class Unreachable extends Error {}

async function bodyOf(response: Response): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    if ((bytes += chunk.length) > MAX_BYTES)
      throw new Error(`the response is larger than the limit of ${formatSize(MAX_BYTES)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

async function follow(
  start: string,
  etag: string | undefined,
  signal: AbortSignal,
): Promise<Download | undefined> {
  const headers = {
    accept: 'application/schema+json, application/json, */*',
    ...(etag && { 'if-none-match': etag }),
  };
  for (let [url, redirects] = [new URL(start), 0]; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(url, { headers, redirect: 'manual', signal });
    if (response.status === 200)
      return {
        url: url.href,
        etag: response.headers.get('etag') ?? undefined,
        body: await bodyOf(response),
      };
    await response.body?.cancel();
    if (response.status === 304 && etag) return undefined;
    const location = response.headers.get('location');
    if (![301, 302, 303, 307, 308].includes(response.status) || location === null) {
      throw new Error(
        `the server answered ${String(response.status)} ${response.statusText}`.trim(),
      );
    }
    const next = new URL(location, url);
    if (next.protocol !== 'https:' && next.protocol !== url.protocol)
      throw new Error(`it redirects to an insecure address, ${next.href}`);
    url = next;
  }
  throw new Error(`it redirects more than the limit of ${String(MAX_REDIRECTS)} times`);
}

/** Undefined if the copy that has `etag` is still current. */
export async function download(
  url: string,
  etag: string | undefined,
  seconds: number,
  signal?: AbortSignal,
): Promise<Download | undefined> {
  const stop = new AbortController();
  const abort = (): void => {
    stop.abort();
  };
  const timer = setTimeout(abort, seconds * 1000);
  signal?.addEventListener('abort', abort);
  try {
    return await follow(url, etag, stop.signal);
  } catch (error) {
    signal?.throwIfAborted();
    if (stop.signal.aborted)
      throw new Unreachable(`no complete answer within ${String(seconds)} s (--fetch-timeout)`);
    if (!(error instanceof TypeError) || error.cause === undefined) throw error;
    const reason = messageOf(error.cause) || (codeOf(error.cause) ?? error.message);
    throw /^(ENOTFOUND|EAI_AGAIN|ECONNREFUSED|E(HOST|NET)UNREACH)$/.test(codeOf(error.cause) ?? '')
      ? new Unreachable(reason)
      : new Error(reason);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}
