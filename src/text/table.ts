/** Lays out a table within a width: bars shrink, optional columns go, then names are shortened. */
import type { Display } from './display.js';
import { printable } from './escape.js';
import { paint, shortenStyled, textOf, type StyledText } from './styled.js';
import { pad, shorten, widthOf } from './width.js';

export interface TableColumn {
  readonly header: string;
  readonly align?: 'left' | 'right';
  /** Left out when the terminal is narrow, the leftmost such column first. */
  readonly optional?: boolean;
}

/** Text (which is escaped for you), styled text, or a bar filled to a share from 0 to 1. */
export type TableCell =
  | string
  | StyledText
  | { readonly text: string; readonly style?: (text: string) => string; readonly prefix?: string }
  | { readonly bar: number; readonly style?: (text: string) => string };

export interface TableSection {
  /** Headers that differ from the columns' own. */
  readonly headers?: readonly string[];
  readonly rows: readonly (readonly TableCell[])[];
}

const GAP = '  ';
const BAR = { least: 6, most: 20 };
/** Names get this much before optional columns get any, and `ROOMY_NAME` before bars grow. */
const TIGHT_NAME = 16;
const ROOMY_NAME = 36;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

interface Slot extends TableColumn {
  readonly index: number;
  readonly isBar: boolean;
  width: number;
}

/** A bar that is filled to a share from 0 to 1 of `cells`, and is not padded. */
export function drawBar(share: number, cells: number, unicode: boolean): string {
  const filled = Math.min(1, Math.max(0, share)) * cells;
  if (!unicode) {
    return '#'.repeat(Math.round(filled));
  }

  const eighths = share > 0 ? Math.max(1, Math.round(filled * 8)) : 0;
  return '█'.repeat(Math.floor(eighths / 8)) + (EIGHTHS[eighths % 8] ?? '');
}

function onOneLine({ spans }: StyledText): StyledText {
  return { spans: spans.map((span) => ({ ...span, text: printable(span.text) })) };
}

function drawCell(cell: TableCell, slot: Slot, { unicode, style }: Display): string {
  if (typeof cell === 'string') {
    return pad(shorten(printable(cell), slot.width, unicode), slot.width, slot.align);
  }
  if ('spans' in cell) {
    return pad(
      paint(shortenStyled(onOneLine(cell), slot.width, unicode), style),
      slot.width,
      slot.align,
    );
  }
  if ('bar' in cell) {
    return pad((cell.style ?? style.cyan)(drawBar(cell.bar, slot.width, unicode)), slot.width);
  }

  const prefix = shorten(cell.prefix ?? '', Math.ceil(slot.width / 2), unicode);
  const text = shorten(printable(cell.text), slot.width - widthOf(prefix), unicode);
  return pad(style.dim(prefix) + (cell.style?.(text) ?? text), slot.width, slot.align);
}

function naturalWidth(cell: TableCell = ''): number {
  if (typeof cell === 'string') {
    return widthOf(printable(cell));
  }
  if ('spans' in cell) {
    return widthOf(textOf(onOneLine(cell)));
  }
  return 'bar' in cell ? BAR.least : widthOf((cell.prefix ?? '') + printable(cell.text));
}

function fit(slots: Slot[], display: Display): Slot[] {
  const shrinks = (slot: Slot): boolean => !slot.isBar && slot.align !== 'right';
  const spare = (nameWidth: number): number =>
    slots.reduce(
      (left, slot) =>
        left - GAP.length - (shrinks(slot) ? Math.min(slot.width, nameWidth) : slot.width),
      display.width + GAP.length,
    );

  while (display.clips && spare(TIGHT_NAME) < 0) {
    const optional = slots.findIndex((slot) => slot.optional);
    if (optional === -1) {
      break;
    }

    slots.splice(optional, 1);
  }

  for (const slot of slots.filter(({ isBar }) => isBar)) {
    slot.width = Math.min(BAR.most, slot.width + Math.max(0, spare(ROOMY_NAME)));
  }

  if (display.clips) {
    let limit = display.width;
    while (limit > 4 && spare(limit) < 0) {
      limit--;
    }

    for (const slot of slots.filter(shrinks)) {
      slot.width = Math.min(slot.width, limit);
    }
  }
  return slots;
}

/** The sections share one geometry, so that their columns line up down the page. */
export function formatTable(
  columns: readonly TableColumn[],
  sections: readonly TableSection[],
  display: Display,
): string {
  const blocks = sections.map(({ headers, rows }) => [
    columns.map(({ header }, index) => ({
      text: headers?.[index] ?? header,
      style: index === 0 ? display.style.bold : display.style.dim,
    })),
    ...rows,
  ]);
  const rows: (readonly TableCell[])[] = blocks.flat();
  const measured = columns.map((column, index) => ({
    ...column,
    index,
    isBar: rows.some((row) => typeof row[index] === 'object' && 'bar' in row[index]),
    width: rows.reduce((widest, row) => Math.max(widest, naturalWidth(row[index])), 0),
  }));
  const slots = fit(measured, display);
  const drawRow = (row: readonly TableCell[]): string =>
    slots
      .map((slot) => drawCell(row[slot.index] ?? '', slot, display))
      .join(GAP)
      .trimEnd();
  return blocks.map((block) => block.map(drawRow).join('\n')).join('\n\n');
}
