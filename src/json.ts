/** Plain data, as JSON has it. */

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;

/** A key whose value is undefined is left out. */
export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
