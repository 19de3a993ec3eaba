import { VIEWS, viewNamed } from '../report/views/index.js';
import { Args, Command, Flags } from '../sdk/index.js';
import { formatType } from '../services/report/formats.js';
import { diskUsageFlag, scanFlags, scanOptionsOf } from '../services/scan/flags.js';
import { SORTS } from '../snapshot/summary.js';

const SOURCES = {
  dash: true,
  multiple: true,
  extensions: ['.jsonl', '.ndjson', '.json', '.gz', '.ncdu'],
} as const;

export default class Report extends Command {
  static override summary = 'Show where the weight is, and what grew.';
  static override description =
    'A source is a snapshot, the output of "scan --json", an ncdu or gdu export, or a folder to scan on the spot. Several sources merge into one report, each under its own name.';

  static override examples = [
    {
      description: 'See what grew since a snapshot was taken',
      command: 'stocktake report /var --against var.jsonl.gz',
    },
    {
      description: 'List the largest folders, two levels down',
      command: 'stocktake report var.jsonl.gz --by dir --depth 2',
    },
    {
      description: 'Find large files that nobody has touched for a year',
      command: 'stocktake report . --by file --modified-before 1y',
    },
    {
      description: 'Draw a treemap of a fleet',
      command: 'stocktake report hosts/*.jsonl.gz -o fleet.html',
    },
  ];

  static override args = {
    source: Args.path({
      ...SOURCES,
      default: ['.'],
      placeholder: 'SOURCE',
      summary: 'What to report on, or - for stdin.',
    }),
  };

  static override flags = {
    against: Flags.path({
      ...SOURCES,
      placeholder: 'OLD',
      summary: 'Show what changed since this source.',
      panel: 'Input',
      projectConfig: 'inside',
    }),
    under: Flags.string({
      placeholder: 'PATH',
      summary: 'Look only inside this folder of the source.',
      panel: 'Input',
      complete: async (partial, context) =>
        (await import('../services/report/folder-completion.js')).completeFolders(partial, context),
    }),
    'modified-after': Flags.date({
      summary: 'Count only files modified since a date, or an age such as 30d.',
      panel: 'Input',
    }),
    'modified-before': Flags.date({
      summary: 'Count only files modified before a date or an age.',
      panel: 'Input',
    }),
    'disk-usage': diskUsageFlag,
    by: Flags.choice({
      choices: VIEWS.map(({ name }) => name),
      defaultHelp: 'an overview',
      summary: 'Show one view.',
      panel: 'Output',
    }),
    format: Flags.custom({
      type: formatType,
      defaultHelp: 'by the extension of --output, or table',
      summary: "One of table, json, csv, markdown, html and ncdu, or a plugin's.",
      panel: 'Output',
    }),
    output: Flags.outputFile({
      char: 'o',
      summary: 'Write the report to a file.',
      panel: 'Output',
    }),
    top: Flags.integer({
      min: 0,
      defaultHelp: '10; in one view 20, or all for json and csv',
      summary: 'Rows per table, or 0 for all.',
      panel: 'Output',
    }),
    depth: Flags.integer({
      min: 1,
      summary: 'Give no row to what lies deeper than this.',
      panel: 'Output',
    }),
    sort: Flags.choice({
      choices: SORTS,
      defaultHelp: 'size',
      summary: 'The order of the rows.',
      panel: 'Output',
    }),
    'min-size': Flags.size({
      summary: 'Give no row to what is smaller than this.',
      panel: 'Output',
    }),
    ...scanFlags,
  };

  async run(): Promise<object> {
    const { args, flags } = await this.parse(Report);
    const { runReport } = await import('../services/report/run.js');
    return runReport(
      {
        ...flags,
        sources: args.source,
        by: viewNamed(flags.by),
        scan: await scanOptionsOf(flags),
        measure: flags['disk-usage'] ? 'disk' : 'size',
        minSize: flags['min-size'] ?? 0,
        depth: flags.depth ?? Infinity,
        modifiedAfter: flags['modified-after'],
        modifiedBefore: flags['modified-before'],
      },
      this.context,
    );
  }
}
