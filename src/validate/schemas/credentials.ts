/** Who gets which credentials: a URL's password goes to its own origin, and a token to the host that it names. */
import type { Environment } from '../../files/folders.js';

export const TOKENS_VARIABLE = 'STOCKTAKE_FETCH_TOKENS';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export class Credentials {
  /** By host, with the port if it is not the default. */
  readonly #tokens = new Map<string, string>();
  /** By origin, so that what a schema refers to beside itself can be fetched too. */
  readonly #passwords = new Map<string, string>();

  /** The variable holds `HOST=TOKEN` pairs, with commas or spaces between them. */
  constructor(env: Environment) {
    for (const pair of (env[TOKENS_VARIABLE] ?? '').split(/[,\s]+/).filter(Boolean)) {
      const [, host, token] = /^([\w.:[\]-]+)=([!-~]*)$/.exec(pair) ?? [];
      if (host === undefined) {
        throw new Error(`${TOKENS_VARIABLE} is not of the form HOST=TOKEN`);
      }
      if (token) {
        this.#tokens.set(host.toLowerCase().replace(/:443$/, ''), token);
      }
    }
  }

  /** Takes a user name and a password out of `url`, and returns the Authorization header for it. */
  headerFor(url: URL): string | undefined {
    if (url.username || url.password) {
      this.#passwords.set(
        url.origin,
        Buffer.from(`${decoded(url.username)}:${decoded(url.password)}`).toString('base64'),
      );
      url.username = '';
      url.password = '';
    }

    const password = this.#passwords.get(url.origin);
    if (password !== undefined) {
      return `Basic ${password}`;
    }

    // Otherwise a file could name the host with "http:", and have the token sent in the clear.
    const isPrivate = url.protocol === 'https:' || LOOPBACK.test(url.hostname);
    const token = isPrivate ? this.#tokens.get(url.host) : undefined;
    return token && `Bearer ${token}`;
  }
}
