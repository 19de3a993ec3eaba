/** Adds up an inventory in one pass. */
import {
  addEntry,
  ages,
  extensions,
  languages,
  paths,
  type CollectOptions,
} from '../snapshot/collectors.js';
import { ROOT, weightOf, type Entry, type Inventory } from '../snapshot/entry.js';
import {
  MAX_ERRORS,
  emptySum,
  type ReadError,
  type Summary,
  type View,
} from '../snapshot/summary.js';

export interface SummaryOptions extends Partial<CollectOptions> {
  /** By default, those of the overview. */
  readonly views?: readonly View[];
}

export const OVERVIEW_ROWS = 10;
const OVERVIEW: readonly View[] = ['ext', 'language', 'dir', 'file', 'duplicates'];

function collectOptionsOf(options: Partial<CollectOptions>): CollectOptions {
  const {
    measure = 'size',
    sort = 'size',
    top = OVERVIEW_ROWS,
    minSize = 0,
    depth = Infinity,
    filtered = false,
  } = options;
  return { measure, sort, top, minSize, depth, filtered };
}

export async function summarize(
  inventory: Inventory,
  options: SummaryOptions = {},
): Promise<Summary> {
  const { origin, holds } = inventory;
  const { views = OVERVIEW } = options;
  const collectOptions = collectOptionsOf(options);
  const { measure, filtered } = collectOptions;
  const taken = (Date.parse(origin.created ?? '') || Date.now()) / 1000;
  const isWhole = (): boolean => !filtered && !inventory.ending().truncated;

  const ext = views.includes('ext') ? extensions(measure) : undefined;
  const language = views.includes('language') && holds.lines ? languages(measure) : undefined;
  const age = views.includes('age') && holds.times ? ages(measure, taken) : undefined;
  const path = views.includes('dir') || views.includes('file') ? paths(collectOptions) : undefined;
  const duplicates =
    views.includes('duplicates') && holds.digests
      ? (await import('./views/duplicates.js')).duplicates(collectOptions, isWhole)
      : undefined;

  const sum = emptySum(ROOT);
  const more = { dirs: -1, size: 0, disk: 0, errorCount: 0 };
  const errors: ReadError[] = [];
  const addTotals = (batch: readonly Entry[]): void => {
    for (const entry of batch) {
      addEntry(sum, entry, measure);
      more.size += weightOf(entry, 'size');
      more.disk += weightOf(entry, 'disk');
      if (entry.type === 'dir') more.dirs++;
      if (entry.error !== undefined && more.errorCount++ < MAX_ERRORS) {
        errors.push({ path: entry.path, code: entry.error });
      }
    }
  };
  for await (const batch of inventory.entries) {
    addTotals(batch);
    for (const collector of [ext, language, age, path, duplicates]) collector?.add(batch);
  }

  const { errorCount, ...counts } = more;
  return {
    ...{ origin, measure, errors, errorCount },
    truncated: inventory.ending().truncated,
    totals: { ...sum, ...counts },
    hasLines: holds.lines,
    ext: ext?.finish(),
    language: language?.finish(),
    age: age?.finish(),
    ...path?.finish(),
    duplicates: duplicates?.finish(),
  };
}
