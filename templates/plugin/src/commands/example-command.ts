import { scan, summarize } from 'stocktake';
import { Args, Command, Flags, formatSize } from 'stocktake/sdk';

export default class Largest extends Command {
  static summary = 'List the largest files in a folder.';
  static examples = ['stocktake example-command src --top 3 --min-size 1kB'];

  static args = {
    folder: Args.path({ exists: true, file: false, default: '.', summary: 'Where to look.' }),
  };

  // Help, completion, config keys and environment variables all follow from these.
  static flags = {
    top: Flags.integer({ char: 'n', min: 1, default: 5, summary: 'How many files to list.' }),
    'min-size': Flags.size({ default: '1B', summary: 'Pass over smaller files.' }),
  };

  async run() {
    const { args, flags } = await this.parse(Largest);
    const summary = await this.terminal.task('Scanning', () =>
      summarize(scan(args.folder, { signal: this.context.signal }), { top: flags.top }),
    );
    const files = summary.largest_files.filter(({ bytes }) => bytes >= flags['min-size']);
    this.terminal.table(
      ['File', { header: 'size', align: 'right' }],
      files.map(({ path, bytes }) => [path, formatSize(bytes)]),
    );
    // This is what --json prints.
    return { files };
  }
}
