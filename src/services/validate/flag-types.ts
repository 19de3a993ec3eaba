/** The types of `validate`'s own flags. */
import { existsSync } from 'node:fs';
import type { FlagInput } from '@oclif/core/interfaces';
import { FORMATS } from '../../documents/document.js';
import { ioError } from '../../errors.js';
import {
  BadParameter,
  quote,
  type Host,
  type ParseContext,
  type Rule,
  type ValueType,
} from '../../sdk/index.js';
import { choose } from '../../sdk/parameters/value-types.js';
import { CONTENT_RULES } from '../../validate/finding.js';
import type { SchemaLocation } from '../../validate/schemas/assignments.js';
import { pairType } from './pair-type.js';

export function flagsOfRules(rules: readonly Rule[]): FlagInput {
  return Object.fromEntries(rules.flatMap(({ flags = {} }) => Object.entries(flags)));
}

export async function ruleSummaries(host: Host): Promise<Record<string, string>> {
  return {
    ...CONTENT_RULES,
    ...Object.fromEntries((await host.rules()).map(({ id, summary }) => [id, summary])),
  };
}

export const ruleType: ValueType<string> = {
  placeholder: 'ID',
  parse: async (text, { host }) => choose(text, Object.keys(await ruleSummaries(host))),
  complete: async (_, { host }) =>
    Object.entries(await ruleSummaries(host)).map(([value, description]) => ({
      value,
      description,
    })),
};

/** A file that came with a repository cannot turn the network on, or make us wait on a pipe. */
function locationOf(text: string, context: ParseContext): SchemaLocation {
  const trusted = !(context.from.kind === 'file' && context.from.project);
  if (text === 'none' || text === '-') {
    return { location: text, trusted };
  }
  if (/^(https?|file):/i.test(text)) {
    if (!URL.canParse(text)) {
      throw new BadParameter('is not a valid URL', { hint: 'check its spelling' });
    }
    return { location: text, trusted };
  }

  const location = context.locate(text);
  if (context.resilient || existsSync(location.replace(/#(\/.*)?$/s, ''))) {
    return { location, trusted };
  }
  throw ioError(`read ${quote(location)}`, { code: 'ENOENT' });
}

export const locationType: ValueType<SchemaLocation> = {
  placeholder: 'FILE|URL',
  paths: { kind: 'file', extensions: ['.json', '.yaml', '.yml'] },
  parse: locationOf,
};

export const schemaForType = pairType(
  'GLOB=SCHEMA',
  'conf/*.yml=schema.json',
  (glob, schema, context) => ({ glob, ...locationOf(schema, context) }),
);

export const typeForType = pairType('GLOB=TYPE', '*.json=jsonc', (glob, type) => ({
  glob,
  type: choose(type, FORMATS),
}));
