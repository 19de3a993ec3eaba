import { Args, Command } from '../../sdk/index.js';
import { reportChanged, type PluginList } from '../../host/plugins/manage/listing.js';
import { installPlugins } from '../../host/plugins/manage/manage.js';

export default class Install extends Command {
  static override summary = 'Install a plugin from npm, a tarball or a git URL.';
  static override description =
    'The plugin is tried before it takes effect. If it cannot be installed, does not load or needs another version of stocktake, nothing changes.';
  static override hiddenAliases = ['plugins:add'];

  static override examples = [
    { description: 'From npm', command: 'stocktake plugins install @oclif/plugin-version@2' },
    {
      description: 'From what "npm pack" made',
      command: 'stocktake plugins install ./audit-0.1.0.tgz',
    },
    {
      description: 'From git',
      command: 'stocktake plugins install git+https://example.com/audit.git',
    },
  ];

  static override args = {
    plugin: Args.custom({
      type: {
        placeholder: 'PLUGIN',
        parse: String,
        paths: { kind: 'file', extensions: ['.tgz', '.tar.gz'] },
      },
      multiple: true,
      required: true,
      summary: 'A package name, perhaps with @VERSION, a tarball or a git URL.',
    }),
  };

  async run(): Promise<PluginList> {
    const { args } = await this.parse(Install);
    return reportChanged(
      'Installed',
      await installPlugins(args.plugin, this.context),
      this.context,
    );
  }
}
