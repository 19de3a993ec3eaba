/** All four hooks in one file, since every run loads them. */
import { Flags, type Hook } from 'stocktake/sdk';
import { EXTENSIONS, findFiles } from '../discovery.js';
import { isSetting, variableOf } from '../keys.js';
import type { JsonSchema } from '../schema.js';

const panel = 'Config';

export const flags: Hook<'stocktake:flags'> = () => ({
  config: Flags.path({
    folder: false,
    extensions: EXTENSIONS,
    summary: 'Read defaults from this file too; repeat for more.',
    exclusive: ['no-config'],
    projectConfig: false,
    panel,
  }),
  profile: Flags.string({
    placeholder: 'NAME',
    summary: 'Apply a profile from the config files.',
    complete: async (_, context) => (await import('../layers.js')).profileNames(context),
    projectConfig: false,
    panel,
  }),
  'no-config': Flags.boolean({ summary: 'Ignore every config file.', projectConfig: false, panel }),
});

export const variables: Hook<'stocktake:variables'> = ({ command }) =>
  Object.fromEntries(command.flags.filter(isSetting).map((flag) => [flag.name, variableOf(flag)]));

export const defaults: Hook<'stocktake:defaults'> = async ({ invocation }) => {
  const files = findFiles(invocation);
  if (files.length === 0 && invocation.values.profile === undefined) {
    return undefined;
  }
  return (await import('../defaults.js')).defaultsFor(files, invocation);
};

export const schemas: Hook<'stocktake:schemas'> = ({ host }) => {
  const schema = async (): Promise<JsonSchema> =>
    (await import('../schema.js')).configSchema(await host.commands());
  return [
    {
      files: EXTENSIONS.flatMap((extension) => [
        `stocktake.config${extension}`,
        `**/stocktake/config${extension}`,
      ]),
      load: schema,
    },
  ];
};
