/** `--by reclaimable`: the folders that a tool would make again. What git tracks is taken out afterwards. */
import { ROOT, type Entry } from '../../snapshot/entry.js';
import { FolderStack } from '../../snapshot/folder-stack.js';
import {
  addEntry,
  addRow,
  emptySum,
  everyRow,
  sumOf,
  type Row,
  type Sum,
  type Summary,
} from '../../snapshot/summary.js';
import { nameOf, suffixOf } from '../../text/names.js';
import { formatSize } from '../../text/quantities.js';
import { FILES, SIZE, column } from '../columns.js';
import { renderGroups, type RowTable } from '../row-table.js';
import {
  IN_ENVIRONMENT,
  RECLAIMABLE_MARKS,
  kindAmong,
  possibleKinds,
  type ReclaimableKind,
} from './reclaimable-kinds.js';
import type { CollectOptions, Collector, View } from './view.js';

/** Its `mtime` is when its project was last touched. */
export interface Reclaimable extends Row {
  readonly kind: string;
  /** Of `bytes`, those in files that have another name, perhaps outside it. */
  readonly shared: number;
  /** The source shows a `.git` above it. */
  readonly isInRepository: boolean;
}

interface Folder {
  readonly sum: Sum;
  shared: number;
  /** Of the newest file in it, leaving out `.git` and what is reclaimable. */
  touched: number;
  /** A repository, or something that was not scanned, lies somewhere in it. */
  holdsOther: boolean;
  /** Everything directly in it is what a Python environment has. */
  fitsEnvironment: boolean;
  readonly marks: Set<string>;
  /** Its subfolders that may prove reclaimable once all its own files have been seen. */
  readonly suspects: Folder[];
  /** The outermost reclaimable folders in it. */
  found: Reclaimable[];
}

const MARKS = new Set([...RECLAIMABLE_MARKS, '.git']);

function kindsOf({ sum, marks, fitsEnvironment }: Folder): ReclaimableKind[] {
  return possibleKinds(nameOf(sum.name), (mark) => marks.has(mark), fitsEnvironment);
}

function absorb(parent: Folder, child: Folder): void {
  if (nameOf(child.sum.name) === '.git') {
    return;
  }

  parent.touched = Math.max(parent.touched, child.touched);
  for (const row of child.found) {
    parent.found.push(row);
  }
}

function settle(folder: Folder): void {
  const own: [Folder, string][] = [];
  for (const suspect of folder.suspects) {
    const kind = kindAmong(kindsOf(suspect), (mark) => folder.marks.has(mark));
    if (kind === undefined) {
      absorb(folder, suspect);
    } else if (!suspect.holdsOther && suspect.sum.files > 0) {
      own.push([suspect, kind]);
    }
  }

  for (const [{ sum, shared }, kind] of own) {
    folder.found.push({
      ...sum,
      mtime: folder.touched || sum.mtime,
      kind,
      shared,
      isInRepository: false,
    });
  }

  if (folder.marks.has('.git')) {
    folder.found = folder.found.map((row) => ({ ...row, isInRepository: true }));
  }
}

function folderAt(path: string): Folder {
  const sum = emptySum(path);
  return {
    sum,
    shared: 0,
    touched: 0,
    holdsOther: false,
    fitsEnvironment: true,
    marks: new Set(),
    suspects: [],
    found: [],
  };
}

function collector({ measure }: CollectOptions): Collector {
  const stack = new FolderStack(folderAt(ROOT), (folder, parent) => {
    settle(folder);
    addRow(parent.sum, folder.sum);
    parent.shared += folder.shared;
    parent.holdsOther ||= folder.holdsOther;
    if (kindsOf(folder).length > 0) {
      parent.suspects.push(folder);
    } else {
      absorb(parent, folder);
    }
  });
  function add(entry: Entry): void {
    const { path, type, link } = entry;
    const parent = stack.parentOf(path);
    for (const mark of [nameOf(path), `*${suffixOf(path)}`]) {
      if (MARKS.has(mark)) {
        parent.marks.add(mark);
      }
    }

    parent.fitsEnvironment &&= IN_ENVIRONMENT.test(nameOf(path));
    parent.holdsOther ||= parent.marks.has('.git') || entry.mount === true;
    const folder = type === 'dir' ? folderAt(path) : parent;
    addEntry(folder.sum, entry, measure);
    if (type === 'dir') {
      stack.open(path, folder);
    } else {
      parent.touched = Math.max(parent.touched, entry.mtime);
    }
    if (link && link.names > 1 && !link.repeat) {
      parent.shared += entry[measure];
    }
  }

  return {
    add(batch) {
      for (const entry of batch) {
        if (entry.path !== ROOT) {
          add(entry);
        }
      }
    },
    finish() {
      const root = stack.closeAll();
      settle(root);
      return { reclaimable: everyRow(root.found) };
    },
  };
}

export function reclaimableIn({ views }: Summary): readonly Reclaimable[] {
  return (views.reclaimable?.rows ?? []) as readonly Reclaimable[];
}

const TABLE: RowTable = {
  id: 'reclaimable',
  title: 'Reclaimable',
  noun: ['folder', 'folders'],
  columns: [column('kind', 'text'), column('last_touched', 'date', 'project touched'), FILES, SIZE],
  fields: (row) => ({
    kind: (row as Reclaimable).kind,
    last_touched:
      row.mtime > 0 ? new Date(row.mtime * 1000).toISOString().replace('.000', '') : null,
  }),
};

export const reclaimableView: View = {
  name: 'reclaimable',
  needs: { what: 'entries', scanFlags: '-o FILE' },
  inOverview: false,
  comparison: undefined,
  collector,
  merge: () => ({}),
  render: (summary, options) => renderGroups(TABLE, summary, options),
  facts: (summary) =>
    summary.views.reclaimable
      ? [`${formatSize(sumOf('', reclaimableIn(summary)).bytes)} reclaimable`]
      : [],
  notes(summary) {
    const shared = reclaimableIn(summary).reduce((sum, row) => sum + row.shared, 0);
    return shared > 0
      ? [
          `${formatSize(shared)} of it is in hard links, which free nothing while they have another name`,
        ]
      : [];
  },
  totals: (summary) => ({ reclaimable_bytes: sumOf('', reclaimableIn(summary)).bytes }),
};
