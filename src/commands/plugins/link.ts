import { Args, Command } from '../../sdk/index.js';
import { reportChanged } from '../../services/plugins/listing.js';
import { linkPlugin } from '../../services/plugins/manage.js';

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

  async run(): Promise<object> {
    const { args } = await this.parse(Link);
    return reportChanged('Linked', await linkPlugin(args.path, this.context), this.context);
  }
}
