/** The ways in which a schema cannot be used. */
import type { TextPosition } from '../../documents/read.js';
import { StocktakeError } from '../../errors.js';
import { withoutSecrets } from '../../text/secrets.js';

/** It is remote and not in the cache, and the network may not be used. The message is its URL. */
export class NotCached extends Error {}

/** The schema is at fault, not the file that was being checked. */
export class BrokenSchema extends Error {
  constructor(
    message: string,
    readonly url: string,
    /** Where in it, if that is known. */
    readonly at?: TextPosition,
  ) {
    super(message);
  }
}

export function fetchFailed(url: string, reason: string, hint?: string): StocktakeError {
  return new StocktakeError(withoutSecrets(`cannot fetch ${url}: ${reason}`), {
    code: 'fetch_failed',
    hint: hint ?? 'check the address and the network, or name a local copy',
  });
}
