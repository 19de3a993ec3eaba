/** The room that is left on a file system, as `df` gives it. */
import { execFile } from 'node:child_process';
import { statfsSync, type StatsFs } from 'node:fs';
import { resolve } from 'node:path';
import { findProgram } from '../../files/programs.js';
import type { Context } from '../../sdk/context.js';

/** FUSE, and so virtiofs, whose drivers give the two sizes as they please. */
const FUSE = 0x65735546;
/** A larger size may be that of a transfer, and not of a block. */
const USUAL_BLOCK_BYTES = 4096;
const DF_MILLISECONDS = 5000;

/** Linux counts blocks in units of `frsize`, which older versions of Node.js do not pass on. */
function findBlockSize(stats: StatsFs): number | undefined {
  if ('frsize' in stats && typeof stats.frsize === 'number' && stats.frsize > 0) {
    return stats.frsize;
  }

  const mayDiffer = stats.type === FUSE || stats.bsize > USUAL_BLOCK_BYTES;
  return process.platform === 'linux' && mayDiffer ? undefined : stats.bsize;
}

async function askDf(folder: string, { env, signal }: Context): Promise<number | undefined> {
  const df = findProgram('df', env);
  if (df === undefined) {
    return undefined;
  }

  const options = { env: { LC_ALL: 'C' }, signal, timeout: DF_MILLISECONDS };
  const output = await new Promise<string>((done) => {
    execFile(df, ['-Pk', resolve(folder)], options, (error, stdout) => {
      done(error ? '' : stdout);
    });
  });
  signal.throwIfAborted();

  // The names of the device and of the mount may hold spaces, so the column is found by its neighbours.
  const [, kibibytes] = / \d+ +\d+ +(\d+) +\d+% /.exec(output) ?? [];
  return kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
}

/** In bytes. Undefined if it cannot be known for sure. */
export async function measureFreeSpace(
  folder: string,
  context: Context,
): Promise<number | undefined> {
  let stats: StatsFs;
  try {
    stats = statfsSync(folder);
  } catch {
    return undefined;
  }

  // A file system that does not know its size says that it has no blocks.
  if (stats.blocks === 0) {
    return undefined;
  }

  const blockSize = findBlockSize(stats);
  return blockSize === undefined ? askDf(folder, context) : stats.bavail * blockSize;
}
