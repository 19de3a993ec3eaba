/** `--by age`: files by how long before the scan they were modified. */
import { isFile } from '../../snapshot/entry.js';
import { mergeGroups } from '../../snapshot/merge.js';
import { addEntry, emptySum, everyRow } from '../../snapshot/summary.js';
import { renderGroups, type RowTable } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

const DAY = 86_400;
const AGES: readonly (readonly [name: string, days: number])[] = [
  ['under a day', 1],
  ['1 to 7 days', 7],
  ['7 to 30 days', 30],
  ['1 to 6 months', 182],
  ['6 to 12 months', 365],
  ['1 to 3 years', 3 * 365],
  ['over 3 years', Infinity],
];

function collector({ measure }: CollectOptions, now: number): Collector {
  const buckets = AGES.map(([name, days]) => ({ after: now - days * DAY, sum: emptySum(name) }));
  return {
    add(batch) {
      for (const entry of batch) {
        const bucket = isFile(entry) && buckets.find(({ after }) => entry.mtime > after);
        if (bucket) {
          addEntry(bucket.sum, entry, measure);
        }
      }
    },
    finish: () => ({
      age: everyRow(buckets.map(({ sum }) => sum).filter(({ files }) => files > 0)),
    }),
  };
}

const TABLE: RowTable = {
  id: 'age',
  title: 'Last modified',
  noun: ['age', 'ages'],
  sort: 'newest',
};

export const ageView: View = {
  name: 'age',
  needs: { capability: 'times', what: 'modification times', scanFlags: '-o FILE' },
  inOverview: false,
  comparison: { of: 'groups', ungrouped: '(folders)' },
  collector,
  merge: (sources) => ({ age: mergeGroups(sources, 'age') }),
  render: (summary, options) => renderGroups(TABLE, summary, options),
  notes: ({ origin, views }) =>
    origin.commit && views.age ? ['ages are as they were at that revision'] : [],
};
