import { Args, Command, Flags } from '../../sdk/index.js';
import { reportChanged, type PluginList } from '../../host/plugins/manage/listing.js';
import { linkPlugin } from '../../host/plugins/manage/manage.js';

export default class Link extends Command {
  static override summary = 'Use a plugin from its folder, while you work on it.';
  static override description =
    'Each run loads whatever was last built there. "plugins uninstall" removes the link and leaves the folder.';

  static override examples = [
    { description: 'Link the plugin that you are in', command: 'stocktake plugins link' },
    { description: 'Link another', command: 'stocktake plugins link ../audit' },
  ];

  static override args = {
    path: Args.path({ exists: true, file: false, default: '.', summary: "The plugin's folder." }),
  };

  static override flags = {
    install: Flags.toggle({
      off: 'no-install',
      summary:
        "Install the plugin's dependencies in its folder. By default, only if one is missing.",
    }),
  };

  async run(): Promise<PluginList> {
    const { args, flags } = await this.parse(Link);
    return reportChanged(
      'Linked',
      await linkPlugin(args.path, flags.install, this.context),
      this.context,
    );
  }
}
