/** A download that failed for a reason of which we can say more than the system does. */

interface Details {
  /** That of the answer, if there was one. */
  readonly status?: number | undefined;
  /** The seconds that the server asks us to wait. */
  readonly retryAfter?: number | undefined;
  /** That of the system's error, if there was one. */
  readonly code?: string | undefined;
  readonly hint?: string | undefined;
}

export class Refused extends Error {
  readonly status: number | undefined;
  readonly retryAfter: number | undefined;
  readonly code: string | undefined;
  readonly hint: string | undefined;

  constructor(message: string, details: Details) {
    super(message);
    this.status = details.status;
    this.retryAfter = details.retryAfter;
    this.code = details.code;
    this.hint = details.hint;
  }
}
