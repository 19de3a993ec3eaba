/** Turns the differences between two trees into as few rows as name their causes. */
import { ROOT, isFile, weightOf, type Entry, type Measure } from '../../snapshot/entry.js';
import { FolderStack } from '../../snapshot/folder-stack.js';
import {
  combined,
  deltaOf,
  standingOut,
  statusOf,
  type Change,
  type Differences,
  type OnChange,
} from './change.js';
import { findMoves } from './moves.js';
import { absorb, createPart, type Part } from './part.js';
import { LargestFiles } from './largest-files.js';

type Side = 'added' | 'removed';

interface FileChange extends Change {
  readonly part: Part | undefined;
}

interface Folder {
  readonly name: string;
  /** Present if it is on one side only. */
  readonly part: Part | undefined;
  readonly changes: FileChange[];
  /** Room on disk that the folder itself had and has. */
  readonly own: Change;
}

export function fileChange(
  name: string,
  before: Entry | undefined,
  after: Entry | undefined,
  measure: Measure,
): Change {
  return {
    name,
    status: statusOf(before !== undefined, after !== undefined),
    type: 'file',
    bytesBefore: before ? weightOf(before, measure) : 0,
    bytesAfter: after ? weightOf(after, measure) : 0,
    filesBefore: before && isFile(before) ? 1 : 0,
    filesAfter: after && isFile(after) ? 1 : 0,
    from: before && before.path !== name ? before.path : undefined,
  };
}

/** Only if both sides know their content. */
function differInContent({ contentId: was }: Entry, { contentId: is }: Entry): boolean {
  return was !== undefined && is !== undefined && was !== is;
}

export function isUnchanged(
  before: Entry | undefined,
  after: Entry | undefined,
  measure: Measure,
): boolean {
  return (
    !!before &&
    !!after &&
    weightOf(before, measure) === weightOf(after, measure) &&
    isFile(before) === isFile(after) &&
    before.path === after.path &&
    !differInContent(before, after)
  );
}

export class Causes {
  readonly #parts: Record<Side, Part[]> = { added: [], removed: [] };
  /** The files inside new or removed folders. */
  readonly #innerFiles = { added: new LargestFiles(), removed: new LargestFiles() };
  readonly #stack: FolderStack<Folder>;
  #root: Folder | undefined;

  constructor(
    private readonly measure: Measure,
    private readonly onChange: OnChange,
  ) {
    const own = combined(ROOT, 'files', []);
    this.#stack = new FolderStack<Folder>(
      { name: ROOT, part: undefined, changes: [], own },
      (folder, parent) => {
        if (!folder.part) {
          this.#close(folder);
        } else if (parent.part) {
          absorb(parent.part, folder.part);
        }
      },
    );
  }

  add(path: string, before: Entry | undefined, after: Entry | undefined): void {
    const { measure } = this;
    const entry = before ?? after;
    if (!entry || (entry.type !== 'dir' && isUnchanged(before, after, measure))) {
      return;
    }

    const change = fileChange(path, before, after, measure);
    if (path === ROOT) {
      this.#root = { ...this.#stack.root, own: change };
      return;
    }

    const parent = this.#stack.parentOf(path);
    const side = after ? 'added' : 'removed';
    const part = before && after ? undefined : createPart(entry, parent.part, measure);
    if (entry.type === 'dir') {
      if (part) {
        this.#parts[side].push(part);
      }

      this.#stack.open(path, { name: path, part, changes: [], own: change });
    } else if (part && parent.part) {
      absorb(parent.part, part);
      this.#innerFiles[side].offer(part);
    } else {
      parent.changes.push({ ...change, part });
    }
  }

  /** Returns what had to wait until the moves were known. */
  finish(): Differences {
    const root = this.#stack.closeAll();
    this.#close(this.#root ?? root);
    const all = (side: Side): Part[] => [...this.#parts[side], ...this.#innerFiles[side].files];
    const hasEveryFile =
      this.#innerFiles.added.hasEveryFile && this.#innerFiles.removed.hasEveryFile;
    return findMoves(all('removed'), all('added'), hasEveryFile);
  }

  #close({ name, changes, own }: Folder): void {
    const standsOut = standingOut(changes);
    const minor: Change[] = deltaOf(own) === 0 ? [] : [own];
    for (const { part, ...change } of changes) {
      if (!standsOut(change)) {
        minor.push(change);
      } else if (part) {
        this.#parts[change.status === 'added' ? 'added' : 'removed'].push(part);
      } else {
        this.onChange(change);
      }
    }

    if (minor.length > 0) {
      this.onChange(combined(name, 'files', minor));
    }
  }
}
