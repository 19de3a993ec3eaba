/** From the names of sources to their report. */
import { buildReport } from '../../report/build-report.js';
import type { ReportJson } from '../../report/report-json.js';
import type { Report } from '../../report/report.js';
import type { ReportOptions } from '../../report/summary-of.js';
import { reclaimableView } from '../../report/views/reclaimable.js';
import type { ScanOptions } from '../../scan/options.js';
import type { Capabilities } from '../../snapshot/entry.js';
import { openComparison } from '../../sources/comparison.js';
import { openSources, type Opening } from '../../sources/open-sources.js';
import type { SourceRef } from '../../sources/source-ref.js';
import { describeOlder } from '../../sources/older.js';

type Asked = Pick<ReportOptions, 'by' | 'sort' | 'modifiedAfter' | 'modifiedBefore'> & {
  readonly scan: ScanOptions;
};

/** What the sources must hold for the report that was asked for. */
export function neededCapabilities({
  by,
  sort,
  scan,
  modifiedAfter,
  modifiedBefore,
}: Asked): Capabilities {
  const needed = by?.needs.capability;
  const isByTime = sort === 'newest' || sort === 'oldest' || (modifiedAfter ?? modifiedBefore);
  return {
    times: needed === 'times' || Boolean(isByTime),
    lines: needed === 'lines' || scan.lines === true || sort === 'lines',
    digests: needed === 'digests' || scan.duplicates === true,
    owners: needed === 'owners',
  };
}

/** If `older` names any sources, the report is of what changed since. */
export async function reportOn(
  refs: readonly SourceRef[],
  older: readonly SourceRef[],
  options: ReportOptions,
  opening: Opening,
): Promise<Report<ReportJson>> {
  const { context } = opening;
  // Hashes are needed only to match files with those of a source that is not a folder.
  const skipsHashes = refs.every(({ kind }) => kind === 'folder');
  const unhashed = { ...opening, scan: { ...opening.scan, skipsHashes } };
  const sides = older.length > 0 ? await openComparison(refs, older, unhashed) : undefined;
  const [sources = []] = sides ? [sides.newer] : await openSources([refs], unhashed);

  const kinds = new Set(refs.map(({ kind, provided }) => provided?.provider ?? kind));
  const isMixed = sources.length > 1 && (kinds.size > 1 || kinds.has('file'));
  if (options.by?.needs.capability === 'digests' && isMixed) {
    context.terminal.warn(
      'a snapshot knows only the duplicates inside it, so some between these sources are missed',
      'name the folders themselves',
    );
  }

  const check: ReportOptions['check'] = async (summary, prefix) =>
    (await import('./reclaimable.js')).checkedReclaimable(
      summary,
      prefix,
      sources,
      options,
      context,
    );
  const report = await buildReport(sources, sides && describeOlder(older, sides.older), {
    ...options,
    check: options.by === reclaimableView ? check : undefined,
  });

  for (const { message, hint } of sides?.mismatches ?? []) {
    if (hint !== undefined) {
      context.terminal.warn(message, hint);
    }
  }

  return report;
}
