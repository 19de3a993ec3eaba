/** `--by duplicates`: the files, and the whole folders, whose digests are the same. */
import { under, type Named } from '../../snapshot/merge.js';
import { rank } from '../../snapshot/ranking.js';
import { groupJson } from '../../snapshot/summary-json.js';
import {
  CAVEATS,
  type Caveat,
  type DuplicateGroup,
  type Summary,
  type ViewRows,
} from '../../snapshot/summary.js';
import { pathFields } from '../../text/names.js';
import { formatSize } from '../../text/quantities.js';
import { NAME, NOTE, SHARE, column, moreOf } from '../columns.js';
import { DuplicatesCollector } from '../duplicate-groups.js';
import type { RenderedView, View, ViewOptions } from './view.js';

const WORDS: Readonly<Record<Caveat, readonly [label: string, meaning: string]>> = {
  partial: [
    'compared in part',
    'a filter left something out of these folders, which may differ in that',
  ],
  linked: [
    'hard links',
    'a file that has another name frees nothing, and is not counted as wasted',
  ],
  managed: [
    'needed by a tool',
    'a copy is part of a repository, an environment or a build, which breaks if that alone is removed',
  ],
  sparse: ['sparse', 'only the room on disk is counted as wasted'],
};

function noteOf({ caveats }: DuplicateGroup): string | undefined {
  return caveats.map((caveat) => WORDS[caveat][0]).join(', ') || undefined;
}

function renamed(group: DuplicateGroup, rename: (path: string) => string): DuplicateGroup {
  return { ...group, name: rename(group.name), paths: group.paths.map(rename) };
}

function merge(sources: readonly Named<Summary>[]): ViewRows {
  const merged = { rows: [] as DuplicateGroup[], count: 0, wasted: 0 };
  for (const [name, { views }] of sources) {
    if (!views.duplicates) {
      return {};
    }

    for (const group of views.duplicates.rows) {
      merged.rows.push(renamed(group, (path) => under(name, path)));
    }

    merged.count += views.duplicates.count;
    merged.wasted += views.duplicates.wasted;
  }

  return { duplicates: merged };
}

const COLUMNS = [
  NAME,
  column('copies', 'count'),
  column('bytes', 'size', 'each'),
  column('wasted_bytes', 'size', 'wasted'),
  SHARE,
  column('paths', 'paths'),
];

function render({ views }: Summary, options: ViewOptions): RenderedView | undefined {
  const found = views.duplicates;
  if (!found) {
    return undefined;
  }

  const groups = rank(found.rows, { ...options, sort: options.sort ?? 'size' }).rows.map((group) =>
    renamed(group, (path) => options.prefix + path),
  );
  const rows = groups.map((group) => {
    const { name, type, files, bytes, copies, wasted, paths } = group;
    return {
      name,
      type,
      files,
      bytes,
      copies,
      wasted_bytes: wasted,
      share: wasted / (found.wasted || 1),
      paths,
      note: noteOf(group),
    };
  });
  const hasNotes = !options.isForPrograms && rows.some(({ note }) => note);
  const omitted = {
    rows: found.count - rows.length,
    wasted_bytes: groups.reduce((left, { wasted }) => left - wasted, found.wasted),
  };
  const rest = {
    name: moreOf(omitted.rows, 'group', 'groups'),
    wasted_bytes: omitted.wasted_bytes,
    share: omitted.wasted_bytes / (found.wasted || 1),
  };
  return {
    tables: [
      {
        id: 'duplicates',
        title: 'Duplicates',
        columns: hasNotes ? COLUMNS.toSpliced(COLUMNS.indexOf(SHARE), 0, NOTE) : COLUMNS,
        rows,
        rest: omitted.rows > 0 ? rest : undefined,
      },
    ],
    jsonRows: () =>
      groups.map((group) => ({
        ...pathFields('name', group.name),
        ...groupJson(group),
        note: noteOf(group),
      })),
    omitted: omitted.rows > 0 ? omitted : undefined,
  };
}

export const duplicatesView: View = {
  name: 'duplicates',
  needs: { capability: 'digests', what: 'duplicates', scanFlags: '--duplicates -o FILE' },
  inOverview: true,
  comparison: undefined,
  mainColumn: 'wasted_bytes',
  collector: (options) => new DuplicatesCollector(options),
  merge,
  render,
  facts: ({ views }) =>
    views.duplicates ? [`${formatSize(views.duplicates.wasted)} in duplicates`] : [],
  notes: ({ views: { duplicates } }, { prefix }) => [
    ...(duplicates && prefix
      ? ['a file whose only copies are outside this folder is not counted as a duplicate']
      : []),
    ...CAVEATS.filter((caveat) =>
      duplicates?.rows.some(({ caveats }) => caveats.includes(caveat)),
    ).map((caveat) => WORDS[caveat].join(': ')),
  ],
  totals: ({ views }) => ({
    groups: views.duplicates?.count,
    wasted_bytes: views.duplicates?.wasted,
  }),
};
