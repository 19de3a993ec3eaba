import { Command, Flags } from '../../sdk/index.js';
import { listPlugins, type PluginList } from '../../host/plugins/manage/listing.js';

export default class Plugins extends Command {
  static override summary = 'List the plugins, and add, switch or write one.';
  static override description =
    'Shows every plugin with its version, its state and what it adds. A plugin is code that runs with all your rights, so install only those that you trust.';
  static override panel = 'Set-up';
  static override hiddenAliases = ['plugins:list', 'plugins:ls'];

  static override examples = [
    { description: 'See what is installed', command: 'stocktake plugins' },
    { description: 'Get the list for a script', command: 'stocktake plugins --json' },
  ];

  static override flags = {
    core: Flags.boolean({
      summary: 'Taken as in other oclif programs. Core plugins are listed without it too.',
    }),
  };

  run(): Promise<PluginList> {
    return listPlugins(this.context);
  }
}
