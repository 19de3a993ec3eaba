/** The files of `--cache`: one for each set of scanned paths, replaced whole, so that runs at once cannot mix theirs. */
import {
  closeSync,
  fstatSync,
  mkdirSync,
  readSync,
  readdirSync,
  rmSync,
  statSync,
  utimesSync,
} from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { codeOf, messageOf } from '../../errors.js';
import { writeFileAtomically } from '../../files/atomic-file.js';
import { COUNTING_RULES } from '../../snapshot/entry.js';
import { counted, formatCount } from '../../text/quantities.js';
import { devicesExcept } from '../mounts.js';
import { openFile } from '../open-file.js';
import type { CachePlace, ScanOptions } from '../options.js';
import {
  MAX_RECORDS,
  RECORD_BYTES,
  recordsToKeep,
  roomForRecords,
  sharedCache,
  usage,
  type SharedCache,
} from './records.js';

const MAX_FOLDER_BYTES = 256_000_000;
/** Longer than the tick of any file system's clock. */
const SETTLING_MILLISECONDS = 3000;
/**
 * These keep a status time that no program can set, by this machine's clock. A network's server has a clock of its own,
 * FAT has no such time, and two images that are built alike can have the same times and inodes.
 */
const TRUSTED = [
  'ext2',
  'ext3',
  'ext4',
  'xfs',
  'btrfs',
  'zfs',
  'f2fs',
  'bcachefs',
  'tmpfs',
  'overlay',
];

/** Any other build may count differently, and any other user may be refused other files. */
function headerOf(user: number, checksum: number): Buffer {
  const { size, mtimeMs, ctimeMs } = statSync(new URL('worker.cjs', import.meta.url));
  return Buffer.from(
    Float64Array.of(COUNTING_RULES, size, mtimeMs, ctimeMs, user, checksum).buffer,
  );
}

/** Returns how many records it has put in `room`. Throws if the file is of no use. */
function load(path: string, user: number, room: Uint8Array): number {
  const descriptor = openFile(path);
  try {
    const header = headerOf(user, 0);
    const count = (fstatSync(descriptor).size - header.length) / RECORD_BYTES;
    if (!Number.isInteger(count) || count < 0 || count > MAX_RECORDS) {
      throw new Error('it is damaged');
    }

    const records = room.subarray(0, count * RECORD_BYTES);
    readSync(descriptor, header);
    readSync(descriptor, records);
    if (!header.equals(headerOf(user, crc32(records)))) {
      throw new Error('it is damaged, or from another build or user');
    }
    return count;
  } finally {
    closeSync(descriptor);
  }
}

/** Removes the files that were used longest ago. */
function trim(folder: string): void {
  const files = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats?.isFile() ? [{ name, room: Math.max(stats.size, 4096), time: stats.mtimeMs }] : [];
  });
  let total = 0;
  for (const { name, room } of files.sort((a, b) => b.time - a.time)) {
    if ((total += room) > MAX_FOLDER_BYTES) {
      rmSync(join(folder, name), { force: true });
    }
  }
}

export class CacheFile {
  readonly shared: SharedCache;
  readonly #path: string;

  /** `roots` are real paths. They only choose the file, so two scans that share one harm nothing. */
  constructor(
    private readonly place: CachePlace,
    roots: readonly string[],
    private readonly scanOptions: Pick<ScanOptions, 'onDebug' | 'onWarning'>,
  ) {
    this.#path = join(place.folder, `${crc32(roots.join('\0')).toString(16)}.records`);
    let [room, loaded] = [roomForRecords(), 0];
    try {
      loaded = load(this.#path, place.user, room);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') {
        scanOptions.onDebug?.(`the cache ${this.#path} is not used: ${messageOf(error)}`);
      }

      room = roomForRecords();
    }

    const settledBefore = Date.now() - SETTLING_MILLISECONDS;
    this.shared = sharedCache(room, loaded, { settledBefore, untrusted: devicesExcept(TRUSTED) });
  }

  get hasAnswers(): boolean {
    return this.shared.states.length > 0;
  }

  /** A failure costs only the next run's time. */
  async save(): Promise<void> {
    const { reused, added } = usage(this.shared);
    this.scanOptions.onDebug?.(
      `the cache gave ${counted(reused, 'answer')}, and gains ${formatCount(added)}`,
    );
    try {
      if (added === 0 && reused > 0) {
        utimesSync(this.#path, new Date(), new Date());
      }
      if (added === 0) {
        return;
      }

      const records = recordsToKeep(this.shared);
      const { folder, user } = this.place;
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      await writeFileAtomically(
        this.#path,
        Buffer.concat([headerOf(user, crc32(records)), records]),
      );
      trim(folder);
    } catch (error) {
      this.scanOptions.onWarning?.(`the cache was not saved: ${messageOf(error)}`);
    }
  }
}
