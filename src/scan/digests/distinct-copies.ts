/** Tells a second copy from a second path to one file, as the next step is to remove one of the two. */
import { lstatAt } from '../../files/long-path.js';
import type { Entry } from '../../snapshot/entry.js';
import { InodeSet } from '../../snapshot/inode-set.js';
import { nameOf } from '../../text/names.js';
import { inodeOf, type Stamp } from '../create-entry.js';
import { devicesOfType } from '../mounts.js';
import type { FileList } from './file-list.js';

/** These store their own files. Any other may show those of another: an overlay, FUSE, a network share. */
const STORAGE = ['ext2', 'ext3', 'ext4', 'xfs', 'tmpfs', 'f2fs', 'vfat', 'exfat', 'ntfs3'];

export class DistinctCopies {
  readonly #inodes = new InodeSet();
  /** By the number of a file with several names. */
  readonly #verdicts = new Map<number, boolean>();
  /** By what two views of one file have in common: the device of the first. */
  readonly #firstDevices = new Map<string, number>();
  #storage: ReadonlySet<number> | undefined;
  #hasSeveralDevices: boolean | undefined;

  constructor(private readonly list: FileList) {}

  /** False if `entry`, which has a duplicate, is only another path to a file that was added before. */
  add({ path, link }: Entry, location: string, file: number): boolean {
    if (link?.repeat) {
      return this.#verdicts.get(file) ?? true;
    }

    try {
      const stamp = this.list.stamps[file] ?? lstatAt(location);
      const isNew =
        stamp !== undefined &&
        this.#inodes.add(link?.inode ?? inodeOf(stamp, location)) &&
        !this.#isSecondView(stamp, nameOf(path), file);
      if (link) {
        this.#verdicts.set(file, isNew);
      }
      return isNew;
    } catch {
      return false;
    }
  }

  /**
   * A view has a device of its own, but shows the file's times, and its name or its inode. No copy has the status
   * time of its original, as no program can set that.
   */
  #isSecondView({ dev, ino, mtimeMs, ctimeMs }: Stamp, name: string, file: number): boolean {
    const { stamps, marks } = this.list;
    this.#hasSeveralDevices ??= stamps.some((other) => other?.dev !== dev);
    if (!this.#hasSeveralDevices) {
      return false;
    }

    const shared = `${String(marks[file])} ${String(mtimeMs)} ${String(ctimeMs)}`;
    const keys = [`${shared}/${name}`, `${shared} ${String(ino)}`];
    const isSecond = keys.some((key) => this.#mayShowTheSame(this.#firstDevices.get(key), dev));
    for (const key of isSecond ? [] : keys) {
      this.#firstDevices.set(key, dev);
    }

    return isSecond;
  }

  #mayShowTheSame(first: number | undefined, second: number): boolean {
    if (first === undefined || first === second) {
      return false;
    }

    this.#storage ??= devicesOfType(STORAGE);
    return !this.#storage.has(first) || !this.#storage.has(second);
  }
}
