/** Adds up an inventory in one pass. */
import { ROOT, weightOf, type Entry, type Inventory, type Measure } from '../snapshot/entry.js';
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

function withDefaults(options: Partial<CollectOptions>): CollectOptions {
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

/** What every summary has, whatever its views. */
class TotalsCollector {
  readonly sum = emptySum(ROOT);
  dirs = 0;
  /** Apparent size, whatever is being measured. */
  size = 0;
  readonly errors: ReadError[] = [];
  errorCount = 0;
  readonly skipped: Skipped[] = [];
  skippedCount = 0;

  constructor(private readonly measure: Measure) {}

  add(batch: readonly Entry[]): void {
    for (const entry of batch) {
      addEntry(this.sum, entry, this.measure);
      this.size += weightOf(entry, 'size');
      if (entry.type === 'dir' && entry.path !== ROOT && !entry.implied) {
        this.dirs++;
      }

      const reason = entry.mount ? 'mount' : entry.skipped;
      if (reason && this.skippedCount++ < MAX_ERRORS) {
        this.skipped.push({ path: entry.path, reason });
      }
      if (entry.error !== undefined && this.errorCount++ < MAX_ERRORS) {
        this.errors.push({ path: entry.path, code: entry.error });
      }
    }
  }
}

export async function summarize(
  inventory: Inventory,
  options: SummaryOptions = {},
): Promise<Summary> {
  const { origin, holds } = inventory;
  const { views = VIEWS.filter(({ inOverview }) => inOverview) } = options;
  const isOfSomeFiles = (origin.filters?.include?.length ?? 0) > 0;
  const collectOptions = {
    ...withDefaults(options),
    hidesEmpty: options.filtered === true || isOfSomeFiles,
  };
  const { measure } = collectOptions;

  const scannedAt = (Date.parse(origin.created ?? '') || Date.now()) / 1000;
  const collectors = views
    .filter(({ needs }) => needs.capability === undefined || holds[needs.capability])
    .map((view) => view.collector(collectOptions, scannedAt));
  const totals = new TotalsCollector(measure);

  for await (const batch of inventory.entries) {
    totals.add(batch);
    for (const collector of collectors) {
      collector.add(batch);
    }
  }

  const { sum, dirs, size, errors, errorCount, skipped, skippedCount } = totals;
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
    totals: { ...sum, dirs, size, ...(holds.disk === false && { disk: UNKNOWN }) },
    hasLines: holds.lines,
    views: rows,
  };
}
