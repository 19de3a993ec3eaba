/** Turns a command's class, or its entry in a manifest, into plain data. */
import type { Command as OclifCommand } from '@oclif/core/command';
import type { Config } from '@oclif/core/interfaces';
import { deprecationOf, type Parameter } from './parameter.js';
import type { CommandInfo, CommandOutline, Example, MarkupMode } from '../../sdk/command-info.js';
import { dedent } from '../../sdk/markup/dedent.js';
import type { CommandClass } from './loaded-command.js';

type Described = Pick<OclifCommand.Cached, 'summary' | 'description'>;

/** @oclif/plugin-help has none of its own. */
const HELP_EXAMPLES = [
  { description: 'For one command', command: 'stocktake help plugins install' },
  { description: 'With every global flag and variable', command: 'stocktake help scan -v' },
  { description: 'List every command', command: 'stocktake help --nested-commands' },
];

/** Fills in the templates that oclif's help allows, as far as they name a property. */
function fill(text: string, id: string, config: Config): string {
  return text.replace(
    /<%[=-]\s*([\w.]+)(?:\s*\|\|\s*["'](.*?)["'])?\s*%>/g,
    (whole, path: string, fallback?: string) => {
      const value = path
        .split('.')
        .reduce<unknown>((holder, key) => Reflect.get(Object(holder) as object, key), {
          config,
          command: { id },
        });
      return typeof value === 'string' ? value : (fallback ?? whole);
    },
  );
}

export function markupOf(command: object | undefined): MarkupMode {
  const mode: unknown = command && Reflect.get(command, 'markup');
  return mode === 'markdown' || mode === 'tags' ? mode : 'plain';
}

/** Without a summary, the first line of the description is the summary. */
function textsOf(command: Described): [summary: string, description: string] {
  const { summary, description = '' } = command;
  const text = dedent(description, markupOf(command));
  if (summary) {
    return [dedent(summary, markupOf(command)), text];
  }

  const [first = '', ...rest] = text.split('\n');
  return [first, rest.join('\n')];
}

export function outlineOf(command: OclifCommand.Cached, config: Config): CommandOutline {
  const id = command.id.replaceAll(':', ' ');
  return {
    id,
    isTopic: command.isTopic === true,
    // An alias is found and completed by its command's own name.
    hidden: command.hidden || command.aliases.includes(command.id),
    summary: fill(textsOf(command)[0], id, config),
    panel: typeof command.panel === 'string' ? command.panel : undefined,
  };
}

function exampleOf(example: OclifCommand.Example): Example {
  if (typeof example !== 'string') {
    return example;
  }

  const [first = '', ...rest] = example.trim().split('\n');
  const explains = rest.length > 0 && !/^(\$ |<%|stocktake )/.test(first);
  return explains
    ? { description: first, command: rest.join('\n').trim() }
    : { command: example.trim() };
}

/** The program itself, and a topic that is only a name, have no class to take their texts from. */
function fallbackSummary(id: string, outline: CommandOutline | undefined, config: Config): string {
  const program = id === '' ? (config.pjson.description as string | undefined) : undefined;
  return outline?.summary ?? program ?? '';
}

function describeExamples(
  id: string,
  declared: CommandClass['examples'] | undefined,
  config: Config,
): Example[] {
  const examples = [declared ?? (id === 'help' ? HELP_EXAMPLES : [])].flat();
  return examples.map(exampleOf).map(({ description, command }) => ({
    description: description && fill(description, id, config),
    command: fill(command, id, config).replace(/^\$ /gm, ''),
  }));
}

function deprecationNote({ state, deprecationOptions }: Partial<CommandClass>): string | undefined {
  return state === 'deprecated' ? deprecationOf(deprecationOptions ?? true) : undefined;
}

export function describe(
  id: string,
  definition: CommandClass | undefined,
  outline: CommandOutline | undefined,
  config: Config,
  parameters: { readonly args: readonly Parameter[]; readonly flags: readonly Parameter[] },
): CommandInfo {
  const filled = (text: string): string => fill(text, id, config);
  const declared: Partial<CommandClass> = definition ?? {};
  const markup = markupOf(definition);
  const [summary, description] = definition
    ? textsOf(definition)
    : [fallbackSummary(id, outline, config), ''];

  return {
    id,
    isTopic: definition === undefined || definition.isTopic === true,
    hidden: outline?.hidden ?? false,
    summary: filled(summary),
    panel: outline?.panel,
    description: filled(description) || undefined,
    epilog:
      typeof declared.epilog === 'string' ? filled(dedent(declared.epilog, markup)) : undefined,
    markup,
    aliases: (declared.aliases ?? []).map((alias) => alias.replaceAll(':', ' ')),
    deprecated: deprecationNote(declared),
    examples: describeExamples(id, declared.examples, config),
    args: parameters.args.map(({ info }) => info),
    flags: parameters.flags.map(({ info }) => info),
    extraArgs: declared.allowExtraArgs === true || declared.strict === false,
    plugin: declared.plugin?.name ?? config.name,
  };
}
