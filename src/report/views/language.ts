/** `--by language`: lines of code, comment and blank by language. For people, source code stands apart from the rest. */
import { isSourceLanguage, kindOf } from '../../snapshot/language-kinds.js';
import { mergeGroups } from '../../snapshot/merge.js';
import { generatedPart } from '../../snapshot/summary-json.js';
import {
  addEntry,
  emptySum,
  everyRow,
  type Row,
  type Sum,
  type Summary,
} from '../../snapshot/summary.js';
import { counted } from '../../text/quantities.js';
import { CODE, FILES, SIZE, column } from '../columns.js';
import { renderGroups, type RowTable } from '../row-table.js';
import type { CollectOptions, Collector, RenderedView, View, ViewOptions } from './view.js';

function collector({ measure }: CollectOptions): Collector {
  const [all, generated] = [new Map<string, Sum>(), new Map<string, Sum>()];
  const sumIn = (sums: Map<string, Sum>, language: string): Sum => {
    let sum = sums.get(language);
    if (!sum) {
      sums.set(language, (sum = emptySum(language)));
    }
    return sum;
  };

  return {
    add(batch) {
      for (const entry of batch) {
        if (!entry.lines) {
          continue;
        }

        addEntry(sumIn(all, entry.lines.language), entry, measure);
        if (entry.lines.generated) {
          addEntry(sumIn(generated, entry.lines.language), entry, measure);
        }
      }
    },
    finish: () => ({
      language: everyRow([...all.values()]),
      generated: everyRow([...generated.values()]),
    }),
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

const APART: RowTable = {
  id: 'not-source',
  title: 'Not counted as code',
  noun: ['language', 'languages'],
  sort: 'lines',
  columns: [column('kind', 'text'), FILES, SIZE, column('code', 'count', 'lines')],
  isOfCode: true,
  hasShares: false,
  fields: ({ name }) => ({ kind: isSourceLanguage(name) ? 'generated or vendored' : kindOf(name) }),
};

function without(row: Row, part: Row | undefined): Row {
  if (!part) {
    return row;
  }

  const left = { ...row };
  for (const key of ['files', 'bytes', 'code', 'comment', 'blank'] as const) {
    left[key] -= part[key];
  }

  return left;
}

function split(summary: Summary): Summary {
  const { language, generated } = summary.views;
  const parts = new Map(generated?.rows.map((row) => [row.name, row]));
  const [source, apart]: [Row[], Row[]] = [[], []];
  for (const row of language?.rows ?? []) {
    const part = isSourceLanguage(row.name) ? parts.get(row.name) : row;
    if (part) {
      apart.push(part);
    }
    if (row.files > (part?.files ?? 0)) {
      source.push(without(row, part));
    }
  }

  return { ...summary, views: { [TABLE.id]: everyRow(source), [APART.id]: everyRow(apart) } };
}

function render(summary: Summary, options: ViewOptions): RenderedView | undefined {
  const inColumns = (name: string): [string, number][] =>
    Object.entries(generatedPart(summary, name)).map(([key, count]) => [`generated_${key}`, count]);
  const whole: RowTable = {
    ...TABLE,
    fields: ({ name }) => ({ kind: kindOf(name), ...Object.fromEntries(inColumns(name)) }),
    jsonFields: ({ name }) => ({ kind: kindOf(name), generated: generatedPart(summary, name) }),
  };
  const byCode = { ...options, sort: options.sort === 'source' ? 'lines' : options.sort } as const;
  const rendered = renderGroups(whole, summary, byCode);
  if (!rendered || options.isForPrograms) {
    return rendered;
  }

  const parts = split(summary);
  const tables = [TABLE, APART].flatMap(
    (table) => renderGroups(table, parts, byCode)?.tables ?? [],
  );
  return {
    ...rendered,
    tables: tables.filter(({ id, rows }) => id === TABLE.id || rows.length > 0),
  };
}

export const languageView: View = {
  name: 'language',
  needs: { capability: 'lines', what: 'line counts', scanFlags: '--lines -o FILE' },
  inOverview: true,
  comparison: { of: 'groups', ungrouped: '(not text)', hasCode: true },
  mainColumn: 'code',
  collector,
  merge: (sources) => ({
    language: mergeGroups(sources, 'language'),
    generated: mergeGroups(sources, 'generated'),
  }),
  render,
  facts: ({ hasLines, views, totals }) =>
    hasLines || views.language ? [`${counted(totals.source, 'line')} of code`] : [],
  notes: ({ hasLines, views, origin }) =>
    (hasLines || views.language) && !origin.countingRules
      ? ['an earlier version counted these lines, and took generated files for code']
      : [],
  totals: ({ totals: { code, comment, blank, source } }) => ({
    code,
    comment,
    blank,
    source_lines: source,
  }),
};
