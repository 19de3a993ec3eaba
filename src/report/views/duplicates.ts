/** `--by duplicates`: the files, and the whole folders, whose digests are the same. */
import { createHash, type Hash } from 'node:crypto';
import { ROOT, weightOf, type Entry } from '../../snapshot/entry.js';
import { FolderStack } from '../../snapshot/folder-stack.js';
import { under, type Named } from '../../snapshot/merge.js';
import { rank } from '../../snapshot/ranking.js';
import { groupJson } from '../../snapshot/summary-json.js';
import {
  emptySum,
  type DuplicateGroup,
  type Summary,
  type ViewRows,
} from '../../snapshot/summary.js';
import { nameOf, nameToBytes, pathFields } from '../../text/names.js';
import { formatSize } from '../../text/quantities.js';
import { NAME, SHARE, column, moreOf } from '../columns.js';
import type { CollectOptions, Collector, RenderedView, View, ViewOptions } from './view.js';

interface Copy {
  readonly path: string;
  readonly type: 'file' | 'dir';
  readonly parent: Copy | undefined;
  mtime: number;
  files: number;
  bytes: number;
  digest: string | undefined;
  /** It, or a folder above it, is the second or a later copy of something. */
  redundant: boolean;
}

interface OpenFolder {
  readonly copy: Copy;
  /** It is not wholly known, or holds something that has no duplicate. */
  isUnique: boolean;
  /** Over the names and digests of its contents. Most folders prove unique before they need one. */
  hash: Hash | undefined;
}

function digestOf(entry: Entry): string | undefined {
  if (entry.error !== undefined) return undefined;
  return entry.type === 'file' && entry.size === 0 ? '' : entry.digest;
}

/**
 * What is inside a redundant folder is accounted for by that folder's row. So every wasted byte is
 * in exactly one row, and the rows add up to what the files alone would.
 */
function groupsOf(copies: readonly Copy[]): DuplicateGroup[] {
  const duplicates = new Map<string, Copy[]>();
  for (const copy of copies) {
    copy.redundant = copy.parent?.redundant ?? false;
    if (copy.redundant || copy.digest === undefined || copy.bytes === 0) continue;
    const key = copy.type + copy.digest;
    const earlier = duplicates.get(key);
    copy.redundant = earlier !== undefined;
    if (earlier) earlier.push(copy);
    else duplicates.set(key, [copy]);
  }
  return [...duplicates.values()].flatMap(([first, ...others]) => {
    if (!first || others.length === 0) return [];
    const { path, type, files, bytes, mtime } = first;
    const paths = [path, ...others.map((other) => other.path)];
    const wasted = others.reduce((sum, other) => sum + other.bytes, 0);
    // A spread here takes longer than all the rest of the grouping.
    return [
      Object.assign(emptySum(path), {
        type,
        files,
        bytes,
        mtime,
        paths,
        copies: paths.length,
        wasted,
      }),
    ];
  });
}

function collector(options: CollectOptions): Collector {
  const copies: Copy[] = [];
  const copyOf = (
    entry: Pick<Entry, 'path' | 'mtime'>,
    type: Copy['type'],
    parent?: Copy,
  ): Copy => {
    const { path, mtime } = entry;
    return { path, type, parent, mtime, files: 0, bytes: 0, digest: undefined, redundant: false };
  };
  const include = (folder: OpenFolder, child: Copy, type: string): void => {
    folder.copy.files += child.files;
    folder.copy.bytes += child.bytes;
    if (child.digest === undefined) folder.isUnique = true;
    if (folder.isUnique) return;
    folder.hash ??= createHash('sha256');
    folder.hash.update(nameToBytes(`${nameOf(child.path)}/${type}/${child.digest ?? ''}/`));
  };
  const root: OpenFolder = {
    copy: copyOf({ path: ROOT, mtime: 0 }, 'dir'),
    isUnique: true,
    hash: undefined,
  };
  const stack = new FolderStack(root, (folder, parent) => {
    if (!folder.isUnique) folder.copy.digest = folder.hash?.digest('base64') ?? '';
    include(parent, folder.copy, 'dir');
    // A folder with nothing of interest in it need not be remembered.
    if (folder.copy.digest === undefined && copies.at(-1) === folder.copy) copies.pop();
  });

  return {
    add(batch) {
      for (const entry of batch) {
        if (entry.path === ROOT) continue;
        const parent = stack.parentOf(entry.path);
        const copy = copyOf(entry, entry.type === 'dir' ? 'dir' : 'file', parent.copy);
        if (entry.type === 'dir') {
          const isUnique = entry.error !== undefined || entry.mount === true;
          stack.open(entry.path, { copy, isUnique, hash: undefined });
          copies.push(copy);
          continue;
        }
        copy.files = 1;
        copy.digest = digestOf(entry);
        copy.bytes = entry.type === 'file' ? weightOf(entry, options.measure) : 0;
        include(parent, copy, entry.type);
        if (copy.digest && copy.bytes > 0) copies.push(copy);
      }
    },
    finish({ truncated }) {
      stack.closeAll();
      // Folders can be compared only if all that they hold was seen.
      const isWhole = !options.filtered && !truncated;
      const groups = groupsOf(isWhole ? copies : copies.filter(({ type }) => type === 'file'));
      const wasted = groups.reduce((sum, group) => sum + group.wasted, 0);
      return { duplicates: { ...rank(groups, options), wasted } };
    },
  };
}

function renamed(group: DuplicateGroup, rename: (path: string) => string): DuplicateGroup {
  return { ...group, name: rename(group.name), paths: group.paths.map(rename) };
}

function merge(sources: readonly Named<Summary>[]): ViewRows {
  const merged = { rows: [] as DuplicateGroup[], count: 0, wasted: 0 };
  for (const [name, { views }] of sources) {
    if (!views.duplicates) return {};
    for (const group of views.duplicates.rows)
      merged.rows.push(renamed(group, (path) => under(name, path)));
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
  if (!found) return undefined;
  const groups = rank(found.rows, { ...options, sort: options.sort ?? 'size' }).rows.map((group) =>
    renamed(group, (path) => options.prefix + path),
  );
  const rows = groups.map(({ name, type, files, bytes, copies, wasted, paths }) => ({
    name,
    type,
    files,
    bytes,
    copies,
    wasted_bytes: wasted,
    share: wasted / found.wasted,
    paths,
  }));
  const omitted = {
    rows: found.count - rows.length,
    wasted_bytes: groups.reduce((left, { wasted }) => left - wasted, found.wasted),
  };
  const rest = {
    name: moreOf(omitted.rows, 'group', 'groups'),
    wasted_bytes: omitted.wasted_bytes,
    share: omitted.wasted_bytes / found.wasted,
  };
  return {
    table: {
      id: 'duplicates',
      title: 'Duplicates',
      columns: COLUMNS,
      rows,
      rest: omitted.rows > 0 ? rest : undefined,
    },
    json: {
      rows: groups.map((group) => ({ ...pathFields('name', group.name), ...groupJson(group) })),
      ...(omitted.rows > 0 && { omitted }),
    },
  };
}

export const duplicatesView: View = {
  name: 'duplicates',
  needs: { capability: 'digests', what: 'duplicates', scanFlags: '--duplicates -o FILE' },
  inOverview: true,
  comparison: undefined,
  mainColumn: 'wasted_bytes',
  collector,
  merge,
  render,
  facts: ({ views }) =>
    views.duplicates ? [`${formatSize(views.duplicates.wasted)} in duplicates`] : [],
  notes: ({ views }, { prefix }) =>
    views.duplicates && prefix
      ? ['a file whose only copies are outside this folder is not counted as a duplicate']
      : [],
  totals: ({ views }) => ({
    groups: views.duplicates?.count,
    wasted_bytes: views.duplicates?.wasted,
  }),
};
