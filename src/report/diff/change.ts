/** One row of a comparison. */

export type Status = 'added' | 'removed' | 'changed' | 'moved';

export interface Change {
  readonly name: string;
  readonly status: Status;
  /** `files` stands for many files that lie directly in the folder that is named. */
  readonly type: 'file' | 'dir' | 'files' | 'group';
  readonly bytesBefore: number;
  readonly bytesAfter: number;
  readonly filesBefore: number;
  readonly filesAfter: number;
  /** Where something that moved used to be, or the name that a file had in an earlier build. */
  readonly from?: string | undefined;
  /** In a comparison by language: the change in lines of code. */
  readonly codeDelta?: number | undefined;
  /** The same, of source code alone. */
  readonly sourceDelta?: number | undefined;
}

/** A change that others are still being added to. */
export type Total = { -readonly [Key in keyof Change]: Change[Key] };

/** Takes each row as soon as it is known, so that only those that are wanted need be kept. */
export type OnChange = (change: Change) => void;

/** A file or a folder that is in another place now. */
export interface Move {
  /** With the figures of all that it held and holds. */
  readonly whole: Change & { readonly from: string };
  /** The changes in a moved folder that deserve rows of their own. */
  readonly inside: readonly Change[];
}

export interface Differences {
  readonly moves: readonly Move[];
  readonly others: readonly Change[];
}

/** Past this many, the changes in one folder share a row. */
const MANY_CHANGES = 20;
/** Even then, one with this share of their total has a row of its own. */
const STANDS_OUT = 0.1;

/** Of something that is on at least one side, and is not the same on both. */
export function statusOf(wasThere: boolean, isThere: boolean): Status {
  if (wasThere && isThere) {
    return 'changed';
  }
  return isThere ? 'added' : 'removed';
}

export function deltaOf({ bytesBefore, bytesAfter }: Change): number {
  return bytesAfter - bytesBefore;
}

/** Tells which of one folder's changes get a row of their own. */
export function standingOut(changes: readonly Change[]): (change: Change) => boolean {
  const churn = changes.reduce((sum, change) => sum + Math.abs(deltaOf(change)), 0);
  return (change) =>
    changes.length <= MANY_CHANGES || Math.abs(deltaOf(change)) > churn * STANDS_OUT;
}

export function addTo(total: Total, change: Change): void {
  total.bytesBefore += change.bytesBefore;
  total.bytesAfter += change.bytesAfter;
  total.filesBefore += change.filesBefore;
  total.filesAfter += change.filesAfter;
}

export function combined(name: string, type: Change['type'], changes: readonly Change[]): Total {
  const total: Total = {
    name,
    status: 'changed',
    type,
    bytesBefore: 0,
    bytesAfter: 0,
    filesBefore: 0,
    filesAfter: 0,
  };
  for (const change of changes) {
    addTo(total, change);
  }

  return total;
}

/** The rows of a move: what changed inside it, and the move itself with all the rest. */
export function rowsOf({ whole, inside }: Move): Change[] {
  const taken = combined('', 'group', inside);
  const rest = {
    ...whole,
    bytesBefore: whole.bytesBefore - taken.bytesBefore,
    bytesAfter: whole.bytesAfter - taken.bytesAfter,
    filesBefore: whole.filesBefore - taken.filesBefore,
    filesAfter: whole.filesAfter - taken.filesAfter,
  };
  return [rest, ...inside];
}
