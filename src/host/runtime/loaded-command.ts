/** A command with all that is declared of it. */
import type { Command as OclifCommand } from '@oclif/core/command';
import type { FlagInput } from '@oclif/core/interfaces';
import type { CommandInfo } from '../../sdk/command-info.js';
import type { Host } from '../../sdk/context.js';
import type { Parameter } from './parameter.js';

/** A command's class: a plain oclif one has none of the optional members. */
export type CommandClass = OclifCommand.Class & {
  readonly sdk?: number;
  readonly isTopic?: boolean;
  readonly epilog?: string;
  readonly allowExtraArgs?: boolean;
  readonly pluginFlags?: (host: Host) => Promise<FlagInput>;
};

export interface LoadedCommand {
  readonly info: CommandInfo;
  /** Undefined for the program itself, and for a topic that is only a name. */
  readonly definition: CommandClass | undefined;
  readonly args: readonly Parameter[];
  readonly flags: readonly Parameter[];
  /** The `Topic` classes above it, outermost first. */
  readonly topics: readonly CommandClass[];
}
