/** What every page has: sortable tables, the search box, and the switch between light and dark. */
import { part } from './dom.js';
import { filterRows, makeSortable } from './tables.js';

export interface Figure {
  search(query: string): void;
  /** For Escape and Backspace. */
  zoomOut(): void;
}

export function startControls(figure: Figure | undefined): void {
  const search = part('search') as HTMLInputElement;
  makeSortable();

  search.addEventListener('input', () => {
    const query = search.value.trim().toLowerCase();
    filterRows(query);
    figure?.search(query);
  });

  part('theme').addEventListener('click', () => {
    const { dataset } = document.documentElement;
    const isDark = dataset.theme
      ? dataset.theme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    dataset.theme = isDark ? 'light' : 'dark';
  });

  document.addEventListener('keydown', (event) => {
    if (event.target === search || event.ctrlKey || event.metaKey || event.altKey) {
      return;
    }
    if (event.key === '/') {
      search.focus();
    } else if (event.key === 'Escape' || event.key === 'Backspace') {
      figure?.zoomOut();
    } else {
      return;
    }

    event.preventDefault();
  });
}
