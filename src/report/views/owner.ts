/** `--by owner`: what each user has. */
import { mergeGroups } from '../../snapshot/merge.js';
import { addEntry, emptySum, everyRow, type Sum } from '../../snapshot/summary.js';
import { renderGroups } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

function collector({ measure }: CollectOptions): Collector {
  const sums = new Map<string, Sum>();
  return {
    add(batch) {
      for (const entry of batch) {
        if (entry.owner === undefined) {
          continue;
        }

        let sum = sums.get(entry.owner);
        if (!sum) {
          sums.set(entry.owner, (sum = emptySum(entry.owner)));
        }

        addEntry(sum, entry, measure);
      }
    },
    finish: () => ({
      owner: everyRow([...sums.values()].filter(({ files, bytes }) => files + bytes > 0)),
    }),
  };
}

export const ownerView: View = {
  name: 'owner',
  needs: { capability: 'owners', what: 'owners', scanFlags: '-o FILE' },
  inOverview: false,
  comparison: { of: 'groups', ungrouped: '(unknown)' },
  collector,
  merge: (sources) => ({ owner: mergeGroups(sources, 'owner') }),
  render: (summary, options) =>
    renderGroups({ id: 'owner', title: 'Owners', noun: ['owner', 'owners'] }, summary, options),
};
