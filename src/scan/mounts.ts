/** What mounts mean for a scan. Only Linux has a table of them that can be read, and macOS one of its firmlinks. */
import { existsSync, lstatSync, readFileSync } from 'node:fs';
import { isInside } from '../files/paths.js';
import { foldersAbove, nameFromBytes, systemPath } from '../text/names.js';

export interface Mounts {
  /** The devices of virtual file systems, whose sizes are not bytes that are stored anywhere. */
  readonly virtual: ReadonlySet<number>;
  /** Inodes that the scan may come to by two paths: the tops of bind mounts, and of the folders named. */
  readonly watched: ReadonlySet<number>;
  /** The real paths of folders that the scan also comes to through a firmlink. */
  readonly firmlinked: ReadonlySet<string>;
}

interface Mount {
  readonly device: number;
  readonly type: string;
  readonly isVirtual: boolean;
  /** The path, within its file system, of the folder that it shows. */
  readonly source: string;
}

const VIRTUAL = new Set(
  `proc sysfs devtmpfs devpts cgroup cgroup2 debugfs tracefs securityfs configfs pstore bpf efivarfs selinuxfs
  binfmt_misc fusectl mqueue nsfs nfsd rpc_pipefs resctrl fuse.lxcfs`.split(/\s+/),
);

const FIRMLINKS = '/usr/share/firmlinks';
const DATA_VOLUME = '/System/Volumes/Data';

/** As `st_dev` has it. */
function deviceOf(major: number, minor: number): number {
  return (minor & 0xff) + major * 256 + (minor >>> 8) * 2 ** 20;
}

/** By mount point. A later mount hides an earlier one. */
function readMounts(): Map<string, Mount> {
  const mounts = new Map<string, Mount>();
  let table: string;
  try {
    table = nameFromBytes(readFileSync('/proc/self/mountinfo'));
  } catch {
    return mounts;
  }

  const unescape = (_: string, octal: string): string => String.fromCharCode(parseInt(octal, 8));
  for (const [, major, minor, source = '', point = '', type = ''] of table.matchAll(
    /^\d+ \d+ (\d+):(\d+) ([^ ]+) ([^ ]+) .*? - ([^ ]+)/gm,
  )) {
    const device = deviceOf(Number(major), Number(minor));
    mounts.set(point.replace(/\\(\d{3})/g, unescape), {
      device,
      type,
      isVirtual: VIRTUAL.has(type),
      source: source.replace(/\\(\d{3})/g, unescape),
    });
  }

  return mounts;
}

/** The real paths at which something is mounted, bind mounts too. Empty where the system does not say. */
export function mountPoints(): string[] {
  return [...readMounts().keys()];
}

/** For each mount that shows only a part of its file system: the path of that part. */
export function boundFolders(): Map<string, string> {
  const parts = [...readMounts()].filter(([, { source }]) => source !== '/');
  return new Map(parts.map(([point, { source }]) => [point, source]));
}

function devicesWhere(isWanted: (type: string) => boolean): Set<number> {
  const mounts = [...readMounts().values()].filter(({ type }) => isWanted(type));
  return new Set(mounts.map(({ device }) => device));
}

export function devicesOfType(types: readonly string[]): Set<number> {
  return devicesWhere((type) => types.includes(type));
}

/** The devices of the mounts whose type is none of these. */
export function devicesExcept(types: readonly string[]): Set<number> {
  return devicesWhere((type) => !types.includes(type));
}

function inodeAt(path: string): number[] {
  try {
    return [lstatSync(systemPath(path)).ino];
  } catch {
    return [];
  }
}

/**
 * macOS keeps /Users and its kin on a volume of their own, and shows them both there and in their usual places.
 * Each line of its table has the usual path, a tab, and the path on that volume.
 */
function firmlinkedFolders(roots: readonly string[]): Set<string> {
  const isScanned = (path: string): boolean => roots.some((root) => isInside(path, root));
  if (!isScanned(DATA_VOLUME) || !existsSync(FIRMLINKS)) {
    return new Set();
  }

  const lines = readFileSync(FIRMLINKS, 'utf8').matchAll(/^(\/.+)\t(.+)$/gm);
  const scannedTwice = [...lines].filter(([, usual = '']) => isScanned(usual));
  return new Set(scannedTwice.map(([, , onVolume = '']) => `${DATA_VOLUME}/${onVolume}`));
}

/** `roots` are the real paths of the folders that are scanned together. */
export function examineMounts(roots: readonly string[], oneFileSystem: boolean): Mounts {
  const mounts = readMounts();
  const named = new Set(roots);
  const above = (path: string): string[] => [...foldersAbove(path), '/'];
  const mountOf = (path: string): Mount | undefined =>
    mounts.get([path, ...above(path)].find((folder) => mounts.has(folder)) ?? '');
  const rootDevices = new Set(roots.map((root) => mountOf(root)?.device));
  const inside = [...mounts].filter(
    ([point, { device, isVirtual }]) =>
      !isVirtual &&
      (!oneFileSystem || rootDevices.has(device)) &&
      above(point).some((folder) => named.has(folder)),
  );
  // Only a device that shows in two places is looked at, since a network mount that is down would not answer.
  const tops = new Map<number | undefined, string[]>();
  for (const path of new Set([...roots, ...inside.map(([point]) => point)])) {
    const device = mountOf(path)?.device;
    if (!tops.get(device)?.push(path)) {
      tops.set(device, [path]);
    }
  }

  return {
    virtual: new Set(
      [...mounts.values()].filter(({ isVirtual }) => isVirtual).map(({ device }) => device),
    ),
    watched: new Set(
      [...tops.values()]
        .filter(({ length }) => length > 1)
        .flat()
        .flatMap(inodeAt),
    ),
    firmlinked: firmlinkedFolders(roots),
  };
}
