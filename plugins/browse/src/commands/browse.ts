import { Args, Command, Flags, sourceFlags, sourceType } from 'stocktake/sdk';

export default class Browse extends Command {
  static override summary = 'Walk a tree in the terminal, see what grew, and free space.';
  static override description =
    'Shows folders, largest files, growth, duplicates and what a tool would make again. Press ? for the keys. Nothing is removed without a question, which --yes does not answer, and a snapshot, export or revision is only ever read.';

  static override examples = [
    { description: 'Find what fills your home folder', command: 'stocktake browse ~' },
    { description: 'See what grew as well', command: 'stocktake browse /var -x --since 7d' },
    { description: "Look through a server's snapshot", command: 'stocktake browse web1.jsonl.gz' },
  ];

  static override args = {
    source: Args.custom({
      type: sourceType,
      default: '.',
      summary: 'What to browse, or - for stdin.',
    }),
  };

  static override flags = {
    ...sourceFlags,
    'read-only': Flags.boolean({
      summary: 'Remove nothing, whatever is pressed.',
      panel: 'Behaviour',
      projectConfig: 'on',
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Browse);
    await (await import('../run.js')).browse(args.source, flags, this.context);
  }
}
