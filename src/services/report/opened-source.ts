/** A source as a plugin's command uses it: read as often as it likes, as entries or as a report. */
import { statSync } from 'node:fs';
import type { InferredFlags } from '@oclif/core/interfaces';
import { UsageError } from '../../errors.js';
import { realPathOf } from '../../files/paths.js';
import { lackingError, titleOf } from '../../report/overview.js';
import type { Report } from '../../report/report.js';
import { requireCapable, type ReportOptions } from '../../report/summary-of.js';
import { viewNamed } from '../../report/views/index.js';
import type { Context } from '../../sdk/context.js';
import { inputFile } from '../../sdk/parameters/file-types.js';
import type { Progress } from '../../sdk/terminal.js';
import { EVERY_ROW } from '../../snapshot/ranking.js';
import type { Inventory } from '../../snapshot/entry.js';
import { narrow } from '../../snapshot/narrow.js';
import { isInventory } from '../../snapshot/source.js';
import { quote } from '../../text/escape.js';
import { findOlderRefs } from '../../sources/older.js';
import { neededCapabilities, reportOn } from './report-on.js';
import { readScanFlags } from '../../sources/scan-flags.js';
import type { sourceFlags } from '../../sources/flags.js';
import { openSources, type Opening } from '../../sources/open-sources.js';
import { beside, resolveSources, type SourceRef } from '../../sources/source-ref.js';

export type SourceFlags = Omit<InferredFlags<typeof sourceFlags>, 'json'>;

export interface Reading {
  /** Stops a scan before the command ends. */
  readonly signal?: AbortSignal | undefined;
  readonly progress?: Progress | undefined;
}

export interface OpenedSource {
  readonly title: string;
  /** The real path, if the source is a folder that is scanned as it is now. */
  readonly folder: string | undefined;
  /** With `under`, only that folder is read, and it is the root of the entries. */
  entries(options?: Reading & { readonly under?: string | undefined }): Promise<Inventory>;
  /** What `report --by VIEW` would show, with every row. */
  view(name: string, options?: Reading & { readonly diskUsage?: boolean }): Promise<Report>;
  /** What changed since `--since` or `--against`, or else since the last saved snapshot. */
  changes(options?: Reading & { readonly diskUsage?: boolean }): Promise<Report>;
}

const SINCE_LAST_SNAPSHOT = { against: [], since: { kind: 'last', text: 'last' } } as const;

/** A pipe gives its content only once, so that is kept in memory. */
function makeReplayable(refs: readonly SourceRef[], context: Context): Promise<SourceRef[]> {
  return Promise.all(
    refs.map(async (ref) => {
      const isPipe = ref.kind === 'file' && (ref.path === '-' || !statSync(ref.path).isFile());
      return isPipe ? { ...ref, bytes: await inputFile(ref.path, context).bytes() } : ref;
    }),
  );
}

function optionsOf(view: string | undefined, diskUsage: boolean): ReportOptions {
  const by = viewNamed(view);
  if (view !== undefined && !by) {
    throw new UsageError(`there is no view called ${quote(view)}`);
  }

  const measure = diskUsage ? 'disk' : 'size';
  return {
    ...EVERY_ROW,
    by,
    measure,
    depth: Infinity,
    sort: undefined,
    withTree: false,
  };
}

/** Fails at once if the source, or what it is to be compared with, is not there. */
export async function openedSource(
  name: string,
  flags: SourceFlags,
  context: Context,
): Promise<OpenedSource> {
  const refs = await makeReplayable(await resolveSources([name], context.host), context);
  const past = await makeReplayable(await findOlderRefs(flags, refs, context), context);
  const scan = { ...(await readScanFlags(flags, context)), duplicates: false };
  const openingOf = (options: ReportOptions, reading: Reading, only?: string): Opening => {
    const wants = neededCapabilities({ ...options, scan });
    const signal = reading.signal
      ? AbortSignal.any([reading.signal, context.signal])
      : context.signal;
    const { lines, digests: duplicates } = wants;
    return {
      ...reading,
      wants,
      context,
      scan: { ...scan, lines, duplicates, only, signal },
    };
  };

  const measured = optionsOf(undefined, flags['disk-usage']);

  async function entries(
    reading: Reading & { under?: string | undefined } = {},
  ): Promise<Inventory> {
    const { under } = reading;
    const [sources = []] = await openSources([refs], openingOf(measured, reading, under));
    const [, source] = sources[0] ?? [];
    if (!source || !isInventory(source)) {
      throw lackingError('entries: it is a summary', '-o FILE');
    }

    requireCapable(sources, measured);
    return under ? narrow(source, { under }) : source;
  }

  const report = (
    view: string | undefined,
    older: readonly SourceRef[],
    reading: Reading & { diskUsage?: boolean },
  ): Promise<Report> => {
    const options = optionsOf(view, reading.diskUsage ?? flags['disk-usage']);
    return reportOn(refs, older, options, openingOf(options, reading));
  };

  const isFolder = refs[0]?.kind === 'folder';
  const stored = past.filter(({ kind }) => kind !== 'folder');
  if (stored.length > 0) {
    await openSources([beside(stored, refs)], openingOf(measured, {}));
  }
  return {
    title: isFolder ? name : titleOf((await entries()).origin),
    folder: isFolder ? realPathOf(name) : undefined,
    entries,
    view: async (view, reading = {}) => report(view, [], reading),
    async changes(reading = {}) {
      const older =
        past.length > 0 ? past : await findOlderRefs(SINCE_LAST_SNAPSHOT, refs, context);
      return report(undefined, older, reading);
    },
  };
}
