import { Args, Command } from '../../sdk/index.js';
import { pluginType, switchPlugins, type Switched } from '../../host/plugins/manage/switches.js';

export default class Disable extends Command {
  static override summary = 'Switch a plugin off, without removing it.';
  static override description =
    'No third-party code is loaded for this, so it works however broken a plugin is.';

  static override examples = [
    { description: 'One plugin', command: 'stocktake plugins disable panels' },
    {
      description: 'Several',
      command: 'stocktake plugins disable completion config',
    },
  ];

  static override args = {
    plugin: Args.custom({
      type: pluginType(({ state }) => state !== 'disabled'),
      multiple: true,
      required: true,
      summary: 'The plugins to disable.',
    }),
  };

  async run(): Promise<Switched> {
    const { args } = await this.parse(Disable);
    return switchPlugins(args.plugin, false, this.context);
  }
}
