/** The flags that say what a scan takes in. `scan` has them, and `report` does for a folder. */
import { join } from 'node:path';
import type { InferredFlags } from '@oclif/core/interfaces';
import type { ScanOptions } from '../scan/options.js';
import { Flags, type Context, type InputFile } from '../sdk/index.js';

export const scanFlags = {
  exclude: Flags.string({
    multiple: true,
    placeholder: 'GLOB',
    summary: 'Leave out what a gitignore-style glob matches.',
    panel: 'Input',
  }),
  'exclude-from': Flags.inputFile({
    multiple: true,
    summary: 'Leave out what the globs in a file match, one a line.',
    panel: 'Input',
    projectConfig: 'inside',
  }),
  'exclude-caches': Flags.boolean({
    summary: 'Do not enter folders that have a CACHEDIR.TAG.',
    panel: 'Input',
  }),
  include: Flags.string({
    multiple: true,
    placeholder: 'GLOB',
    summary: 'Count only the files that a glob matches.',
    panel: 'Input',
  }),
  gitignore: Flags.boolean({ summary: 'Leave out what git ignores, and .git.', panel: 'Input' }),
  'one-file-system': Flags.boolean({
    char: 'x',
    summary: 'Do not enter other file systems.',
    panel: 'Input',
  }),
  'follow-links': Flags.boolean({
    char: 'L',
    summary: 'Follow symbolic links, to each target once.',
    panel: 'Input',
    // A link in a project may lead anywhere.
    projectConfig: false,
  }),
  lines: Flags.boolean({ summary: 'Count code, comment and blank lines.', panel: 'Behaviour' }),
  duplicates: Flags.boolean({
    summary: 'Find files and folders with the same content.',
    panel: 'Behaviour',
  }),
  cache: Flags.boolean({
    summary: 'Reuse the lines and digests of unchanged files.',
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

export const diskUsageFlag = Flags.boolean({
  summary: 'Measure room on disk instead of apparent size.',
  panel: 'Input',
});

/** As in a .gitignore, blank lines and those that start with `#` are passed over. */
async function readGlobs(file: InputFile): Promise<string[]> {
  return (await file.text())
    .split(/\r\n?|\n/)
    .filter((line) => /^[^#]/.test(line) && line.trim() !== '');
}

/** For a scan without flags: it stops with the command, and speaks on its terminal. */
export function defaultScanOptions({ terminal, signal, env }: Context): ScanOptions {
  let hasWarnedOfGit = false;
  return {
    env,
    signal,
    onDebug: terminal.debug.bind(terminal),
    onWarning: terminal.warn.bind(terminal),
    onGitRefusal(_, { message, hint }) {
      if (!hasWarnedOfGit) {
        terminal.warn(`tracked files that a pattern ignores are left out too: ${message}`, hint);
      }
      hasWarnedOfGit = true;
    },
  };
}

export async function readScanFlags(
  flags: Omit<InferredFlags<typeof scanFlags>, 'json'>,
  context: Context,
): Promise<ScanOptions> {
  const { include, gitignore, lines, duplicates, jobs } = flags;
  const fromFiles = await Promise.all(flags['exclude-from'].map(readGlobs));
  const cachePlace = {
    folder: join(context.host.folders.cache, 'files'),
    user: process.geteuid?.() ?? 0,
  };
  return {
    ...defaultScanOptions(context),
    exclude: [...fromFiles.flat(), ...flags.exclude],
    include,
    gitignore,
    lines,
    duplicates,
    cachePlace: flags.cache ? cachePlace : undefined,
    jobs,
    oneFileSystem: flags['one-file-system'],
    excludeCaches: flags['exclude-caches'],
    followLinks: flags['follow-links'],
  };
}
