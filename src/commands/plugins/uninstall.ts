import { Args, Command } from '../../sdk/index.js';
import { uninstallPlugins } from '../../host/plugins/manage/manage.js';
import { pluginType } from '../../host/plugins/manage/switches.js';

export default class Uninstall extends Command {
  static override summary = 'Remove an installed or linked plugin.';
  static override description =
    "No third-party code is loaded for this, so it works however broken a plugin is. A linked plugin's folder is left as it is.";
  static override hiddenAliases = ['plugins:remove', 'plugins:unlink'];

  static override examples = [
    { description: 'By name', command: 'stocktake plugins uninstall @oclif/plugin-version' },
    { description: 'A linked one, by its folder', command: 'stocktake plugins uninstall ../audit' },
  ];

  static override args = {
    plugin: Args.custom({
      type: pluginType(({ origin }) => origin === 'installed' || origin === 'linked'),
      multiple: true,
      required: true,
      summary: 'The plugins to remove.',
    }),
  };

  async run(): Promise<{ uninstalled: string[] }> {
    const { args } = await this.parse(Uninstall);
    await uninstallPlugins(args.plugin, this.context);
    for (const { name } of args.plugin) {
      this.terminal.status('success', `Uninstalled ${name}`);
    }

    return { uninstalled: args.plugin.map(({ name }) => name) };
  }
}
