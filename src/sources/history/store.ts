/** Where saved snapshots are kept: a private folder for each tree, with a file for each snapshot. */
import { hash, randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { codeOf, ioError } from '../../errors.js';
import { createAtomicFile, type AtomicFile } from '../../files/atomic-file.js';
import { realPathOf } from '../../files/paths.js';
import { quote } from '../../text/escape.js';

export interface Saved {
  readonly path: string;
  /** In milliseconds since 1970. */
  readonly time: number;
  /** The size of its file. */
  readonly bytes: number;
}

/** Windows allows no colon in a name. The end keeps apart two saves of one millisecond. */
const SNAPSHOT = /^(\d{4}-\d\d-\d\dT\d\d)-(\d\d)-(\d\d\.\d{3}Z)-[\da-f]{6}\.jsonl\.gz$/;
const UNFINISHED = /^\.\d{4}-\d\d-\d\dT.*\.jsonl\.gz\.\w+\.tmp$/;
const DAY = 86_400_000;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') {
      return [];
    }
    throw ioError(`read the history in ${quote(folder)}`, error);
  }
}

export class History {
  private constructor(readonly folder: string) {}

  /** `data` is the program's data folder. Every way to spell `tree` leads to one history. */
  static of(data: string, tree: string): History {
    const real = realPathOf(tree);
    const name = basename(real).replace(/\W+/g, '_').slice(0, 40) || 'root';
    return new History(join(data, 'history', `${name}-${hash('sha256', real).slice(0, 16)}`));
  }

  static all(data: string): History[] {
    return namesIn(join(data, 'history'))
      .filter((name) => /^\w+-[\da-f]{16}$/.test(name))
      .map((name) => new History(join(data, 'history', name)));
  }

  /** The oldest first. */
  list(): Saved[] {
    return namesIn(this.folder).flatMap((name) => {
      const path = join(this.folder, name);
      const time = SNAPSHOT.test(name) ? Date.parse(name.replace(SNAPSHOT, '$1:$2:$3')) : NaN;
      const stats = Number.isNaN(time) ? undefined : lstatSync(path, { throwIfNoEntry: false });
      return stats?.isFile() ? [{ path, time, bytes: stats.size }] : [];
    });
  }

  /** What saves that were killed outright have left. One that still runs has written within a day. */
  unfinished(): Saved[] {
    return namesIn(this.folder).flatMap((name) => {
      const path = join(this.folder, name);
      const stats = UNFINISHED.test(name) ? lstatSync(path, { throwIfNoEntry: false }) : undefined;
      if (!stats?.isFile() || stats.mtimeMs > Date.now() - DAY) {
        return [];
      }
      return [{ path, time: stats.mtimeMs, bytes: stats.size }];
    });
  }

  /** The snapshot is in the history once its file is committed. Saves need no lock, as none shares a file. */
  async create(signal: AbortSignal): Promise<AtomicFile> {
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    } catch (error) {
      const hint = 'set STOCKTAKE_DATA_DIR to a folder that you can write to';
      throw ioError(`keep a history in ${quote(this.folder)}`, error, hint);
    }

    const time = new Date().toISOString().replaceAll(':', '-');
    const name = `${time}-${randomBytes(3).toString('hex')}.jsonl.gz`;
    return createAtomicFile(join(this.folder, name), signal, 0o600);
  }
}
