/** The columns and cells that most tables share. */
import { formatCount } from '../text/quantities.js';
import type { ReportColumn } from './report.js';

export function column(key: string, kind: ReportColumn['kind'], header = key): ReportColumn {
  return { key, header, kind };
}

export const NAME = column('name', 'name');
export const FILES = column('files', 'count');
export const CODE = column('code', 'count');
/** What people mean by lines of code. */
export const SOURCE = column('source_lines', 'count', 'code');
export const NOTE = column('note', 'text');
export const SIZE = column('bytes', 'size', 'size');
export const SHARE = column('share', 'share');

export function known(figure: number): number | null {
  return Number.isNaN(figure) ? null : figure;
}

/** The name of the row that stands for those that were cut off. */
export function moreOf(count: number, one: string, many: string): string {
  return Number.isNaN(count)
    ? `more ${many}`
    : `${formatCount(count)} more ${count === 1 ? one : many}`;
}
