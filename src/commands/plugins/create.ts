import { Args, Command } from '../../sdk/index.js';
import { scaffoldFor, writeScaffold, type Scaffold } from '../../host/plugins/manage/scaffold.js';

export default class Create extends Command {
  static override summary = 'Start a plugin of your own.';
  static override description =
    'Writes a small TypeScript plugin into a new folder: a command, a rule for "validate", a format for "report", and their tests.';

  static override examples = [
    { description: 'A plugin whose command is "audit"', command: 'stocktake plugins create audit' },
    {
      description: 'The same, named for publishing',
      command: 'stocktake plugins create @acme/stocktake-plugin-audit',
    },
  ];

  static override args = {
    name: Args.custom({
      parse: (name, { host }) => scaffoldFor(name, host),
      required: true,
      prompt: 'Name of the plugin',
      summary: 'Its package name.',
    }),
  };

  async run(): Promise<Scaffold & { files: string[] }> {
    const { name: scaffold } = (await this.parse(Create)).args;
    const files = writeScaffold(scaffold, this.context.host.version);
    const steps = [
      `cd ${scaffold.folder}`,
      'npm install && npm test',
      'stocktake plugins link',
      `stocktake ${scaffold.command} --help`,
    ];
    this.terminal.status('success', `Created ${scaffold.name}. Next:`);
    this.terminal.print(`\n${steps.map((step) => `  ${step}`).join('\n')}`);
    return { ...scaffold, files };
  }
}
