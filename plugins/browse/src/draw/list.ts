/** The rows of a view. Columns go as the screen narrows, and the name and the size stay. */
import {
  drawBar,
  formatCount,
  formatSize,
  pad,
  printable,
  shorten,
  widthOf,
  type Display,
} from 'stocktake/sdk';
import type { Browser } from '../browser.js';
import type { Row } from '../rows/row.js';
import { formatDay } from './text.js';

interface Extra {
  readonly header: string;
  readonly width: number;
  /** The narrowest screen that has room for it. */
  readonly from: number;
  text(row: Row): string;
}

const SIZE_WIDTH = 8;
const SUFFIXES = { dir: '/', symlink: '@', file: '' };

function extrasOf({ views, model }: Browser, width: number): Extra[] {
  const { name, listing } = views;
  const isGrowth = name === 'growth';
  const count = (value = 0): string => (isGrowth && value > 0 ? '+' : '') + formatCount(value);
  const all: (Extra | false)[] = [
    model.hasLines &&
      (name === 'folders' || name === 'files') && {
        header: 'code',
        width: 10,
        from: 60,
        text: ({ code }) => (code ? count(code) : ''),
      },
    name !== 'files' &&
      name !== 'duplicates' && {
        header: isGrowth ? 'files' : 'items',
        width: 9,
        from: listing.sort === 'count' ? 40 : 64,
        text: ({ items }) => (items === undefined ? '' : count(items)),
      },
    !isGrowth && {
      header: name === 'reclaimable' ? 'touched' : 'modified',
      width: 10,
      from: listing.sort === 'time' ? 40 : 80,
      text: ({ mtime }) => (mtime ? formatDay(mtime) : ''),
    },
  ];
  return all.filter((extra) => extra !== false).filter(({ from }) => width >= from);
}

function sizeOf({ bytes }: Row, isGrowth: boolean): string {
  if (bytes === undefined) {
    return '=';
  }
  return (isGrowth && bytes > 0 ? '+' : '') + formatSize(bytes);
}

/** The headers, and then `height - 1` rows around the cursor. */
export function drawList(
  browser: Browser,
  { style, unicode }: Display,
  width: number,
  height: number,
): string[] {
  const { views, marks } = browser;
  const { rows, cursor, name, listing } = views;
  const room = Math.max(1, height - 1);
  browser.pageLength = room;
  cursor.top = Math.max(
    0,
    cursor.index - room + 1,
    Math.min(cursor.top, cursor.index, rows.length - room),
  );

  const isGrowth = name === 'growth';
  const extras = extrasOf(browser, width);
  const barWidth = Math.max(3, Math.min(20, Math.floor((width - 16) / 6)));
  const rest = extras.reduce(
    (left, extra) => left - extra.width - 2,
    width - SIZE_WIDTH - barWidth - 5,
  );
  const nameWidth = Math.max(1, rest);
  const tail = (text: (extra: Extra) => string): string =>
    extras.map((extra) => `  ${pad(text(extra), extra.width, 'right')}`).join('');

  const lineOf = (row: Row, isCurrent: boolean): string => {
    const isMarked = marks.has(row.path);
    // A note gets up to half of the room from a long name.
    const noteWidth =
      row.note && nameWidth > 30 ? Math.min(row.note.length + 2, Math.floor(nameWidth / 2)) : 0;
    const label = shorten(
      printable(row.label) + SUFFIXES[row.type],
      nameWidth - noteWidth,
      unicode,
    );
    const spare = nameWidth - widthOf(label) - 2;
    const note = row.note && spare > 5 ? `  ${shorten(printable(row.note), spare, unicode)}` : '';
    const growthTint = (row.bytes ?? 0) > 0 ? style.red : style.green;
    const tint = isGrowth ? growthTint : style.cyan;
    const typeStyle = row.type === 'dir' ? style.blue.bold : String;
    const named = isMarked ? style.yellow.bold : typeStyle;
    const lead = (isCurrent ? '>' : ' ') + (isMarked ? '*' : ' ');
    const size = pad(sizeOf(row, isGrowth), SIZE_WIDTH, 'right');
    const bar = tint(pad(drawBar(row.share, barWidth, unicode), barWidth));
    const after = pad(note, nameWidth - widthOf(label)) + tail((extra) => extra.text(row));
    // The bar keeps its colour, as inverting it would fill the wrong part.
    if (isCurrent) {
      return `${style.inverse(`${lead}${size} `)}${bar}${style.inverse.bold(` ${label}`)}${style.inverse(`${after} `)}`;
    }
    return `${style.yellow(lead)}${isGrowth ? tint(size) : size} ${bar} ${named(label)}${style.dim(after)}`;
  };

  const sizeHeader =
    { growth: 'change', duplicates: 'wasted' }[name as string] ??
    (listing.isOnDisk ? 'on disk' : 'size');
  const header = `  ${pad(sizeHeader, SIZE_WIDTH, 'right')} ${pad('', barWidth)} ${pad('name', nameWidth)}`;
  const lines = [style.dim(header + tail((extra) => extra.header))];
  for (let index = cursor.top, row; index < cursor.top + room && (row = rows.at(index)); index++) {
    lines.push(lineOf(row, index === cursor.index));
  }

  return lines;
}
