/** One self-contained page. Its tables are in the markup, and its script adds the treemap. */
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { printable } from '../../text/escape.js';
import type { Report, ReportColumn, ReportRow, ReportTable, TreeNode } from '../report.js';
import { cellText, filledColumns, isNumeric, otherPaths } from './cells.js';

/** Keeps the page's size bounded whatever the names are like, and however many copies there are. */
const LONGEST_NAME = 120;
const MOST_PATHS = 20;

function escaped(text: string): string {
  return printable(text).replace(
    /[&<>"']/g,
    (character) => `&#${String(character.charCodeAt(0))};`,
  );
}

/** The build puts these beside this code. */
function asset(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

function cell(row: ReportRow, column: ReportColumn): string {
  const value = row[column.key];
  const text = escaped(cellText(row, column));
  const sortKey = typeof value === 'number' ? ` data-value="${String(value)}"` : '';
  if (column.kind === 'paths' && value && typeof value !== 'number') {
    const paths = otherPaths(row, value);
    const more = paths.length > MOST_PATHS ? [`and ${String(paths.length - MOST_PATHS)} more`] : [];
    return `<td class="paths">${[...paths.slice(0, MOST_PATHS), ...more].map(escaped).join('<br>')}</td>`;
  }
  if (column.kind === 'share') {
    return `<td class="share"${sortKey}><span>${text}</span><i style="--share:${Number(value).toFixed(4)}"></i></td>`;
  }
  const trend =
    column.kind === 'size-change' && value ? (Number(value) > 0 ? ' grew' : ' shrank') : '';
  const content = column.kind === 'status' && text ? `<b class="${text}">${text}</b>` : text;
  return `<td class="${isNumeric(column) ? 'number' : column.kind}${trend}"${sortKey}>${content}</td>`;
}

function tableOf(table: ReportTable): string {
  const columns = filledColumns(table);
  const header = (column: ReportColumn): string =>
    `<th scope="col"${isNumeric(column) && column.kind !== 'share' ? ' class="number"' : ''}><button type="button">${escaped(column.header)}</button></th>`;
  const line = (row: ReportRow): string =>
    `<tr>${columns.map((column) => cell(row, column)).join('')}</tr>`;
  const isWide = columns.length > 5 || columns.some(({ kind }) => kind === 'paths');
  return `<section class="card${isWide ? ' wide' : ''}"><h2>${escaped(table.title)}</h2><div class="scroll" tabindex="0"><table>
<thead><tr>${columns.map(header).join('')}</tr></thead>
<tbody>${table.rows.map(line).join('\n')}</tbody>
${table.rest ? `<tfoot>${line(table.rest)}</tfoot>` : ''}</table></div></section>`;
}

function treeJson(tree: TreeNode): string {
  const shorten = (name: string): string =>
    name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…`.toWellFormed() : name;
  const json = JSON.stringify(tree, (key, value: unknown) =>
    key === 'name' || key === 'ext' ? value && shorten(printable(value as string)) : value,
  );
  return json.replaceAll('<', '\\u003c');
}

const EXPLORER = `<section class="card explorer" aria-label="Treemap">
<div class="toolbar"><nav id="crumbs" aria-label="Breadcrumb"></nav>
<button id="area" type="button" aria-pressed="false" hidden>Changes only</button></div>
<div id="map" role="listbox" aria-label="Contents by size" aria-describedby="keys"><noscript>The treemap needs JavaScript.</noscript></div>
<div class="footing"><p id="detail" aria-live="polite"></p><ul id="legend"></ul></div>
<p id="keys">Arrows move · <kbd>Enter</kbd> zooms in · <kbd>Esc</kbd> zooms out · <kbd>/</kbd> searches</p>
</section>`;

const FOLDER_CARD = `<section class="card"><h2 id="listing-title"></h2><div class="scroll" tabindex="0"><table id="listing"></table></div></section>`;

export function renderHtml(
  { title, state, facts, notes, tables, tree }: Report,
  version: string,
): string {
  const script = asset('page.js').trim().replaceAll('</script', '<\\/script');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash('sha256', script, 'base64')}'`;
  const shown = tables.filter(({ rows, rest }) => rows.length > 0 || rest).map(tableOf);
  const isDiff = tree?.before !== undefined;
  const cards = tree ? shown.toSpliced(isDiff ? 1 : 0, 0, FOLDER_CARD) : shown;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="stocktake ${escaped(version)}">
<link rel="icon" href="data:,">
<title>${escaped(title)} · Stocktake</title>
<style>${asset('page.css')}</style>
</head>
<body>
<header>
<div><h1><span>${escaped(title)}</span> <b class="badge ${state.toLowerCase()}">${state}</b></h1>
<ul class="facts">${facts.map((fact) => `<li>${escaped(fact)}</li>`).join('')}</ul>
${notes.map((note) => `<p class="note">${escaped(note)}</p>`).join('')}</div>
<div class="controls"><input id="search" type="search" placeholder="Search names" aria-label="Search names" autocomplete="off">
<button id="theme" type="button" aria-label="Switch between light and dark">◐</button></div>
</header>
<main>
${tree ? EXPLORER : ''}
<div class="cards">${cards.join('\n')}</div>
</main>
${tree ? `<script id="tree" type="application/json">${treeJson(tree)}</script>` : ''}
<script>${script}</script>
</body>
</html>
`;
}
