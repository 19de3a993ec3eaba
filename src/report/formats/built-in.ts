/** The formats that come with `report`. Each loads its code when it is used. */
import type { ReportFormat } from '../report.js';
import { jsonPieces } from './json.js';

export const BUILT_IN_FORMATS: readonly ReportFormat[] = [
  {
    name: 'table',
    summary: 'Tables for a terminal',
    extensions: ['.txt'],
    render: async (report, { display }) =>
      (await import('./terminal.js')).renderForTerminal(report, display),
  },
  {
    name: 'json',
    summary: 'What --json prints',
    extensions: ['.json'],
    everyRow: true,
    render: ({ json }) => [...jsonPieces(json)].join(''),
    stream: ({ json }) => jsonPieces(json),
  },
  {
    name: 'csv',
    summary: 'A sheet for a spreadsheet',
    extensions: ['.csv'],
    everyRow: true,
    render: async (report) => [...(await import('./csv.js')).csvPieces(report)].join(''),
    async *stream(report) {
      yield* (await import('./csv.js')).csvPieces(report);
    },
  },
  {
    name: 'markdown',
    summary: 'Tables for a pull request',
    extensions: ['.md', '.markdown'],
    render: async (report) => (await import('./markdown.js')).renderMarkdown(report),
  },
  {
    name: 'html',
    summary: 'One page with a treemap, or a chart of a trend',
    extensions: ['.html', '.htm'],
    needsTree: true,
    render: async (report, { version }) => (await import('./html.js')).renderHtml(report, version),
  },
  {
    name: 'ncdu',
    summary: 'An export that ncdu and gdu open',
    extensions: ['.ncdu', '.ncdu.json'],
    async *export(inventory, { version }) {
      yield* (await import('../../snapshot/write-ncdu.js')).ncduExport(inventory, version);
    },
  },
];
