/** Several sources as one tree, in which each is a folder under its own name. */
import { comparePaths } from '../text/names.js';
import { ROOT, emptyFolder, type Entry, type Inventory, type Origin } from './entry.js';
import {
  MAX_ERRORS,
  addRow,
  emptySum,
  sumOf,
  type Row,
  type Sum,
  type Summary,
} from './summary.js';

export type Named<T> = readonly [name: string, source: T];

const EXTENSIONS = /(?<=.)(\.(jsonl|ndjson|json|ncdu))?(\.gz)?$/i;

/** The shortest names that tell the sources apart: `web1.jsonl.gz` is `web1`. */
export function namesFor(paths: readonly string[]): string[] {
  const parts = paths.map((path) => path.split(/[\\/]/).filter((part) => !/^\.{0,2}$/.test(part)));
  const spellings = [
    (words: string[]) => words.at(-1)?.replace(EXTENSIONS, ''),
    (words: string[]) => words.at(-1),
    (words: string[]) => words.slice(-2).join(':').replace(EXTENSIONS, ''),
    (words: string[]) => words.join(':'),
  ];
  const tries = spellings.map((spell) => parts.map((words) => spell(words) || 'root'));
  const distinct = tries.find((names) => new Set(names).size === names.length);
  return distinct ?? (tries[0] ?? []).map((name, index) => `${name} (${String(index + 1)})`);
}

function mergedOrigin(sources: readonly Named<{ readonly origin: Origin }>[]): Origin {
  const names = sources.map(([name]) => name);
  const created = sources
    .flatMap(([, { origin }]) => origin.created ?? [])
    .sort()
    .at(-1);
  return {
    root: names.length > 4 ? `${String(names.length)} sources` : names.join(' + '),
    created,
  };
}

function under(name: string, path: string): string {
  return path === ROOT ? name : `${name}/${path}`;
}

export function mergeInventories(sources: readonly Named<Inventory>[]): Inventory {
  async function* entries(): AsyncGenerator<readonly Entry[]> {
    yield [emptyFolder(ROOT)];
    for (const [name, inventory] of sources.toSorted(([a], [b]) => comparePaths(a, b))) {
      for await (const batch of inventory.entries) {
        yield batch.map((entry) => {
          const link = entry.link && { ...entry.link, inode: `${name}/${entry.link.inode}` };
          return { ...entry, path: under(name, entry.path), link };
        });
      }
    }
  }
  const allHold = (what: keyof Inventory['holds']): boolean =>
    sources.every(([, { holds }]) => holds[what]);
  return {
    origin: mergedOrigin(sources),
    holds: { times: allHold('times'), lines: allHold('lines'), digests: allHold('digests') },
    entries: entries(),
    ending: () => ({ truncated: sources.some(([, inventory]) => inventory.ending().truncated) }),
  };
}

/** For when a source is only a summary. A view that one of them lacks is left out. */
export function mergeSummaries(sources: readonly Named<Summary>[]): Summary {
  const summaries = sources.map(([, summary]) => summary);
  const total = (figure: (summary: Summary) => number): number =>
    summaries.reduce((sum, summary) => sum + figure(summary), 0);
  const allHave = (view: keyof Summary): true | undefined =>
    summaries.every((summary) => summary[view]) || undefined;
  const byName = (view: 'ext' | 'language' | 'age'): Row[] | undefined => {
    const sums = new Map<string, Sum>();
    for (const row of summaries.flatMap((summary) => summary[view] ?? [])) {
      sums.set(row.name, addRow(sums.get(row.name) ?? emptySum(row.name), row));
    }
    return allHave(view) && [...sums.values()];
  };
  const byPath = (view: 'dir' | 'file'): Row[] =>
    sources.flatMap(
      ([name, summary]) =>
        summary[view]?.rows.map((row) => ({ ...row, name: under(name, row.name) })) ?? [],
    );
  const roots = sources.map(([name, { totals }]) => ({ ...emptySum(name), ...totals, name }));
  const groups = sources.flatMap(([name, { duplicates }]) =>
    (duplicates?.rows ?? []).map((group) => ({
      ...group,
      name: under(name, group.name),
      paths: group.paths.map((path) => under(name, path)),
    })),
  );
  const dirs = total(({ totals }) => totals.dirs + 1);
  return {
    origin: mergedOrigin(sources),
    truncated: summaries.some(({ truncated }) => truncated),
    measure: summaries[0]?.measure ?? 'size',
    totals: {
      ...sumOf('', roots),
      dirs,
      size: total(({ totals }) => totals.size),
      disk: total(({ totals }) => totals.disk),
    },
    hasLines: false,
    errors: sources
      .flatMap(([name, { errors }]) =>
        errors.map(({ path, code }) => ({ path: under(name, path), code })),
      )
      .slice(0, MAX_ERRORS),
    errorCount: total(({ errorCount }) => errorCount),
    ext: byName('ext'),
    language: byName('language'),
    age: byName('age'),
    dir: { rows: [...roots, ...byPath('dir')], count: dirs },
    file: allHave('file') && { rows: byPath('file'), count: total(({ file }) => file?.count ?? 0) },
    duplicates: allHave('duplicates') && {
      rows: groups,
      count: total(({ duplicates }) => duplicates?.count ?? 0),
      wasted: total(({ duplicates }) => duplicates?.wasted ?? 0),
    },
  };
}
