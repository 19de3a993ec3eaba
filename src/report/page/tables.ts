/** Sorting and filtering for every table, and the table that follows the treemap. */
import { formatCount, formatShare, formatSize, signed } from '../../text/quantities.js';
import { button, element, part } from './dom.js';
import { movementOf, type Item } from './items.js';

const MAX_ROWS = 300;

function sortBy(header: HTMLTableCellElement): void {
  const body = header.closest('table')?.tBodies[0];
  if (!body) {
    return;
  }

  const cellOf = (row: HTMLTableRowElement): HTMLTableCellElement | undefined =>
    row.cells[header.cellIndex];
  const isNumeric = [...body.rows].some((row) => cellOf(row)?.dataset.value !== undefined);
  const descends = header.ariaSort === null ? isNumeric : header.ariaSort === 'ascending';
  const compare = (a?: HTMLElement, b?: HTMLElement): number =>
    isNumeric
      ? Number(a?.dataset.value ?? 0) - Number(b?.dataset.value ?? 0)
      : (a?.textContent ?? '').localeCompare(b?.textContent ?? '', undefined, { numeric: true });
  for (const other of header.parentElement?.children ?? []) {
    other.ariaSort = null;
  }

  header.ariaSort = descends ? 'descending' : 'ascending';
  for (const row of [...body.rows].sort(
    (a, b) => (descends ? -1 : 1) * compare(cellOf(a), cellOf(b)),
  )) {
    body.append(row);
  }
}

export function makeSortable(): void {
  document.addEventListener('click', ({ target }) => {
    const header = target instanceof Element ? target.closest('th') : null;
    if (header) {
      sortBy(header);
    }
  });
}

export function filterRows(query: string): void {
  for (const row of document.querySelectorAll<HTMLTableRowElement>(
    'table:not(#listing) tbody tr',
  )) {
    const names = [...row.querySelectorAll('.name, .paths')].map(({ textContent }) =>
      textContent.toLowerCase(),
    );
    row.hidden = !names.some((name) => name.includes(query));
  }
}

function numberCell(value: number, text: string, className = 'number'): HTMLTableCellElement {
  const cell = element('td', className, text);
  cell.dataset.value = String(value);
  return cell;
}

function directionOf(delta: number): string {
  if (delta > 0) {
    return 'grew';
  }
  return delta < 0 ? 'shrank' : '';
}

function rowOf(
  item: Item,
  name: string,
  whole: number,
  open: (item: Item) => void,
): HTMLTableRowElement {
  const { node, delta } = item;
  const text = name + (node.children ? '/' : '');
  const leads = (item.children.length > 0 && item.size > 0) || name !== item.label;
  const link = leads ? button(text, open.bind(undefined, item)) : text;
  const share = node.bytes / (whole || 1);
  const bar = element('i');
  bar.style.setProperty('--share', String(share));
  const last =
    node.before === undefined
      ? numberCell(share, '', 'share')
      : numberCell(delta, signed(delta, formatSize), `number ${directionOf(delta)}`);
  if (node.before === undefined) {
    last.append(element('span', '', formatShare(share)), bar);
  }
  return element(
    'tr',
    '',
    element('td', 'name', link, node.moved ? element('small', 'moved', movementOf(node)) : ''),
    numberCell(node.files, formatCount(node.files)),
    numberCell(node.bytes, formatSize(node.bytes)),
    last,
  );
}

export interface Listing {
  readonly title: string;
  readonly items: readonly Item[];
  /** What their shares are of. */
  readonly whole: Item;
  /** Whether they come from all over the tree. */
  readonly byPath: boolean;
}

export function showListing(
  { title, items, whole, byPath }: Listing,
  open: (item: Item) => void,
): void {
  const isDiff = whole.node.before !== undefined;
  const headers = ['name', 'files', 'size', isDiff ? 'change' : 'share'].map((name) =>
    element('th', /name|share/.test(name) ? '' : 'number', button(name)),
  );
  const rows = items
    .slice(0, MAX_ROWS)
    .map((item) => rowOf(item, byPath ? item.path : item.label, whole.node.bytes, open));
  const more =
    items.length > MAX_ROWS
      ? element(
          'tfoot',
          '',
          element('tr', '', element('td', '', `${formatCount(items.length - MAX_ROWS)} more`)),
        )
      : '';
  part('listing-title').textContent = title;
  part('listing').replaceChildren(
    element('thead', '', element('tr', '', ...headers)),
    element('tbody', '', ...rows),
    more,
  );
}
