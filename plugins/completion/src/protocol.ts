/** What `stocktake __complete` prints, and what it asks of the whole program. */
import type { CommandInfo, ParameterInfo } from 'stocktake/sdk';

export interface Candidate {
  readonly value: string;
  readonly description?: string | undefined;
}

export interface Answer {
  readonly candidates: readonly Candidate[];
  /** With `paths`, a shell lists only each candidate's last part. No space follows a final `/`. */
  readonly directive: 'values' | 'paths';
}

export const NOTHING: Answer = { candidates: [], directive: 'values' };

/** What the index keeps of each command: its parameters by number, since most are shared. */
export interface Index {
  readonly fingerprint: string;
  readonly parameters: readonly ParameterInfo[];
  readonly commands: readonly (Pick<CommandInfo, 'id' | 'isTopic' | 'hidden' | 'summary'> & {
    readonly args: readonly number[];
    readonly flags: readonly number[];
  })[];
}

export type Question =
  | { readonly kind: 'index'; readonly fingerprint: string }
  | {
      readonly kind: 'values';
      readonly command: string;
      readonly parameter: string;
      readonly words: readonly string[];
      readonly partial: string;
    };

/** In the cache folder. */
export const INDEX_FILE = 'completion-index.json';

/** The descriptor that answers come back on, so that nothing a plugin prints can mix with them. */
export const ANSWER_DESCRIPTOR = 3;

export function formatAnswer({ candidates, directive }: Answer): string {
  const lines = candidates
    // No shell could be given such a value intact.
    .filter(({ value }) => value !== '' && !/\p{Cc}|\ufffd/u.test(value))
    .map(({ value, description }) =>
      description
        ? `${value}\t${description.replace(/[\p{Cc}\s]+/gu, ' ').trim()}\n`
        : `${value}\n`,
    );
  return `${lines.join('')}:${directive}\n`;
}
