import { Args, Command, Flags } from '../../sdk/index.js';
import type { HistoryJson } from '../../services/history/list.js';

export default class History extends Command {
  static override summary = 'List the snapshots that "scan --save" has kept.';
  static override description =
    '"report --since" and "report --trend" read them. Only "history prune" ever removes one.';

  static override examples = [
    { description: 'See the snapshots of a folder', command: 'stocktake history /var' },
    { description: 'See which folders have a history', command: 'stocktake history --all' },
  ];

  static override args = {
    path: Args.path({ default: '.', file: false, summary: 'The folder that was scanned.' }),
  };

  static override flags = {
    all: Flags.boolean({ summary: 'List every folder that has a history.' }),
  };

  async run(): Promise<HistoryJson> {
    const { args, flags } = await this.parse(History);
    const { listHistory } = await import('../../services/history/list.js');
    return listHistory(args.path, flags.all, this.context);
  }
}
