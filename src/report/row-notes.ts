/** What a row must add for its size to mean what it seems to. */
import { isSparse } from '../snapshot/entry.js';
import type { Row } from '../snapshot/summary.js';
import { formatSize } from '../text/quantities.js';
import type { ReportValue } from './report.js';

/** Of a folder's own size. Fewer bytes of hard links than this change nothing. */
const NOTABLE_SHARE = 0.1;

export function hasNote({ bytes, disk, linked, links }: Row): boolean {
  return isSparse(bytes, disk) || linked > bytes * NOTABLE_SHARE || links !== undefined;
}

export function noteFields({ bytes, disk, linked, links }: Row): Record<string, ReportValue> {
  const notes: (readonly [key: string, figure: number, phrase: string])[] = [];
  if (isSparse(bytes, disk)) {
    notes.push(['disk_bytes', disk, `${formatSize(disk)} on disk`]);
  }
  if (linked > bytes * NOTABLE_SHARE) {
    notes.push(['linked_bytes', linked, `+${formatSize(linked)} hard-linked`]);
  }
  if (links !== undefined) {
    notes.push(['links', links, `${String(links)} links`]);
  }
  return {
    ...Object.fromEntries(notes.map(([key, figure]) => [key, figure])),
    note: notes.map(([, , phrase]) => phrase).join(', '),
  };
}
