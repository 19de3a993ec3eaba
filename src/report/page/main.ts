/** The script of the HTML report. */
import type { TreeNode } from '../report.js';
import { part } from './dom.js';
import { Explorer } from './explorer.js';
import { filterRows, makeSortable } from './tables.js';

const data = document.getElementById('tree')?.textContent;
const explorer = data ? new Explorer(JSON.parse(data) as TreeNode) : undefined;
const search = part('search') as HTMLInputElement;

makeSortable();

search.addEventListener('input', () => {
  const query = search.value.trim().toLowerCase();
  filterRows(query);
  explorer?.search(query);
});

part('theme').addEventListener('click', () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme
    ? dataset.theme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
});

document.addEventListener('keydown', (event) => {
  if (event.target === search || event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === '/') search.focus();
  else if (event.key === 'Escape' || event.key === 'Backspace') explorer?.zoomOut();
  else return;
  event.preventDefault();
});
