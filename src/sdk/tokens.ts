/** A command line as the parser reads it, for a shortcut that must read one in the same way. */
import type { ParameterInfo } from './command-info.js';

export type FlagShape = Pick<
  ParameterInfo,
  'name' | 'kind' | 'char' | 'aliases' | 'negation' | 'multiple'
>;

export type Token<F extends FlagShape = ParameterInfo> = {
  /** The position of its first word, and the position after its last. */
  readonly start: number;
  readonly end: number;
} & (
  | { readonly type: 'positional' | 'unknown' | 'separator'; readonly text: string }
  | {
      readonly type: 'flag';
      readonly flag: F;
      /** As typed: `-j`, `--no-color`. */
      readonly text: string;
      readonly negated: boolean;
      /** Undefined for a switch, and for a flag whose value is missing. */
      readonly value: string | undefined;
    }
);

export interface Route {
  /** The deepest command or topic named. Empty if none is. */
  readonly id: string;
  /** The line without the words of `id`. */
  readonly words: readonly string[];
}
