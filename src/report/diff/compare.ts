/** Compares two sources, by cause or by one of the views. */
import {
  isFile,
  weightOf,
  type Entry,
  type Inventory,
  type Measure,
} from '../../snapshot/entry.js';
import { sourceLinesOf, type Amounts, type Summary } from '../../snapshot/summary.js';
import type { TreeBuilder } from '../tree.js';
import { Causes } from './causes.js';
import { deltaOf, rowsOf, type Change, type Move, type OnChange } from './change.js';
import { EveryFile } from './every-file.js';
import { Aligner, hasOlderRules } from './older-rules.js';
import { visitPairs, type Visit } from './pairs.js';
import { RebuiltFiles } from './rebuilt-files.js';
import { RollUp } from './roll-up.js';

/** What a comparison needs to know of each side as a whole. */
export type Side = Pick<Summary, 'origin' | 'truncated' | 'errorCount'> & {
  readonly totals: Pick<Amounts, 'files' | 'bytes' | 'source'>;
};

export interface Comparison {
  readonly before: Side;
  readonly after: Side;
  readonly moves: readonly Move[];
}

export interface CompareOptions {
  readonly measure: Measure;
  /** A row for every file, instead of one for every cause. */
  readonly everyFile: boolean;
  /** Causes deeper than this are added up in their folder at this depth. */
  readonly depth: number;
  readonly tree: TreeBuilder | undefined;
  /** Leaves out a path, by its newer entry if it has one. */
  readonly counts?: ((entry: Entry) => boolean) | undefined;
  readonly onChange: OnChange;
}

function hasFiles(change: Change): boolean {
  return change.filesBefore + change.filesAfter > 0 || deltaOf(change) !== 0;
}

/** What has been counted of one side so far. */
interface Tally {
  readonly totals: { files: number; bytes: number; source: number };
  errorCount: number;
}

function emptyTally(): Tally {
  return { errorCount: 0, totals: { files: 0, bytes: 0, source: 0 } };
}

function count(side: Tally, entry: Entry | undefined, measure: Measure): void {
  if (!entry) {
    return;
  }

  side.totals.bytes += weightOf(entry, measure);
  if (isFile(entry)) {
    side.totals.files++;
  }

  side.totals.source += sourceLinesOf(entry);
  if (entry.error !== undefined) {
    side.errorCount++;
  }
}

/** What is known of content on one side only would make everything look different. */
function comparable(inventory: Inventory, other: Inventory): Inventory {
  if (!inventory.holds.contentIds || other.holds.contentIds) {
    return inventory;
  }

  async function* entries(): AsyncGenerator<readonly Entry[]> {
    for await (const batch of inventory.entries) {
      yield batch.map((entry) => ({ ...entry, contentId: undefined }));
    }
  }

  return { ...inventory, entries: entries() };
}

/** Visits the pairs of entries that stand for the same thing, even if its name or the counting rules changed. */
async function visitCounterparts(older: Inventory, newer: Inventory, visit: Visit): Promise<void> {
  const aligner = new Aligner();
  const alignsOlder = hasOlderRules(older, newer);
  const alignsNewer = hasOlderRules(newer, older);
  const rebuilt = new RebuiltFiles(visit);

  await visitPairs(comparable(older, newer), comparable(newer, older), (path, left, right) => {
    const was = alignsOlder && left ? aligner.aligned(left, right) : left;
    const is = alignsNewer && right ? aligner.aligned(right, left) : right;
    rebuilt.add(path, was, is);
  });
  rebuilt.finish();
}

export async function compareInventories(
  older: Inventory,
  newer: Inventory,
  options: CompareOptions,
): Promise<Comparison> {
  const { measure, everyFile, depth, tree, counts, onChange } = options;
  const rollUp = depth === Infinity ? undefined : new RollUp(depth, measure, onChange);
  const isOfSomeFiles = counts !== undefined || Boolean(newer.origin.filters?.include?.length);
  const emit = (change: Change): void => {
    if (isOfSomeFiles && !hasFiles(change)) {
      return;
    }
    if (rollUp) {
      rollUp.add(change);
    } else {
      onChange(change);
    }
  };

  const differences = everyFile ? new EveryFile(measure, emit) : new Causes(measure, emit);
  const before = emptyTally();
  const after = emptyTally();
  await visitCounterparts(older, newer, (path, was, is) => {
    const latest = is ?? was;
    if (!latest || counts?.(latest) === false) {
      return;
    }

    count(before, was, measure);
    count(after, is, measure);
    const isFolder = latest.type === 'dir';
    differences.add(path, was, is);
    rollUp?.see(path, was, is);
    tree?.add(
      path,
      isFolder,
      Number(!!is && isFile(is)),
      is ? weightOf(is, measure) : 0,
      was ? weightOf(was, measure) : 0,
    );
  });

  const { moves, others } = differences.finish();
  others.forEach(emit);
  for (const move of moves) {
    (rollUp ? [move.whole] : rowsOf(move)).forEach(emit);
  }

  rollUp?.finish();
  return {
    before: { origin: older.origin, ...before, ...older.ending() },
    after: { origin: newer.origin, ...after, ...newer.ending() },
    moves,
  };
}
