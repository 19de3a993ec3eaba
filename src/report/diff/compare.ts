/** Compares two sources, by cause or by one of the views. */
import {
  isFile,
  weightOf,
  type Entry,
  type Inventory,
  type Measure,
} from '../../snapshot/entry.js';
import type { Summary } from '../../snapshot/summary.js';
import type { TreeBuilder } from '../tree.js';
import { Causes, fileChange } from './causes.js';
import { combined, deltaOf, rowsOf, type Change, type Move } from './change.js';
import { EveryFile } from './every-file.js';
import { visitPairs } from './pairs.js';

/** What a comparison needs to know of each side as a whole. */
export type Side = Pick<Summary, 'origin' | 'truncated' | 'errorCount'> & {
  readonly totals: { readonly files: number; readonly bytes: number };
};

export interface Comparison {
  readonly before: Side;
  readonly after: Side;
  readonly changes: readonly Change[];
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
}

function cutToDepth(path: string, depth: number): string {
  let end = -1;
  for (let level = 0; level < depth; level++)
    if ((end = path.indexOf('/', end + 1)) === -1) return path;
  return path.slice(0, end);
}

/** `wholes` has the totals of the folders at `depth`, on both sides. */
function rolledUp(
  changes: readonly Change[],
  depth: number,
  wholes: ReadonlyMap<string, Change>,
): Change[] {
  const isDeep = (path: string): boolean => cutToDepth(path, depth) !== path;
  const rows: Change[] = [];
  const groups = new Map<string, Change[]>();
  const place = (change: Change): void => {
    const name = cutToDepth(change.name, depth);
    const isInside = name !== change.name || (change.type === 'files' && wholes.has(name));
    if (!isInside) rows.push(change);
    else if (!groups.get(name)?.push(change)) groups.set(name, [change]);
  };
  for (const change of changes) {
    if (change.from === undefined || !(isDeep(change.from) || isDeep(change.name))) {
      place(change);
      continue;
    }
    place({
      ...change,
      name: change.from,
      status: 'removed',
      bytesAfter: 0,
      filesAfter: 0,
      from: undefined,
    });
    place({ ...change, status: 'added', bytesBefore: 0, filesBefore: 0, from: undefined });
  }
  // A folder that is itself new, gone or moved already has a row, to which its parts now return.
  const merged = rows.map((row) => {
    const inside = row.type === 'dir' && row.status !== 'moved' ? groups.get(row.name) : undefined;
    if (inside) groups.delete(row.name);
    return inside ? { ...combined(row.name, 'dir', [row, ...inside]), status: row.status } : row;
  });
  const folders = [...groups].map(
    ([name, inside]) =>
      wholes.get(name) ?? {
        ...combined(name, 'dir', inside),
        status: inside[0]?.status ?? 'changed',
      },
  );
  return [
    ...merged,
    ...folders.filter((row) => deltaOf(row) !== 0 || row.filesBefore !== row.filesAfter),
  ];
}

/** Adds up each folder at `depth` that is on both sides. */
function wholesAt(
  depth: number,
  measure: Measure,
): [Map<string, Change>, (path: string, before?: Entry, after?: Entry) => void] {
  const wholes = new Map<string, { -readonly [Key in keyof Change]: Change[Key] }>();
  const add = (path: string, before?: Entry, after?: Entry): void => {
    const name = cutToDepth(path, depth);
    const isAtDepth = name === path && path !== '.' && path.split('/').length === depth;
    if (isAtDepth && before?.type === 'dir' && after) wholes.set(name, combined(name, 'dir', []));
    const whole = wholes.get(name);
    if (!whole) return;
    const { bytesBefore, bytesAfter, filesBefore, filesAfter } = fileChange(
      path,
      before,
      after,
      measure,
    );
    whole.bytesBefore += bytesBefore;
    whole.bytesAfter += bytesAfter;
    whole.filesBefore += filesBefore;
    whole.filesAfter += filesAfter;
  };
  return [wholes, add];
}

function count(
  side: { totals: { files: number; bytes: number }; errorCount: number },
  entry: Entry | undefined,
  measure: Measure,
): void {
  if (!entry) return;
  side.totals.bytes += weightOf(entry, measure);
  if (isFile(entry)) side.totals.files++;
  if (entry.error !== undefined) side.errorCount++;
}

export async function compareInventories(
  older: Inventory,
  newer: Inventory,
  options: CompareOptions,
): Promise<Comparison> {
  const { measure, everyFile, depth, tree, counts } = options;
  const sideOf = ({ origin }: Inventory): Side & Parameters<typeof count>[0] => ({
    origin,
    truncated: false,
    errorCount: 0,
    totals: { files: 0, bytes: 0 },
  });
  const [before, after] = [sideOf(older), sideOf(newer)];
  const differences = everyFile ? new EveryFile(measure) : new Causes(measure);
  const [wholes, addToWhole] = wholesAt(depth, measure);

  await visitPairs(older, newer, (path, was, is) => {
    const latest = is ?? was;
    if (!latest || counts?.(latest) === false) return;
    count(before, was, measure);
    count(after, is, measure);
    const isFolder = latest.type === 'dir';
    differences.add(path, was, is);
    if (depth !== Infinity) addToWhole(path, was, is);
    tree?.add(
      path,
      isFolder,
      Number(!!is && isFile(is)),
      is ? weightOf(is, measure) : 0,
      was ? weightOf(was, measure) : 0,
    );
  });
  const hasFiles = (change: Change): boolean =>
    change.filesBefore + change.filesAfter > 0 || deltaOf(change) !== 0;
  const { moves, others } = differences.finish();
  const moved = moves.flatMap((move) => (depth === Infinity ? rowsOf(move) : move.whole));
  const changes = [...others, ...moved].filter((change) => !counts || hasFiles(change));
  return {
    before: { ...before, ...older.ending() },
    after: { ...after, ...newer.ending() },
    changes: depth === Infinity ? changes : rolledUp(changes, depth, wholes),
    moves,
  };
}
