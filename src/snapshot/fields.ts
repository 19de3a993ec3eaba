/** What the readers of snapshots, summaries and exports all ask of a parsed JSON object. */
import { nameFromBytes } from '../text/names.js';

export type Fields = Readonly<Record<string, unknown>>;

export function isCount(value: unknown): value is number {
  return typeof value === 'number' && value >= 0 && Number.isInteger(value);
}

/** The path to the byte, where `path` could only spell it because it is not UTF-8. */
export function exactPath({ path_base64: exact }: Fields): string | undefined {
  return typeof exact === 'string' ? nameFromBytes(Buffer.from(exact, 'base64')) : undefined;
}
