import { VIEWS, viewNamed } from '../report/views/index.js';
import { Args, Command, Flags } from '../sdk/index.js';
import { formatType } from '../services/report/formats.js';
import type { ReportResult } from '../services/report/run.js';
import { diskUsageFlag, readScanFlags, scanFlags } from '../sources/scan-flags.js';
import { anySourceType, comparisonFlags } from '../sources/flags.js';
import { SORTS } from '../snapshot/summary.js';

export default class Report extends Command {
  static override summary = 'Show where the weight is, and what grew.';
  static override description =
    'A source is a folder to scan on the spot, a git revision as git:REV, a snapshot, the output of "scan --json", or an ncdu or gdu export. Several sources merge into one report, each under its own name.';

  static override examples = [
    { description: 'See what this branch adds', command: 'stocktake report --since main' },
    {
      description: 'Chart a year of growth',
      command: 'stocktake report --trend --since 1y -o trend.html',
    },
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
    source: Args.custom({
      type: anySourceType,
      multiple: true,
      default: ['.'],
      summary: 'What to report on, or - for stdin.',
    }),
  };

  static override flags = {
    ...comparisonFlags,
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
    trend: Flags.boolean({
      summary: 'Show totals over time: of saved snapshots, commits or several sources.',
      panel: 'Output',
      exclusive: ['against'],
    }),
    points: Flags.integer({
      min: 2,
      max: 5000,
      defaultHelp: '30',
      summary: 'How many points a trend has at most.',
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

  async run(): Promise<ReportResult> {
    const { args, flags } = await this.parse(Report);
    const { runReport } = await import('../services/report/run.js');
    return runReport(
      {
        ...flags,
        sources: args.source,
        by: viewNamed(flags.by),
        scan: await readScanFlags(flags, this.context),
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
