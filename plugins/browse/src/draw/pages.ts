/** The texts that take the place of the list: help and details. */
import { readlinkSync } from 'node:fs';
import { counted, formatCount, formatSize, nameFromBytes, systemPath } from 'stocktake/sdk';
import type { Model } from '../model.js';
import { statsAt } from '../removal/disk.js';
import type { Row } from '../rows/row.js';
import { formatDay } from './text.js';

export interface Page {
  readonly title: string;
  readonly lines: readonly string[];
  /** These stay on the screen as the lines scroll. */
  readonly footer?: readonly string[];
  readonly isWarning?: boolean;
}

export const HELP: Page = {
  title: 'Keys',
  lines: [
    'arrows j k   move',
    'PgUp PgDn    move by a page',
    'g G          first row, last row',
    'Enter l      go in, or to its folder',
    'Backspace h  go out',
    'Tab          next view',
    's n          sort by size, name',
    'C M          sort by count, time',
    '             (again to reverse)',
    'a            apparent size or on disk',
    '/            search; Esc clears',
    'Space        mark; u unmarks all',
    'd            move to the trash',
    'D            remove for good',
    'i            details',
    'r            rescan this folder',
    '?            help',
    'q            quit',
  ],
};

function targetOf(location: string): string | undefined {
  try {
    return nameFromBytes(readlinkSync(systemPath(location), 'buffer'));
  } catch {
    return undefined;
  }
}

/** What the scan measured, by label. A figure that does not apply is false. */
function figuresOf(node: number, type: Row['type'], model: Model): Record<string, string | false> {
  const { tree } = model;
  const exact = (bytes: number): string => `${formatSize(bytes)} (${counted(bytes, 'byte')})`;
  return {
    Size: exact(tree.linkOf(node)?.size ?? tree.size.get(node)),
    'On disk':
      model.holdsDisk && tree.linkOf(node)?.isCredited !== false && exact(tree.disk.get(node)),
    Items: type === 'dir' && formatCount(tree.items.get(node)),
    Code: model.hasLines && counted(tree.code.get(node), 'line'),
    [type === 'dir' ? 'Newest' : 'Modified']:
      tree.mtime.get(node) !== 0 && formatDay(tree.mtime.get(node)),
  };
}

export function detailsOf({ path, type, note }: Row, model: Model): Page {
  const node = model.tree.find(path);
  const isLive = model.source.folder !== undefined;
  const location = isLive ? model.locationOf(path) : path;
  const stats = isLive ? statsAt(location) : undefined;
  const figures = node === undefined ? {} : figuresOf(node, type, model);
  const fields = {
    Path: location,
    Type: { dir: 'folder', symlink: 'symbolic link', file: 'file' }[type],
    Target: stats?.isSymbolicLink() && targetOf(location),
    ...figures,
    Mode: stats && `${(stats.mode & 0o7777).toString(8)}, user ${String(stats.uid)}`,
    Names: stats?.isFile() && stats.nlink > 1 && `${String(stats.nlink)} hard links`,
    Note: note,
  };
  const lines = Object.entries(fields).flatMap(([name, value]) =>
    value ? name.padEnd(9) + value : [],
  );
  return { title: 'Details', lines };
}
