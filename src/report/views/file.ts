/** `--by file`: single files. Of several hard links to one file, only the first has a row. */
import { isFile, weightOf, type Entry, type Measure } from '../../snapshot/entry.js';
import { mergePaths } from '../../snapshot/merge.js';
import { Ranking } from '../../snapshot/ranking.js';
import { addEntry, emptySum, type Row } from '../../snapshot/summary.js';
import { column } from '../columns.js';
import type { ReportRow } from '../report.js';
import { renderPaths, sizeColumns, type RowTable } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

/** The row of a file that has no lines and one name. There may be millions, so it stores only what differs. */
class PlainRow implements Row {
  constructor(
    readonly name: string,
    readonly bytes: number,
    readonly disk: number,
    readonly mtime: number,
  ) {}

  declare readonly files: number;
  declare readonly linked: number;
  declare readonly code: number;
  declare readonly comment: number;
  declare readonly blank: number;
  declare readonly source: number;
}
Object.assign(PlainRow.prototype, {
  files: 1,
  linked: 0,
  code: 0,
  comment: 0,
  blank: 0,
  source: 0,
});

function rowOf(entry: Entry, measure: Measure): Row {
  const { path, disk, mtime, lines, link } = entry;
  if (!lines && !link) {
    return new PlainRow(path, entry[measure], disk, Math.max(0, mtime));
  }

  const row = addEntry(emptySum(path), entry, measure);
  return link && link.names > 1 ? { ...row, links: link.names } : row;
}

function collector(options: CollectOptions): Collector {
  const { measure, depth } = options;
  const files = new Ranking<Row>(options);
  return {
    add(batch) {
      for (let at = 0; at < batch.length; at++) {
        const entry = batch[at] as Entry;
        if (!isFile(entry) || entry.link?.repeat) {
          continue;
        }

        const isTooDeep = depth < Infinity && entry.path.split('/').length > depth;
        if (isTooDeep || files.rulesOut(weightOf(entry, measure))) {
          files.passOver();
        } else {
          files.offer(rowOf(entry, measure));
        }
      }
    },
    finish: () => ({ file: files.finish() }),
  };
}

function modified({ mtime }: Row): ReportRow | undefined {
  if (mtime === 0) {
    return undefined;
  }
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
      if (!views.file) {
        return {};
      }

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
