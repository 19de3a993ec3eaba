import { Command, Flags } from '../../sdk/index.js';
import { reportChanged, type PluginList } from '../../host/plugins/manage/listing.js';
import { reinstallPlugins, resetPlugins } from '../../host/plugins/manage/reset.js';

export default class Reset extends Command {
  static override summary = 'Remove all installed and linked plugins.';
  static override description =
    "No third-party code is loaded to remove them. A linked plugin's folder is left as it is, and so are the plugins that come with stocktake.";

  static override examples = [
    { description: 'Start again', command: 'stocktake plugins reset' },
    { description: 'Mend what is installed', command: 'stocktake plugins reset --reinstall' },
  ];

  static override flags = {
    hard: Flags.boolean({ summary: 'Go ahead even if the list of plugins is damaged.' }),
    reinstall: Flags.boolean({
      summary: 'Install the same plugins again, or change nothing if that fails.',
    }),
  };

  async run(): Promise<PluginList | { uninstalled: string[] }> {
    const { flags } = await this.parse(Reset);
    const { context, terminal } = this;
    const changed = flags.reinstall
      ? await reinstallPlugins(context)
      : await resetPlugins(flags.hard, context);
    if (changed.length === 0) {
      terminal.status(
        'success',
        `No plugin is installed${flags.reinstall ? '; those that are linked stay as they are' : ''}`,
      );
    }
    if (flags.reinstall) {
      return reportChanged('Reinstalled', changed, context);
    }

    for (const { name } of changed) {
      terminal.status('success', `Uninstalled ${name}`);
    }

    return { uninstalled: changed.map(({ name }) => name) };
  }
}
