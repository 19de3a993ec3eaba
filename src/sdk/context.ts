/** What a command, a parser or a callback knows of the run that it is part of. */
import type { FlagInput } from '@oclif/core/interfaces';
import type { StocktakeError } from '../errors.js';
import type { Environment, Folders } from '../files/folders.js';
import type { ReportFormat } from '../report/report.js';
import type { Capabilities, Inventory } from '../snapshot/entry.js';
import type { RuleCheck, CheckedTree } from '../validate/tree-check.js';
import type { CommandInfo, CommandOutline, ParameterInfo } from './command-info.js';
import type { Terminal } from './terminal.js';

/** Where a value came from. */
export type ValueSource =
  | { readonly kind: 'flag' | 'prompt' | 'default' }
  | { readonly kind: 'environment'; readonly variable: string }
  | {
      readonly kind: 'file';
      readonly file: string;
      readonly line?: number | undefined;
      readonly column?: number | undefined;
      /** The file came with a repository, so it must not be allowed to do harm. */
      readonly project?: boolean | undefined;
    };

/** A value for a flag that the command line left out, as it would have been typed. */
export interface FlagDefault {
  readonly texts: readonly string[];
  readonly source: ValueSource;
}

export type Completion = string | { readonly value: string; readonly description?: string };

export interface PluginInfo {
  /** The package's name. */
  readonly name: string;
  /** What a shipped plugin is called on the command line; for any other, `name`. */
  readonly alias: string;
  readonly version: string;
  readonly origin: 'core' | 'shipped' | 'installed' | 'linked';
  readonly state: 'enabled' | 'disabled' | 'replaced' | 'incompatible' | 'failed';
  /** Why it is not running. */
  readonly reason?: string | undefined;
  readonly root: string;
  readonly commands: readonly string[];
  readonly hooks: readonly string[];
}

export interface HookFailure {
  /** The package's name. */
  readonly plugin: string;
  readonly event: string;
  readonly message: string;
}

/** The running program. */
export interface Host {
  readonly version: string;
  readonly folders: Folders;
  readonly plugins: readonly PluginInfo[];
  /** Every command and topic, without loading any of them. */
  outlines(): readonly CommandOutline[];
  /** Every command and topic, and first the program itself, whose flags are the global ones. */
  commands(): Promise<readonly CommandInfo[]>;
  /** The formats of `report`: those of every plugin, or of the one with this package name. */
  formats(plugin?: string): Promise<readonly ReportFormat[]>;
  /** The tree rules of `validate`: those of every plugin, or of the one with this package name. */
  rules(plugin?: string): Promise<readonly Rule[]>;
  /** The kinds of source: those of every plugin, or of the one with this package name. */
  sources(plugin?: string): Promise<readonly SourceProvider[]>;
  /** The schemas that plugins have for their own files. */
  schemas(): Promise<readonly SchemaOffer[]>;
  /** The `stocktake:` hooks that have failed so far, so that what they would add is missing. */
  hookFailures(): readonly HookFailure[];
  /** What the environment gives a flag, if anything. */
  fromEnvironment(flag: ParameterInfo): FlagDefault | undefined;
  /** Puts `texts` through a flag's parser and callback. Throws what a typed value would. */
  check(
    command: string,
    flag: string,
    texts: readonly string[],
    source: ValueSource,
  ): Promise<void>;
  /** Calls a parameter's completion callback. `words` is the line so far, without the command. */
  complete(
    command: string,
    parameter: string,
    words: readonly string[],
    partial: string,
  ): Promise<readonly Completion[]>;
}

export interface Context<State extends object = Record<string, unknown>> {
  /** The command being invoked. */
  readonly command: CommandInfo;
  readonly host: Host;
  readonly terminal: Terminal;
  /** Aborted by Ctrl+C, and when the reader of the output goes away. */
  readonly signal: AbortSignal;
  readonly cwd: string;
  readonly env: Environment;
  /** The line is being read for completion: it may be unfinished, and nothing may have effects. */
  readonly resilient: boolean;
  /** What the topics above the command have set up. */
  readonly state: State;
  /** For a command with `allowExtraArgs`: the words that it does not declare, in order. */
  readonly extraArgs: readonly string[];
  /** The values parsed so far, by name. */
  readonly values: Readonly<Record<string, unknown>>;
  source(name: string): ValueSource | undefined;
  /** Each text that the command line gives a flag, in order, also where the flag's value is only the last. */
  typed(name: string): readonly string[];
  /** Prints an error and sets its exit code, but lets the command go on. `validate` counts it in its verdict. */
  reportError(error: StocktakeError): void;
  /** Those that have been reported so. */
  readonly errors: readonly StocktakeError[];
  /** Runs `action` when the command ends. The last to be added runs first. */
  onClose(action: (succeeded: boolean) => void | Promise<void>): void;
  /** Ends with this code, though the result is delivered. Of several, the highest wins. */
  setExitCode(code: number): void;
  /** Ends the run now, without a message. With 0, which is the default, it counts as a success. */
  exit(code?: number): never;
}

export interface ParseContext extends Context {
  /** Where the text being parsed came from. */
  readonly from: ValueSource;
  /** Expands `~`, and places a relative path from a config file beside that file. */
  locate(path: string): string;
}

export interface RuleContext<Flags> extends CheckedTree {
  /** The values of the rule's own flags. */
  readonly flags: Flags;
  readonly invocation: Context;
}

/** A tree rule, as a plugin declares it. */
export interface Rule<Flags extends object = Record<string, unknown>> {
  /** What findings and `--skip-rule` call it. */
  readonly id: string;
  readonly summary: string;
  /** Of its findings. `error` by default. */
  readonly severity?: 'error' | 'warning';
  /** They become flags of `validate`, and so config keys too. */
  readonly flags?: FlagInput<Flags>;
  /** Called for each path that is validated. Return nothing if the rule has not been asked for. */
  start(context: RuleContext<Flags>): RuleCheck | undefined | Promise<RuleCheck | undefined>;
}

/** A schema for the files that a plugin owns. */
export interface SchemaOffer {
  /** Gitignore-style globs. */
  readonly files: readonly string[];
  /** Called only if such a file is found. */
  load(): object | Promise<object>;
}

export interface SourceRequest {
  /** The folder in question: the one that the source is compared with, or else the working folder. */
  readonly folder: string;
  /** Whether it is to be compared with that folder as it is now. */
  readonly isBesideFolder?: boolean | undefined;
  /** What the command needs the entries to hold. If they do not, it says so and stops. */
  readonly wants: Capabilities;
  readonly invocation: Context;
}

/** A kind of source that a plugin adds, which users name as `PREFIX:NAME`. */
export interface SourceProvider {
  /** Without the colon: two or more lower-case letters, digits or dashes. */
  readonly prefix: string;
  readonly summary?: string;
  /** Whether a project's config file may name such a source. Only if opening one can do no harm. */
  readonly projectConfig?: boolean;
  /** `name` is what follows the colon. */
  open(name: string, request: SourceRequest): Inventory | Promise<Inventory>;
  /** Called after `open`: the folder as it is now, counted as that source counts. By default it is scanned. */
  openFolder?(name: string, request: SourceRequest): Inventory | Promise<Inventory>;
  /** Names for Tab, without the prefix. */
  complete?(
    partial: string,
    request: Pick<SourceRequest, 'folder' | 'invocation'>,
  ): readonly Completion[] | Promise<readonly Completion[]>;
}
