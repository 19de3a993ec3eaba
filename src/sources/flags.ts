/** The parameters that name a source, and what to compare it with. */
import { Flags } from '../sdk/index.js';
import { diskUsageFlag, scanFlags } from './scan-flags.js';
import { sourceType } from './source-type.js';
import { whenType } from './when.js';

/** A folder, a snapshot or export, `-` for stdin, or `PREFIX:NAME`. */
export const anySourceType = sourceType({
  extensions: ['.jsonl', '.ndjson', '.json', '.gz', '.ncdu'],
});

export const comparisonFlags = {
  since: Flags.custom({
    type: whenType,
    summary: 'Show what changed since a git revision, a date, an age such as 30d, or "last".',
    panel: 'Input',
    exclusive: ['against'],
  }),
  against: Flags.custom({
    type: anySourceType,
    multiple: true,
    placeholder: 'OLD',
    summary: 'Show what changed since this source.',
    panel: 'Input',
    projectConfig: 'inside',
  }),
};

/** What `openSource` takes: `--since`, `--against`, `--disk-usage` and the flags of a scan. */
export const sourceFlags = { ...comparisonFlags, 'disk-usage': diskUsageFlag, ...scanFlags };
