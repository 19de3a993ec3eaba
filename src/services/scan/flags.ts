/** The flags that say what a scan takes in. `scan` has them, and `report` does for a folder. */
import type { InferredFlags } from '@oclif/core/interfaces';
import type { ScanOptions } from '../../scan/scan.js';
import { Flags } from '../../sdk/index.js';

export const scanFlags = {
  exclude: Flags.string({
    multiple: true,
    placeholder: 'GLOB',
    summary: 'Leave out what a gitignore-style glob matches.',
    panel: 'Input',
  }),
  gitignore: Flags.boolean({ summary: 'Leave out what git ignores, and .git.', panel: 'Input' }),
  'one-file-system': Flags.boolean({
    char: 'x',
    summary: 'Do not enter other file systems.',
    panel: 'Input',
  }),
  lines: Flags.boolean({ summary: 'Count code, comment and blank lines.', panel: 'Behaviour' }),
  duplicates: Flags.boolean({
    summary: 'Find files and folders with the same content.',
    panel: 'Behaviour',
  }),
  jobs: Flags.integer({
    char: 'j',
    min: 1,
    max: 256,
    defaultHelp: 'one per core, up to 4',
    summary: 'Threads to scan with.',
    panel: 'Behaviour',
  }),
};

export function scanOptionsOf(flags: Omit<InferredFlags<typeof scanFlags>, 'json'>): ScanOptions {
  const { exclude, gitignore, lines, duplicates, jobs } = flags;
  return { exclude, gitignore, lines, duplicates, jobs, oneFileSystem: flags['one-file-system'] };
}
