import { Args, Command } from '../../sdk/index.js';
import { pluginType, switchPlugins, type Switched } from '../../host/plugins/manage/switches.js';

export default class Enable extends Command {
  static override summary = 'Switch a plugin back on.';

  static override examples = [
    { description: 'One plugin', command: 'stocktake plugins enable panels' },
    {
      description: 'Several at once',
      command: 'stocktake plugins enable panels completion config',
    },
  ];

  static override args = {
    plugin: Args.custom({
      type: pluginType(({ state }) => state === 'disabled'),
      multiple: true,
      required: true,
      summary: 'The plugins to enable.',
    }),
  };

  async run(): Promise<Switched> {
    const { args } = await this.parse(Enable);
    return switchPlugins(args.plugin, true, this.context);
  }
}
