import { Command } from '../../sdk/index.js';
import { reportChanged, type PluginList } from '../../host/plugins/manage/listing.js';
import { updatePlugins } from '../../host/plugins/manage/manage.js';

export default class Update extends Command {
  static override summary = 'Update the installed plugins.';
  static override description =
    'Each stays within the version range or tag that it was installed with. If an update would stop a plugin from running, nothing changes.';

  static override examples = [
    { description: 'Update them all', command: 'stocktake plugins update' },
    { description: "See npm's output", command: 'stocktake plugins update --verbose' },
  ];

  async run(): Promise<PluginList> {
    const updated = await updatePlugins(this.context);
    if (updated.length === 0) {
      this.terminal.status('success', 'No plugin has a newer version');
    }
    return reportChanged('Updated', updated, this.context);
  }
}
