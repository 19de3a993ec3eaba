/** The rule that limits the total size of what a glob matches, as it is or compressed. */
import { BadParameter } from '../../errors.js';
import { isFile, type Entry } from '../../snapshot/entry.js';
import { quote } from '../../text/escape.js';
import { counted, formatSize } from '../../text/quantities.js';
import { parseSize } from '../../text/sizes.js';
import type { RuleCheck, CheckedTree } from '../tree-check.js';
import type { Compression } from './compressed-size.js';
import { mayMatch, reachOf, sizesApart } from './policy.js';

export interface Budget {
  readonly glob: string;
  readonly bytes: number;
  readonly compression: Compression | undefined;
}

interface Sum extends Budget {
  readonly matches: (entry: Entry) => boolean;
  readonly inodes: Set<string>;
  total: number;
  files: number;
  largest: { readonly path: string; readonly size: number } | undefined;
}

/** `value` is a size, perhaps followed by the name of a compression. */
export function parseBudget(glob: string, value: string): Budget {
  const [, size = value, word] = /^(.*?)\s+(gz\w*|br\w*|[a-z]{4,})$/i.exec(value) ?? [];
  const compression = word?.toLowerCase();
  if (compression === undefined || compression === 'gzip' || compression === 'brotli') {
    return { glob, bytes: parseSize(size), compression };
  }
  throw new BadParameter(`ends in ${quote(compression)}, which is not gzip or brotli`, {
    hint: "write it like 'dist/**=2MB' or 'dist/*.js=170kB gzip'",
  });
}

function add(sum: Sum, { path, link }: Entry, size: number): void {
  sum.files++;
  // Hard links count once, and are tracked here because a file's first name may lie outside the glob.
  // A compressed size stands for what a server sends, so there every link counts.
  if (!link || sum.compression || !sum.inodes.has(link.inode)) {
    sum.total += size;
  }
  if (link) {
    sum.inodes.add(link.inode);
  }
  if (size > (sum.largest?.size ?? -1)) {
    sum.largest = { path, size };
  }
}

function describeExcess({
  glob,
  bytes,
  compression,
  total,
  files,
  largest,
}: Sum): string | undefined {
  if (!largest || total <= bytes) {
    return undefined;
  }

  const [actual, allowed] = sizesApart(total, bytes);
  const measure = compression ? `${actual} with ${compression}` : actual;
  const culprit = `the largest is ${quote(largest.path)} (${formatSize(largest.size)})`;
  return `${quote(glob)} is ${measure} in ${counted(files, 'file')}, over its budget of ${allowed}; ${culprit}`;
}

export function checkBudgets(
  tree: CheckedTree,
  all: readonly Budget[],
  signal: AbortSignal,
): RuleCheck {
  const { report, matcher, isWholeTree, root } = tree;
  const sums = all.map((budget): Sum => ({
    ...budget,
    matches: matcher(budget.glob),
    inodes: new Set(),
    total: 0,
    files: 0,
    largest: undefined,
  }));

  const toCompress: { sum: Sum; entry: Entry; compression: Compression }[] = [];
  return {
    sees: reachOf(all.map(({ glob }) => glob)),
    entry(entry) {
      for (const sum of isFile(entry) ? sums : []) {
        const { glob, matches, compression } = sum;
        if (!mayMatch(glob, entry) || !matches(entry)) {
          continue;
        }
        if (compression && entry.type === 'file') {
          toCompress.push({ sum, entry, compression });
        } else {
          add(sum, entry, entry.size);
        }
      }
    },
    async end() {
      if (toCompress.length > 0) {
        const { compressedSizes } = await import('./compressed-size.js');
        const sizes = await compressedSizes(root, toCompress, signal);
        for (const [at, { sum, entry }] of toCompress.entries()) {
          add(sum, entry, sizes[at] ?? 0);
        }
      }

      for (const sum of sums) {
        const message = describeExcess(sum);
        const sizes = { [sum.compression ?? 'bytes']: sum.total };
        if (message !== undefined) {
          report({ path: '.', message, sizes });
        } else if (sum.files === 0 && isWholeTree) {
          report({
            path: '.',
            severity: 'warning',
            message: `the budget for ${quote(sum.glob)} matches no file`,
            sizes,
          });
        }
      }
    },
  };
}
