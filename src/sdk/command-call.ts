/** What the host hands to a command: its line, already read, and the run that it is part of. */
import type { Command as OclifCommand } from '@oclif/core/command';
import type { Config } from '@oclif/core/config';
import type { Context } from './context.js';

export interface CommandCall {
  /** The words that were read. */
  readonly words: readonly string[];
  readonly config: Config;
  readonly context: Context;
  /** The `Topic` classes above the command, outermost first. */
  readonly topics: readonly OclifCommand.Class[];
  /** Gives every parameter its value, runs `work`, closes what was opened, and prints the JSON. */
  run(work: () => Promise<unknown>): Promise<unknown>;
  /** Valid while `work` runs. */
  values(): Record<'args' | 'flags', Record<string, unknown>>;
}
