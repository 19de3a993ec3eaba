/** Looks at all that a removal would take, with no filter, and without following a link or entering a mount. */
import { createHash } from 'node:crypto';
import { closeSync, constants, existsSync, fstatSync, openSync } from 'node:fs';
import { dirname, sep } from 'node:path';
import { systemPath } from 'stocktake/sdk';
import { requireAllowed } from './bounds.js';
import { exactStats, identityOf, namesIn, pacer } from './disk.js';
import { Refusal, type RemovalSetting } from './setting.js';

export interface Surveyed {
  readonly name: string;
  readonly identity: string;
  /** Present for a folder. */
  readonly children: readonly Surveyed[] | undefined;
}

export interface Survey {
  readonly location: string;
  readonly top: Surveyed;
  readonly items: number;
  readonly bytes: number;
  /** Room on disk, leaving out files that have several names. */
  readonly disk: number;
  /** Those files, by identity. */
  readonly linked: ReadonlyMap<
    string,
    { readonly disk: number; readonly names: number; seen: number }
  >;
  /** Changes when an entry comes, goes or is replaced. */
  readonly shape: string;
  /** Changes when a file is written to. */
  readonly writes: string;
}

const HAS_DESCRIPTOR_PATHS = process.platform === 'linux' && existsSync('/proc/self/fd');

/**
 * Gives `work` a path to the folder. On Linux it is that of an open descriptor, so that it goes on
 * leading there even if a link is put in the place of the folder, or of one above it.
 */
export async function inFolder<T>(
  location: string,
  identity: string | undefined,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const { O_RDONLY, O_DIRECTORY, O_NOFOLLOW } = constants;
  const descriptor = HAS_DESCRIPTOR_PATHS
    ? openSync(systemPath(location), O_RDONLY | O_DIRECTORY | O_NOFOLLOW)
    : undefined;
  try {
    const stats =
      descriptor === undefined ? exactStats(location) : fstatSync(descriptor, { bigint: true });
    if (identityOf(stats) !== identity) {
      throw new Refusal('has been replaced');
    }
    return await work(descriptor === undefined ? location : `/proc/self/fd/${String(descriptor)}`);
  } finally {
    if (descriptor !== undefined) {
      closeSync(descriptor);
    }
  }
}

export async function survey(
  location: string,
  setting: RemovalSetting,
  signal: AbortSignal,
): Promise<Survey> {
  requireAllowed(location, setting);
  const device = exactStats(dirname(location)).dev;
  const [shape, writes, pace] = [createHash('sha256'), createHash('sha256'), pacer(signal)];
  const linked = new Map<string, { disk: number; names: number; seen: number }>();
  const totals = { items: -1, bytes: 0, disk: 0 };

  async function visit(at: string, name: string): Promise<Surveyed> {
    await pace();
    const stats = exactStats(at);
    const [identity, isFolder] = [identityOf(stats), stats.isDirectory()];
    const disk = Number(stats.blocks) * 512;
    shape.update(`${JSON.stringify(name)}${identity}/`);
    totals.items++;
    const known = linked.get(identity);
    if (known) {
      known.seen++;
    } else if (!isFolder && stats.nlink > 1) {
      linked.set(identity, { disk, names: Number(stats.nlink), seen: 1 });
    } else {
      totals.disk += disk;
    }
    if (!isFolder) {
      writes.update([stats.size, stats.mtimeNs, ''].join('/'));
      if (!known) {
        totals.bytes += Number(stats.size);
      }
      return { name, identity, children: undefined };
    }
    if (stats.dev !== device) {
      throw new Refusal('is, or holds, another file system');
    }

    const children = await inFolder(at, identity, async (folder) => {
      const found: Surveyed[] = [];
      for (const inner of namesIn(folder)) {
        found.push(await visit(folder + sep + inner, inner));
      }

      return found;
    });
    shape.update('/');
    return { name, identity, children };
  }

  const top = await visit(location, '');
  return {
    location,
    top,
    ...totals,
    linked,
    shape: shape.digest('hex'),
    writes: writes.digest('hex'),
  };
}

/** The room that would be freed, and the room that other names of the same files would go on taking. */
export function roomOf(surveys: readonly Survey[]): { freed: number; kept: number } {
  const linked = new Map<string, { disk: number; left: number }>();
  for (const [identity, { disk, names, seen }] of surveys.flatMap((one) => [...one.linked])) {
    linked.set(identity, { disk, left: (linked.get(identity)?.left ?? names) - seen });
  }

  const room = { freed: surveys.reduce((sum, { disk }) => sum + disk, 0), kept: 0 };
  for (const { disk, left } of linked.values()) {
    room[left > 0 ? 'kept' : 'freed'] += disk;
  }

  return room;
}
