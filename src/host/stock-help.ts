/** oclif's own help layout, fed from our description of a command. */
import { stripVTControlCharacters } from 'node:util';
import type { Command } from '@oclif/core/command';
import { CommandHelp, HelpFormatter } from '@oclif/core/help';
import type { Config } from '@oclif/core/interfaces';
import type { JsonObject } from '../json.js';
import type { HelpPage } from '../sdk/hooks.js';
import { plainText } from '../sdk/markup/markup.js';
import {
  labelOf,
  type CommandInfo,
  type MarkupMode,
  type ParameterInfo,
} from '../sdk/command-info.js';
import { briefHelpOf, byPanel, usageOf } from '../sdk/help-order.js';
import type { Display } from '../text/display.js';

const PERCENT_PLACEHOLDER = '\ue000';

/** oclif takes every text for an EJS template. Ours have been filled in already. */
async function inert(text: string, markup: MarkupMode): Promise<string> {
  return (await plainText(text, markup)).replaceAll('%', PERCENT_PLACEHOLDER);
}

async function cachedParameter(
  parameter: ParameterInfo,
  { markup }: CommandInfo,
): Promise<JsonObject> {
  const { name, char, kind, negation, choices, defaultHelp, deprecated, role } = parameter;
  const mode = parameter.global ? 'plain' : markup;
  const notes = [
    deprecated === undefined ? '' : '(deprecated) ',
    kind === 'switch' && defaultHelp ? `[default: ${defaultHelp}] ` : '',
  ];
  const summary = notes.join('') + (await inert(parameter.summary, mode));
  const ownNegation = negation !== undefined && negation !== `no-${name}`;
  return {
    name,
    char,
    summary,
    env: parameter.env,
    required: parameter.required,
    multiple: parameter.multiple,
    type: kind === 'value' ? 'option' : 'boolean',
    description:
      role === 'argument'
        ? summary
        : parameter.description && (await inert(parameter.description, mode)),
    allowNo: negation !== undefined,
    helpLabel: ownNegation ? `${char ? `-${char}, ` : '    '}--${name} / --${negation}` : undefined,
    helpGroup: parameter.panel,
    helpValue: choices ? undefined : parameter.placeholder,
    options: choices,
    default: defaultHelp,
  };
}

export async function stockHelp(
  config: Config,
  page: HelpPage & { kind: 'help' },
  display: Display,
  isBrief: boolean,
): Promise<string> {
  const { children } = page;
  const { command, globals, note } = isBrief
    ? briefHelpOf(page.command)
    : { command: page.command, globals: [], note: '' };
  const byName = async (parameters: readonly ParameterInfo[]): Promise<JsonObject> => {
    const cached = await Promise.all(
      parameters.map((parameter) => cachedParameter(parameter, command)),
    );
    return Object.fromEntries(parameters.map(({ name }, index) => [name, cached[index]]));
  };

  const loadable = {
    id: command.id,
    aliases: command.aliases,
    usage: usageOf(command, children.length > 0).join(' '),
    description: command.description && (await inert(command.description, command.markup)),
    examples: command.examples.map((example) => (example.description ? example : example.command)),
    args: await byName(command.args),
    // oclif lines a group up only if a flag with a letter comes first.
    flags: await byName(
      byPanel(command.flags).flatMap(([, flags]) =>
        flags.toSorted((a, b) => Number(!a.char) - Number(!b.char)),
      ),
    ),
  };
  const options = { maxWidth: display.width, flagSortOrder: 'none' } as const;
  const formatter = new HelpFormatter(config, options);
  const rows = await Promise.all(
    children.map(async ({ id, summary, markup }): Promise<[string, string]> => [
      id,
      await inert(summary, markup),
    ]),
  );
  const sections = [
    formatter.wrap(await inert(command.summary, command.markup)),
    command.deprecated === undefined ? '' : `This command is deprecated. ${command.deprecated}`,
    new CommandHelp(loadable as unknown as Command.Loadable, config, options).generate(),
    rows.length > 0 ? formatter.section('COMMANDS', rows) : '',
    globals.length > 0
      ? formatter.section('GLOBAL FLAGS', formatter.wrap(globals.map(labelOf).join(' ')))
      : '',
    formatter.wrap(note),
    formatter.wrap(await inert(command.epilog ?? '', command.markup)),
  ];
  // Its colour library makes up its own mind, so headings are styled again by ours.
  const text = sections
    .filter(Boolean)
    .join('\n\n')
    .replace('$ stocktake  ', '$ stocktake ')
    .replaceAll(PERCENT_PLACEHOLDER, '%');
  if (display.style.level > 0 && text.includes('\u001b')) {
    return text;
  }
  return stripVTControlCharacters(text).replace(/^[A-Z][A-Z ]+$/gm, (heading) =>
    display.style.bold(heading),
  );
}
