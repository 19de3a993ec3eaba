import { Args, Command } from '../../sdk/index.js';
import { inspectPlugins, type Inspection } from '../../host/plugins/manage/inspect.js';
import { pluginType } from '../../host/plugins/manage/switches.js';

export default class Inspect extends Command {
  static override summary = 'Show all that is known of a plugin.';
  static override description =
    'Shows where it is and where it came from, what it adds, and the versions of its dependencies.';

  static override examples = [
    { description: 'By name', command: 'stocktake plugins inspect config' },
    { description: 'The linked plugin that you are in', command: 'stocktake plugins inspect' },
  ];

  static override args = {
    plugin: Args.custom({
      type: pluginType(() => true),
      multiple: true,
      default: ['.'],
      summary: 'The plugins, by name or by the folder that is linked.',
    }),
  };

  async run(): Promise<Inspection> {
    return inspectPlugins((await this.parse(Inspect)).args.plugin, this.context);
  }
}
