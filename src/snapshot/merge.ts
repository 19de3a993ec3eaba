/** Several sources as one tree, in which each is a folder under its own name. */
import { comparePaths } from '../text/names.js';
import {
  COUNTING_RULES,
  ROOT,
  emptyFolder,
  type Entry,
  type Inventory,
  type Origin,
} from './entry.js';
import {
  MAX_ERRORS,
  addRow,
  emptySum,
  everyRow,
  renamedRow,
  sumOf,
  type Ranked,
  type ViewRows,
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
    isLive: sources.every(([, { origin }]) => origin.isLive),
    notes: [...new Set(sources.flatMap(([, { origin }]) => origin.notes ?? []))],
    countingRules: sources.every(([, { origin }]) => origin.countingRules)
      ? COUNTING_RULES
      : undefined,
  };
}

export function under(name: string, path: string): string {
  return path === ROOT ? name : `${name}/${path}`;
}

export function mergeInventories(sources: readonly Named<Inventory>[]): Inventory {
  async function* entries(): AsyncGenerator<readonly Entry[]> {
    yield [emptyFolder(ROOT)];
    for (const [name, inventory] of sources.toSorted(([a], [b]) => comparePaths(a, b))) {
      const space = inventory.origin.isLive ? '' : name;
      for await (const batch of inventory.entries) {
        yield batch.map((entry) => {
          const link = entry.link && { ...entry.link, inode: `${space}/${entry.link.inode}` };
          return { ...entry, path: under(name, entry.path), link };
        });
      }
    }
  }

  const allHold = (what: keyof Inventory['holds']): boolean =>
    sources.every(([, { holds }]) => holds[what] === true);
  return {
    origin: mergedOrigin(sources),
    holds: {
      times: allHold('times'),
      lines: allHold('lines'),
      digests: allHold('digests'),
      owners: allHold('owners'),
      contentIds: allHold('contentIds'),
      disk: sources.every(([, { holds }]) => holds.disk !== false),
    },
    entries: entries(),
    ending: () => ({ truncated: sources.some(([, inventory]) => inventory.ending().truncated) }),
  };
}

/** Adds up the rows of a view that have the same name. Undefined if a source lacks the view. */
export function mergeGroups(
  sources: readonly Named<Summary>[],
  view: string,
): Ranked<Row> | undefined {
  const sums = new Map<string, Sum>();
  for (const [, { views }] of sources) {
    const rows = views[view]?.rows;
    if (!rows) {
      return undefined;
    }

    for (const row of rows) {
      sums.set(row.name, addRow(sums.get(row.name) ?? emptySum(row.name), row));
    }
  }

  return everyRow([...sums.values()]);
}

/** The rows of a view whose names are paths, each under the name of its source. */
export function mergePaths(sources: readonly Named<Summary>[], view: string): Row[] {
  return sources.flatMap(
    ([name, { views }]) =>
      views[view]?.rows.map((row) => renamedRow(row, under(name, row.name))) ?? [],
  );
}

/** For when a source is only a summary. Each view has merged its own rows into `views`. */
export function mergeSummaries(sources: readonly Named<Summary>[], views: ViewRows): Summary {
  const summaries = sources.map(([, summary]) => summary);
  const total = (figure: (summary: Summary) => number): number =>
    summaries.reduce((sum, summary) => sum + figure(summary), 0);
  const roots = summaries.map(({ totals }) => ({ ...emptySum(''), ...totals }));
  return {
    origin: mergedOrigin(sources),
    truncated: summaries.some(({ truncated }) => truncated),
    measure: summaries[0]?.measure ?? 'size',
    totals: {
      ...sumOf('', roots),
      dirs: total(({ totals }) => totals.dirs + 1),
      size: total(({ totals }) => totals.size),
      disk: total(({ totals }) => totals.disk),
    },
    hasLines: false,
    errors: sources
      .flatMap(([name, { errors }]) =>
        errors.map(({ path, code }) => ({ path: under(name, path), code })),
      )
      .slice(0, MAX_ERRORS),
    skipped: sources
      .flatMap(([name, { skipped }]) =>
        skipped.map(({ path, reason }) => ({ path: under(name, path), reason })),
      )
      .slice(0, MAX_ERRORS),
    skippedCount: total(({ skippedCount }) => skippedCount),
    errorCount: total(({ errorCount }) => errorCount),
    views,
  };
}
