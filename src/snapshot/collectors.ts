/** Each view's way of adding up entries. All take a batch at a time, and keep little. */
import { NO_EXTENSION, suffixOf } from '../text/names.js';
import { ROOT, isFile, weightOf, type Entry, type Measure } from './entry.js';
import { FolderStack } from './folder-stack.js';
import { Ranking, type Cut } from './ranking.js';
import { OTHER_EXTENSIONS, addRow, emptySum, type Ranked, type Row, type Sum } from './summary.js';

export interface Collector<T> {
  add(batch: readonly Entry[]): void;
  finish(): T;
}

export interface CollectOptions extends Cut {
  readonly measure: Measure;
  /** Folders and files deeper than this get no row of their own. */
  readonly depth: number;
  /** Some files were filtered out. So folders cannot be compared, and an empty one gets no row. */
  readonly filtered: boolean;
}

export function addEntry(sum: Sum, entry: Entry, measure: Measure): Sum {
  sum.bytes += weightOf(entry, measure);
  if (!isFile(entry)) return sum;
  sum.files++;
  if (entry.mtime > sum.mtime) sum.mtime = entry.mtime;
  if (entry.lines && !entry.link?.repeat) {
    sum.code += entry.lines.code;
    sum.comment += entry.lines.comment;
    sum.blank += entry.lines.blank;
  }
  return sum;
}

/** Numbered logs and caches can give every file a suffix of its own. */
const MAX_EXTENSIONS = 20_000;

export function extensions(measure: Measure): Collector<Row[]> {
  const sums = new Map<string, Sum>();
  /** Spares lower-casing each suffix. */
  const bySpelling = new Map<string, Sum>();

  function sumFor(name: string): Sum {
    let sum = sums.get(name);
    if (!sum) sums.set(name, (sum = emptySum(name)));
    return sum;
  }

  function admit(spelling: string): Sum {
    if (bySpelling.size >= MAX_EXTENSIONS) {
      const other = sumFor(OTHER_EXTENSIONS);
      const smallest = [...sums.values()].sort((a, b) => b.bytes - a.bytes || b.files - a.files);
      for (const sum of smallest.slice(MAX_EXTENSIONS / 2)) {
        if (sum !== other && sums.delete(sum.name)) addRow(other, sum);
      }
      bySpelling.clear();
    }
    // A copy, because a slice would keep alive the whole batch of paths that it was cut from.
    const own = structuredClone(spelling);
    const sum = sumFor(own.toLowerCase() || NO_EXTENSION);
    bySpelling.set(own, sum);
    return sum;
  }

  return {
    add(batch) {
      for (const entry of batch) {
        if (!isFile(entry)) continue;
        const spelling = suffixOf(entry.path);
        addEntry(bySpelling.get(spelling) ?? admit(spelling), entry, measure);
      }
    },
    finish: () => [...sums.values()],
  };
}

export function languages(measure: Measure): Collector<Row[]> {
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
    finish: () => [...sums.values()],
  };
}

const DAY = 86_400;
const AGES: readonly (readonly [name: string, days: number])[] = [
  ['under a day', 1],
  ['1 to 7 days', 7],
  ['7 to 30 days', 30],
  ['1 to 6 months', 182],
  ['6 to 12 months', 365],
  ['1 to 3 years', 3 * 365],
  ['over 3 years', Infinity],
];

/** `now` is in seconds. The rows are youngest first. */
export function ages(measure: Measure, now: number): Collector<Row[]> {
  const buckets = AGES.map(([name, days]) => ({ after: now - days * DAY, sum: emptySum(name) }));
  return {
    add(batch) {
      for (const entry of batch) {
        const bucket = isFile(entry) && buckets.find(({ after }) => entry.mtime > after);
        if (bucket) addEntry(bucket.sum, entry, measure);
      }
    },
    finish: () => buckets.map(({ sum }) => sum).filter(({ files }) => files > 0),
  };
}

/** Folders by all that is below them, and files. One pass serves both. */
export function paths(options: CollectOptions): Collector<{ dir: Ranked<Row>; file: Ranked<Row> }> {
  const { measure, depth, filtered } = options;
  const [folders, files] = [new Ranking<Row>(options), new Ranking<Row>(options)];
  const stack = new FolderStack(emptySum(ROOT), (folder, parent) => {
    if (stack.depth < depth && (folder.files > 0 || !filtered)) folders.offer(folder);
    addRow(parent, folder);
  });
  return {
    add(batch) {
      for (const entry of batch) {
        if (entry.path === ROOT || entry.type === 'unknown') continue;
        const parent = stack.parentOf(entry.path);
        const row = addEntry(emptySum(entry.path), entry, measure);
        if (entry.type === 'dir') {
          stack.open(entry.path, row);
          continue;
        }
        addRow(parent, row);
        if (entry.link?.repeat) continue;
        if (stack.depth < depth) files.offer(row);
        else files.passOver();
      }
    },
    finish() {
      stack.closeAll();
      return { dir: folders.finish(), file: files.finish() };
    },
  };
}
