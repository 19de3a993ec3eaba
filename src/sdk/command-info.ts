/**
 * Commands and their parameters as plain data. The parser, help, completion and config all read
 * this one description, so they cannot drift apart.
 */

export type MarkupMode = 'plain' | 'markdown' | 'tags';

/** Which paths a value may name. */
export interface PathHint {
  readonly kind: 'file' | 'folder' | 'any';
  /** The usual extensions, such as `.json`. They guide completion and refuse nothing. */
  readonly extensions?: readonly string[] | undefined;
  /** @deprecated Another name for `extensions`. */
  readonly endings?: readonly string[] | undefined;
  /** It may also be `PREFIX:NAME`, and only a word of that form needs the completion callback. */
  readonly prefixed?: true | undefined;
}

export interface NumberRange {
  readonly min?: number | undefined;
  readonly max?: number | undefined;
}

export interface ParameterInfo {
  readonly name: string;
  readonly role: 'flag' | 'argument';
  /** A switch and a counter take no value. */
  readonly kind: 'switch' | 'counter' | 'value';
  readonly char?: string | undefined;
  /** Other names. Those of one letter take one dash. */
  readonly aliases: readonly string[];
  /** The name that turns a switch off, where that is worth showing. `no-NAME` always does. */
  readonly negation?: string | undefined;
  readonly multiple: boolean;
  readonly required: boolean;
  readonly hidden: boolean;
  readonly secret: boolean;
  /** The id of the command or topic that declares it. */
  readonly declaredBy: string;
  /** Every command has it, and `declaredBy` is empty. */
  readonly global: boolean;
  /** Whether a file that came with a cloned repository may set it. */
  readonly projectConfig: boolean;
  /** Such a file may give it only paths inside its own repository. */
  readonly staysInProject?: boolean | undefined;
  /** Such a file may turn it on, but not off. */
  readonly staysOn?: boolean | undefined;
  readonly summary: string;
  readonly description?: string | undefined;
  /** The title of its group in help. */
  readonly panel?: string | undefined;
  /** Stands for the value in help: `SIZE`. */
  readonly placeholder: string;
  /** How a config file writes one value. */
  readonly jsonType: 'boolean' | 'integer' | 'number' | 'string';
  readonly choices?: readonly string[] | undefined;
  readonly range?: NumberRange | undefined;
  readonly paths?: PathHint | undefined;
  /** The default, if it is plain data and no secret. */
  readonly default?: string | number | boolean | readonly (string | number)[] | undefined;
  /** The default as help shows it. */
  readonly defaultHelp?: string | undefined;
  readonly env?: string | undefined;
  /** Present if it is deprecated: what to use instead, or empty. */
  readonly deprecated?: string | undefined;
  /** It has a completion callback. */
  readonly completes: boolean;
  /** The command that the flag stands for. */
  readonly runs?: string | undefined;
}

export interface Example {
  readonly description?: string | undefined;
  readonly command: string;
}

/** What routing needs to know of a command or a topic. */
export interface CommandOutline {
  /** Its words, as typed: `plugins install`. Empty for the program itself. */
  readonly id: string;
  /** It only holds other commands. */
  readonly isTopic: boolean;
  readonly hidden: boolean;
  readonly summary: string;
  readonly panel?: string | undefined;
}

export interface CommandInfo extends CommandOutline {
  readonly description?: string | undefined;
  /** For the end of its help page. */
  readonly epilog?: string | undefined;
  /** How the summaries and descriptions of the command and its parameters are written. */
  readonly markup: MarkupMode;
  readonly aliases: readonly string[];
  readonly deprecated?: string | undefined;
  readonly examples: readonly Example[];
  readonly args: readonly ParameterInfo[];
  /** Its own, then those of its topics, then the global ones. */
  readonly flags: readonly ParameterInfo[];
  /** Words that it does not declare are passed on to it. */
  readonly extraArgs: boolean;
  /** The package that it comes from. */
  readonly plugin: string;
}

/** `--max-files` or `PATH`. */
export function labelOf({ role, name }: Pick<ParameterInfo, 'role' | 'name'>): string {
  return role === 'flag' ? `--${name}` : name.toUpperCase();
}
