import { Args, Command, Flags } from '../sdk/index.js';
import { diskUsageFlag, readScanFlags, scanFlags } from '../sources/scan-flags.js';
import { runScan, type ScanResult } from '../services/scan/run.js';

export default class Scan extends Command {
  static override summary = 'Take stock of a directory tree.';
  static override description =
    'Counts every entry, and shows the totals, the file types, and the largest folders and files. Symbolic links are counted as themselves, and a file with several names once. What cannot be read is named, and makes the exit code 1.';

  static override examples = [
    { description: 'See what is in this folder', command: 'stocktake scan' },
    {
      description: 'Add to the history that "report --since" and "--trend" read',
      command: 'stocktake scan /var -x --save',
    },
    {
      description: 'Count the lines of code in a repository',
      command: 'stocktake scan --gitignore --lines',
    },
    {
      description: 'Add up the files that another program lists',
      command: 'git ls-files -z | stocktake scan --files-from -',
    },
  ];

  static override args = {
    path: Args.path({ multiple: true, default: ['.'], summary: 'The folders and files to scan.' }),
  };

  static override flags = {
    ...scanFlags,
    'files-from': Flags.inputFile({
      summary: 'Scan the paths in a file, one a line or each ended by NUL.',
      panel: 'Input',
      projectConfig: false,
    }),
    'disk-usage': diskUsageFlag,
    'max-files': Flags.integer({
      min: 1,
      defaultHelp: 'no limit',
      summary: 'Stop after this many files.',
      panel: 'Input',
    }),
    output: Flags.outputFile({
      char: 'o',
      summary: 'Also write the full snapshot: gzip for a .gz name, stdout for -.',
      panel: 'Output',
    }),
    save: Flags.boolean({
      summary: "Also keep the snapshot in this folder's history.",
      panel: 'Output',
      exclusive: ['files-from', 'max-files'],
      projectConfig: false,
    }),
    top: Flags.integer({
      min: 0,
      default: 10,
      summary: 'Rows per table, or 0 for all.',
      panel: 'Output',
    }),
  };

  async run(): Promise<ScanResult> {
    const { args, flags } = await this.parse(Scan);
    const { output, save, top } = flags;
    const scan = await readScanFlags(flags, this.context);
    return runScan(
      args.path,
      {
        scan: { ...scan, maxFiles: flags['max-files'] },
        filesFrom: flags['files-from'],
        measure: flags['disk-usage'] ? 'disk' : 'size',
        output,
        save,
        top,
      },
      this.context,
    );
  }
}
