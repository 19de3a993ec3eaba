/** A JSON Schema for config files, made from the commands that are installed. */
import { plainText, type CommandInfo, type MarkupMode, type ParameterInfo } from 'stocktake/sdk';
import { PROFILES, isFileSetting, wordsOf } from './keys.js';

/** The keywords of JSON Schema that we write. */
export interface JsonSchema {
  readonly $schema?: string;
  readonly $ref?: string;
  readonly title?: string;
  readonly description?: string;
  readonly type?: string | readonly string[];
  readonly enum?: readonly (string | number)[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly default?: ParameterInfo['default'];
  readonly deprecated?: boolean;
  readonly anyOf?: readonly JsonSchema[];
  readonly items?: JsonSchema;
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: boolean | JsonSchema;
  readonly definitions?: Readonly<Record<string, JsonSchema>>;
}

/** Values go through the same parsers as typed ones, so a number will do where text is wanted. */
function valueSchema({ jsonType, choices, range, secret }: ParameterInfo): JsonSchema {
  // A finding would show the value.
  if (secret) {
    return {};
  }
  if (choices) {
    return {
      enum: choices.flatMap((choice) => (/^\d+$/.test(choice) ? [choice, Number(choice)] : choice)),
    };
  }
  if (jsonType === 'string') {
    return { type: ['string', 'number'] };
  }
  return { type: jsonType, minimum: range?.min, maximum: range?.max };
}

async function flagSchema(flag: ParameterInfo, markup: MarkupMode): Promise<JsonSchema> {
  const one = valueSchema(flag);
  return {
    description: await plainText(flag.summary, flag.global ? 'plain' : markup),
    ...(flag.multiple ? { anyOf: [{ type: 'array', items: one }, one] } : one),
    default: flag.default,
    deprecated: flag.deprecated === undefined ? undefined : true,
  };
}

async function tableSchema(
  command: CommandInfo,
  commands: readonly CommandInfo[],
): Promise<JsonSchema & { properties: Record<string, JsonSchema> }> {
  const properties: Record<string, JsonSchema> = {};
  for (const flag of command.flags.filter(isFileSetting)) {
    const isShared = flag.global && command.id !== '';
    properties[flag.name] = isShared
      ? { $ref: `#/definitions/settings/properties/${flag.name}` }
      : await flagSchema(flag, command.markup);
  }

  for (const child of commands.filter(
    ({ id, hidden }) => id && !hidden && wordsOf(id).slice(0, -1).join(' ') === command.id,
  )) {
    properties[wordsOf(child.id).at(-1) ?? ''] ??= await tableSchema(child, commands);
  }

  const description = await plainText(command.summary, command.markup);
  // In YAML, a table with nothing in it is null.
  return { description, type: ['object', 'null'], additionalProperties: false, properties };
}

export async function configSchema(commands: readonly CommandInfo[]): Promise<JsonSchema> {
  const [program] = commands;
  const settings = program ? await tableSchema(program, commands) : { properties: {} };
  const references = Object.keys(settings.properties).map(
    (key) => [key, { $ref: `#/definitions/settings/properties/${key}` }] as const,
  );
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Stocktake configuration',
    type: ['object', 'null'],
    additionalProperties: false,
    properties: {
      $schema: { type: 'string' },
      ...Object.fromEntries(references),
      [PROFILES]: {
        description: 'Settings that apply with --profile NAME.',
        type: ['object', 'null'],
        additionalProperties: { $ref: '#/definitions/settings' },
      },
    },
    definitions: { settings },
  };
}
