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
  /** Where something that moved used to be. */
  readonly from?: string | undefined;
  /** In a comparison by language: the change in lines of code. */
  readonly codeDelta?: number | undefined;
}

export function deltaOf({ bytesBefore, bytesAfter }: Change): number {
  return bytesAfter - bytesBefore;
}

export function combined(name: string, type: Change['type'], changes: readonly Change[]): Change {
  const sum = (key: 'bytesBefore' | 'bytesAfter' | 'filesBefore' | 'filesAfter'): number =>
    changes.reduce((total, change) => total + change[key], 0);
  const [bytesBefore, bytesAfter, filesBefore, filesAfter] = [
    sum('bytesBefore'),
    sum('bytesAfter'),
    sum('filesBefore'),
    sum('filesAfter'),
  ];
  return { name, status: 'changed', type, bytesBefore, bytesAfter, filesBefore, filesAfter };
}
