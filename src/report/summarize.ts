/** Adds up an inventory in one pass. */
import { ROOT, weightOf, type Entry, type Inventory } from '../snapshot/entry.js';
import {
  MAX_ERRORS,
  UNKNOWN,
  addEntry,
  emptySum,
  type ReadError,
  type Skipped,
  type Summary,
  type ViewRows,
} from '../snapshot/summary.js';
import { VIEWS } from './views/index.js';
import type { CollectOptions, View } from './views/view.js';

export interface SummaryOptions extends Partial<CollectOptions> {
  /** By default, those of the overview. */
  readonly views?: readonly View[];
}

export const OVERVIEW_ROWS = 10;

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
  const { views = VIEWS.filter(({ inOverview }) => inOverview) } = options;
  const isOfSomeFiles = (origin.filters?.include?.length ?? 0) > 0;
  const collectOptions = {
    ...collectOptionsOf(options),
    hidesEmpty: options.filtered === true || isOfSomeFiles,
  };
  const { measure } = collectOptions;
  const taken = (Date.parse(origin.created ?? '') || Date.now()) / 1000;
  const collectors = views
    .filter(({ needs }) => needs.capability === undefined || holds[needs.capability])
    .map((view) => view.collector(collectOptions, taken));

  const sum = emptySum(ROOT);
  const more = { dirs: 0, size: 0, errorCount: 0, skippedCount: 0 };
  const errors: ReadError[] = [];
  const skipped: Skipped[] = [];
  const addTotals = (batch: readonly Entry[]): void => {
    for (const entry of batch) {
      addEntry(sum, entry, measure);
      more.size += weightOf(entry, 'size');
      if (entry.type === 'dir' && entry.path !== ROOT && !entry.implied) {
        more.dirs++;
      }

      const reason = entry.mount ? 'mount' : entry.skipped;
      if (reason && more.skippedCount++ < MAX_ERRORS) {
        skipped.push({ path: entry.path, reason });
      }
      if (entry.error !== undefined && more.errorCount++ < MAX_ERRORS) {
        errors.push({ path: entry.path, code: entry.error });
      }
    }
  };

  for await (const batch of inventory.entries) {
    addTotals(batch);
    for (const collector of collectors) {
      collector.add(batch);
    }
  }

  const { errorCount, skippedCount, ...counts } = more;
  const { truncated } = inventory.ending();
  const rows: ViewRows = {};
  for (const collector of collectors) {
    Object.assign(rows, collector.finish({ truncated }));
  }

  return {
    origin,
    measure,
    errors,
    errorCount,
    skipped,
    skippedCount,
    truncated,
    totals: { ...sum, ...counts, ...(holds.disk === false && { disk: UNKNOWN }) },
    hasLines: holds.lines,
    views: rows,
  };
}
