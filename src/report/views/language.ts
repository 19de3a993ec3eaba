/** `--by language`: lines of code, comment and blank by language. */
import { mergeGroups } from '../../snapshot/merge.js';
import { addEntry, emptySum, everyRow, type Sum } from '../../snapshot/summary.js';
import { counted } from '../../text/quantities.js';
import { CODE, FILES, SIZE, column } from '../columns.js';
import { renderGroups, type RowTable } from '../row-table.js';
import type { CollectOptions, Collector, View } from './view.js';

function collector({ measure }: CollectOptions): Collector {
  const sums = new Map<string, Sum>();
  return {
    add(batch) {
      for (const entry of batch) {
        if (!entry.lines) continue;
        const { language } = entry.lines;
        let sum = sums.get(language);
        if (!sum) sums.set(language, (sum = emptySum(language)));
        addEntry(sum, entry, measure);
      }
    },
    finish: () => ({ language: everyRow([...sums.values()]) }),
  };
}

const TABLE: RowTable = {
  id: 'language',
  title: 'Languages',
  noun: ['language', 'languages'],
  sort: 'lines',
  columns: [FILES, SIZE, CODE, column('comment', 'count'), column('blank', 'count')],
  isOfCode: true,
};

export const languageView: View = {
  name: 'language',
  needs: { capability: 'lines', what: 'line counts', scanFlags: '--lines -o FILE' },
  inOverview: true,
  comparison: { of: 'groups', ungrouped: '(not text)', hasCode: true },
  mainColumn: 'code',
  collector,
  merge: (sources) => ({ language: mergeGroups(sources, 'language') }),
  render: (summary, options) => renderGroups(TABLE, summary, options),
  facts: ({ hasLines, views, totals }) =>
    hasLines || views.language ? [`${counted(totals.code, 'line')} of code`] : [],
  totals: ({ totals: { code, comment, blank } }) => ({ code, comment, blank }),
};
