/** `--by dir`: folders, each with all that is below it. */
import { ROOT, type Entry } from '../../snapshot/entry.js';
import { FolderStack } from '../../snapshot/folder-stack.js';
import { mergePaths } from '../../snapshot/merge.js';
import { Ranking } from '../../snapshot/ranking.js';
import { addEntry, addRow, emptySum, type Row } from '../../snapshot/summary.js';
import { foldersAbove } from '../../text/names.js';
import { renderPaths, type RowTable } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

function collector(options: CollectOptions): Collector {
  const { measure, depth, hidesEmpty } = options;
  const folders = new Ranking<Row>(options);
  const implied = new WeakSet<Row>();
  const stack = new FolderStack(emptySum(ROOT), (folder, parent) => {
    const hasRow = stack.depth < depth && (folder.files > 0 || !hidesEmpty) && !implied.has(folder);
    if (hasRow) {
      folders.offer(folder);
    }

    addRow(parent, folder);
  });
  return {
    add(batch) {
      for (let at = 0; at < batch.length; at++) {
        const entry = batch[at] as Entry;
        if (entry.path === ROOT || entry.type === 'unknown') {
          continue;
        }

        const parent = stack.parentOf(entry.path);
        const sum = addEntry(entry.type === 'dir' ? emptySum(entry.path) : parent, entry, measure);
        if (entry.type === 'dir') {
          stack.open(entry.path, sum);
        }
        if (entry.implied) {
          implied.add(sum);
        }
      }
    },
    finish() {
      stack.closeAll();
      return { dir: folders.finish() };
    },
  };
}

/** Folders overlap, so what is left over is what lies in none of those that are shown. */
function outermost(rows: readonly Row[]): Row[] {
  const shown = new Set(rows.map(({ name }) => name));
  return rows.filter(({ name }) => !foldersAbove(name).some((folder) => shown.has(folder)));
}

export const dirView: View = {
  name: 'dir',
  needs: { what: 'folders', scanFlags: '-o FILE' },
  inOverview: true,
  comparison: { of: 'trees', depth: 1 },
  isNested: true,
  collector,
  merge(sources) {
    const roots = sources.map(([name, { totals }]) => ({ ...emptySum(name), ...totals, name }));
    const count = sources.reduce((sum, [, { totals }]) => sum + totals.dirs + 1, 0);
    return { dir: { rows: [...roots, ...mergePaths(sources, 'dir')], count } };
  },
  render(summary, options) {
    const table: RowTable = {
      id: 'dir',
      title: (options.sort ?? 'size') === 'size' ? 'Largest folders' : 'Folders',
      noun: ['folder', 'folders'],
      rest: { name: 'everything else', disjoint: outermost },
    };
    return renderPaths(table, summary, options);
  },
};
