import { Args, Command, Flags } from '../../sdk/index.js';
import type { PruneJson } from '../../services/history/prune.js';

/** What is removed is never a project's choice. */
const USER_ONLY = { projectConfig: false } as const;

export default class Prune extends Command {
  static override summary = 'Thin a history to daily, weekly and monthly snapshots.';
  static override description =
    'Keeps the newest snapshot of each of the last days, weeks and months that have one, and removes the rest for good. The newest sound one is always kept, and none gives way to one that is damaged or holds less.';

  static override examples = [
    { description: 'See what would go', command: 'stocktake history prune /var --dry-run' },
    {
      description: 'Thin every history, and keep no more than two years',
      command: 'stocktake history prune --all --keep-monthly 24',
    },
  ];

  static override args = {
    path: Args.path({ default: '.', file: false, summary: 'The folder that was scanned.' }),
  };

  static override flags = {
    all: Flags.boolean({ ...USER_ONLY, summary: 'Thin the history of every folder.' }),
    'dry-run': Flags.boolean({
      ...USER_ONLY,
      char: 'n',
      summary: 'List what would go, and remove nothing.',
    }),
    'keep-daily': Flags.integer({ ...USER_ONLY, min: 0, default: 14, summary: 'Days to keep.' }),
    'keep-weekly': Flags.integer({ ...USER_ONLY, min: 0, default: 13, summary: 'Weeks to keep.' }),
    'keep-monthly': Flags.integer({
      ...USER_ONLY,
      min: 0,
      defaultHelp: 'all',
      summary: 'Months to keep.',
    }),
  };

  async run(): Promise<PruneJson> {
    const { args, flags } = await this.parse(Prune);
    const { pruneHistory } = await import('../../services/history/prune.js');
    return pruneHistory(
      {
        path: args.path,
        all: flags.all,
        isDryRun: flags['dry-run'],
        daily: flags['keep-daily'],
        weekly: flags['keep-weekly'],
        monthly: flags['keep-monthly'] ?? Infinity,
      },
      this.context,
    );
  }
}
