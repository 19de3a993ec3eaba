/** `--by ext`: files by their extension. */
import { isFile, type Entry } from '../../snapshot/entry.js';
import { mergeGroups } from '../../snapshot/merge.js';
import {
  OTHER_EXTENSIONS,
  addEntry,
  addRow,
  emptySum,
  everyRow,
  type Sum,
} from '../../snapshot/summary.js';
import { NO_EXTENSION, suffixOf } from '../../text/names.js';
import { renderGroups } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

/** Numbered logs and caches can give every file a suffix of its own. */
const MAX_EXTENSIONS = 20_000;

function collector({ measure }: CollectOptions): Collector {
  const sums = new Map<string, Sum>();
  /** Spares lower-casing each suffix. */
  const bySpelling = new Map<string, Sum>();

  function sumFor(name: string): Sum {
    let sum = sums.get(name);
    if (!sum) {
      sums.set(name, (sum = emptySum(name)));
    }
    return sum;
  }

  function admit(spelling: string): Sum {
    if (bySpelling.size >= MAX_EXTENSIONS) {
      const other = sumFor(OTHER_EXTENSIONS);
      const smallest = [...sums.values()].sort((a, b) => b.bytes - a.bytes || b.files - a.files);
      for (const sum of smallest.slice(MAX_EXTENSIONS / 2)) {
        if (sum !== other && sums.delete(sum.name)) {
          addRow(other, sum);
        }
      }

      bySpelling.clear();
    }

    // A copy, because a slice would keep alive the whole batch of paths that it was cut from.
    const own = structuredClone(spelling);
    const sum = sumFor(own.toLowerCase() || NO_EXTENSION);
    bySpelling.set(own, sum);
    return sum;
  }

  return {
    add(batch) {
      for (let at = 0; at < batch.length; at++) {
        const entry = batch[at] as Entry;
        if (!isFile(entry)) {
          continue;
        }

        const spelling = suffixOf(entry.path);
        addEntry(bySpelling.get(spelling) ?? admit(spelling), entry, measure);
      }
    },
    finish: () => ({ ext: everyRow([...sums.values()]) }),
  };
}

export const extView: View = {
  name: 'ext',
  needs: { what: 'file types', scanFlags: '--json' },
  inOverview: true,
  // A folder counts only by its room on disk.
  comparison: { of: 'groups', ungrouped: '(folders)' },
  collector,
  merge: (sources) => ({ ext: mergeGroups(sources, 'ext') }),
  render: (summary, options) =>
    renderGroups({ id: 'ext', title: 'File types', noun: ['type', 'types'] }, summary, options),
};
