/** One self-contained page. Its tables are in the markup, and its script adds the treemap or the chart. */
import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { printable } from '../../text/escape.js';
import type { Report, ReportColumn, ReportRow, ReportTable, TreeNode, Trend } from '../report.js';
import { cellText, filledColumns, filledTables, isNumeric, somePaths } from './cells.js';
import { chartData, sparklineCell, timeline } from './html-trend.js';

/** Keeps the page's size bounded whatever the names are like, and however many copies there are. */
const MAX_NAME_LENGTH = 120;
const MAX_PATHS = 50;
/** The other copies are a click away. */
const OPEN_PATHS = 3;
/** A table with a longer name takes the whole width of the page. */
const NARROW_NAME = 56;

function escaped(text: string): string {
  return printable(text).replace(
    /[&<>"']/g,
    (character) => `&#${String(character.charCodeAt(0))};`,
  );
}

/** A long path is wrapped after a slash, rather than inside a name. */
function breakable(path: string): string {
  return escaped(path).replace(/\/(?=.)/g, '/<wbr>');
}

/** The build puts these beside this code. */
function asset(name: string): string {
  return readFileSync(new URL(name, import.meta.url), 'utf8');
}

function pathsCell(row: ReportRow, paths: string | readonly string[]): string {
  const { listed, more } = somePaths(row, paths, MAX_PATHS);
  const lines = listed.map(breakable);
  const [phrase] = somePaths(row, paths, OPEN_PATHS).more;
  const folded = [...lines.slice(OPEN_PATHS), ...more].join('<br>');
  const details =
    phrase === undefined ? '' : `<details><summary>${phrase}</summary>${folded}</details>`;
  return `<td class="paths">${lines.slice(0, OPEN_PATHS).join('<br>')}${details}</td>`;
}

function cell(row: ReportRow, column: ReportColumn): string {
  const value = row[column.key];
  if (column.kind === 'paths' && value && typeof value !== 'number') {
    return pathsCell(row, value);
  }
  if (column.key === 'trend' && typeof row.values === 'string') {
    return sparklineCell(row.values);
  }

  const text = (column.kind === 'name' ? breakable : escaped)(cellText(row, column));
  const sortKey = typeof value === 'number' ? ` data-value="${String(value)}"` : '';
  if (column.kind === 'share') {
    return `<td class="share"${sortKey}><span>${text}</span><i style="--share:${Number(value).toFixed(4)}"></i></td>`;
  }

  const direction = Number(value) > 0 ? 'grew' : 'shrank';
  const trend = column.kind === 'size-change' && value ? ` ${direction}` : '';
  const content = column.kind === 'status' && text ? `<b class="${text}">${text}</b>` : text;
  return `<td class="${isNumeric(column) ? 'number' : column.kind}${trend}"${sortKey}>${content}</td>`;
}

function isWide(table: ReportTable): boolean {
  const columns = filledColumns(table);
  return (
    columns.length > 5 ||
    columns.some(({ kind }) => kind === 'paths') ||
    table.rows.some(({ name }) => String(name).length > NARROW_NAME)
  );
}

function tableOf(table: ReportTable): string {
  const columns = filledColumns(table);
  const header = (column: ReportColumn): string =>
    `<th scope="col"${isNumeric(column) && column.kind !== 'share' ? ' class="number"' : ''}><button type="button">${escaped(column.header)}</button></th>`;
  const line = (row: ReportRow): string =>
    `<tr>${columns.map((column) => cell(row, column)).join('')}</tr>`;
  return `<section class="card${isWide(table) ? ' wide' : ''}"><h2>${escaped(table.title)}</h2><div class="scroll" tabindex="0"><table>
<thead><tr>${columns.map(header).join('')}</tr></thead>
<tbody>${table.rows.map(line).join('\n')}</tbody>
${table.rest ? `<tfoot>${line(table.rest)}</tfoot>` : ''}</table></div></section>`;
}

function dataScript(id: string, data: TreeNode | Trend): string {
  const shorten = (name: string): string =>
    name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH - 1)}…`.toWellFormed() : name;
  const json = JSON.stringify(data, (key, value: unknown) =>
    key === 'name' || key === 'ext' ? value && shorten(printable(value as string)) : value,
  );
  return `<script id="${id}" type="application/json">${json.replaceAll('<', '\\u003c')}</script>`;
}

const EXPLORER = `<section class="card explorer" aria-label="Treemap">
<div class="toolbar"><nav id="crumbs" aria-label="Breadcrumb"></nav>
<button id="area" type="button" aria-pressed="false" hidden>Changes only</button></div>
<div id="map" role="listbox" aria-label="Contents by size" aria-describedby="keys"><noscript>The treemap needs JavaScript.</noscript></div>
<div class="footing"><p id="detail" aria-live="polite"></p><ul id="legend"></ul></div>
<p id="keys">Arrows move · <kbd>Enter</kbd> zooms in · <kbd>Esc</kbd> zooms out · <kbd>/</kbd> searches</p>
</section>`;

/** Narrow cards go in pairs, so it is narrow only if one of the others lacks a partner. */
function folderCard(others: readonly ReportTable[]): string {
  const isAlone = others.filter((table) => !isWide(table)).length % 2 === 0;
  return `<section class="card${isAlone ? ' wide' : ''}"><h2 id="listing-title"></h2><div class="scroll" tabindex="0"><table id="listing"></table></div></section>`;
}

export function renderHtml(
  { title, state, facts, notes, tables, tree, trend }: Report,
  version: string,
): string {
  const script = asset(trend ? 'trend.js' : 'page.js')
    .trim()
    .replaceAll('</script', '<\\/script');
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash('sha256', script, 'base64')}'`;
  const shown = filledTables(tables);
  const isDiff = tree?.before !== undefined;
  const cards = shown.map(tableOf);
  if (tree) {
    cards.splice(isDiff ? 1 : 0, 0, folderCard(shown));
  }
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="stocktake ${escaped(version)}">
<link rel="icon" href="data:,">
<title>${escaped(title)} · Stocktake</title>
<style>${asset('page.css')}${trend ? asset('trend.css') : ''}</style>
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
${tree ? EXPLORER : ''}${trend ? timeline(tables[0]?.id.replace('trend-', '') ?? 'bytes') : ''}
<div class="cards">${cards.join('\n')}</div>
</main>
${tree ? dataScript('tree', tree) : ''}${trend ? dataScript('trend', chartData(trend)) : ''}
<script>${script}</script>
</body>
</html>
`;
}
