/** `--by file`: single files. Of several hard links to one file, only the first has a row. */
import { isFile, type Entry, type Measure } from '../../snapshot/entry.js';
import { mergePaths } from '../../snapshot/merge.js';
import { Ranking } from '../../snapshot/ranking.js';
import { addEntry, emptySum, type Row } from '../../snapshot/summary.js';
import { column } from '../columns.js';
import type { ReportRow } from '../report.js';
import { renderPaths, sizeColumns, type RowTable } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

function rowOf(entry: Entry, measure: Measure): Row {
  const row = addEntry(emptySum(entry.path), entry, measure);
  return entry.link && entry.link.names > 1 ? { ...row, links: entry.link.names } : row;
}

function collector(options: CollectOptions): Collector {
  const { measure, depth } = options;
  const files = new Ranking<Row>(options);
  return {
    add(batch) {
      for (const entry of batch) {
        if (!isFile(entry) || entry.link?.repeat) continue;
        if (depth < Infinity && entry.path.split('/').length > depth) files.passOver();
        else files.offer(rowOf(entry, measure));
      }
    },
    finish: () => ({ file: files.finish() }),
  };
}

function modified({ mtime }: Row): ReportRow | undefined {
  if (mtime === 0) return undefined;
  return { modified: new Date(mtime * 1000).toISOString().replace('.000', '') };
}

export const fileView: View = {
  name: 'file',
  needs: { what: 'files', scanFlags: '-o FILE' },
  inOverview: true,
  comparison: { of: 'trees', everyFile: true },
  collector,
  merge(sources) {
    let count = 0;
    for (const [, { views }] of sources) {
      if (!views.file) return {};
      count += views.file.count;
    }
    return { file: { rows: mergePaths(sources, 'file'), count } };
  },
  render(summary, options) {
    const table: RowTable = {
      id: 'file',
      title: (options.sort ?? 'size') === 'size' ? 'Largest files' : 'Files',
      noun: ['file', 'files'],
      columns: [column('modified', 'date'), ...sizeColumns(summary, options)],
      fields: modified,
    };
    return renderPaths(table, summary, options);
  },
};
