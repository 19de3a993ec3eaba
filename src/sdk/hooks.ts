/** The extension points. Each is an oclif hook, named in a plugin's package.json. */
import type { FlagInput, Hook as OclifHook, Theme } from '@oclif/core/interfaces';
import type { ReportFormat } from '../report/report.js';
import type { Display } from '../text/display.js';
import type { Context, FlagDefault, Host, Rule, SchemaOffer, SourceProvider } from './context.js';
import type { CommandInfo, CommandOutline, MarkupMode } from './command-info.js';
import type { Terminal } from './terminal.js';

export type HelpPage =
  | {
      readonly kind: 'help';
      /** A command, a topic, or the program itself, whose id is empty. */
      readonly command: CommandInfo;
      readonly children: readonly (CommandOutline & { readonly markup: MarkupMode })[];
    }
  | {
      readonly kind: 'usage-error';
      readonly command: CommandInfo;
      /** Both already escaped. */
      readonly message: string;
      readonly hint: string | undefined;
    };

/** For each hook: what it is given, and what it returns. */
export interface Hooks {
  /** Adds formats to `report --format`. */
  'stocktake:formats': { options: object; return: readonly ReportFormat[] };
  /** Adds tree rules to `validate`. */
  'stocktake:rules': { options: object; return: readonly Rule[] };
  /** Adds kinds of source, wherever one is taken. */
  'stocktake:sources': { options: object; return: readonly SourceProvider[] };
  /** Tells `validate` the schema of some files. */
  'stocktake:schemas': { options: object; return: readonly SchemaOffer[] };
  /** Draws a help page. Return nothing to leave it to another plugin, or to stock help. */
  'stocktake:help': {
    options: { readonly page: HelpPage; readonly display: Display; readonly theme: Theme };
    return: string | undefined;
  };
  /** Adds flags to every command. */
  'stocktake:flags': { options: object; return: FlagInput };
  /** Names an environment variable for each flag of a command that should have one. */
  'stocktake:variables': {
    options: { readonly command: CommandInfo };
    return: Readonly<Record<string, string>>;
  };
  /** Supplies values, by flag name. `invocation.values` holds the positionals and global flags. */
  'stocktake:defaults': {
    options: { readonly invocation: Context };
    return: Readonly<Record<string, FlagDefault>> | undefined;
  };
}

export interface HookBasics {
  readonly host: Host;
  readonly terminal: Terminal;
  readonly env: Context['env'];
}

/** Ours, or one of oclif's own. */
export type Hook<Event extends keyof Hooks | OclifEvent> = Event extends keyof Hooks
  ? OwnHook<Event>
  : OclifHook<Event>;

type OclifEvent = 'init' | 'prerun' | 'postrun' | 'finally' | 'command_not_found';

type OwnHook<Event extends keyof Hooks> = (
  this: OclifHook.Context,
  options: Hooks[Event]['options'] & HookBasics,
) => Hooks[Event]['return'] | Promise<Hooks[Event]['return']>;
