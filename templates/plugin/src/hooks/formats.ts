import { printable, type Hook, type ReportFormat } from 'stocktake/sdk';

const tsv: ReportFormat = {
  name: 'example-command-tsv',
  summary: 'Tab-separated values',
  extensions: ['.tsv'],
  render({ tables }) {
    const lines = tables.flatMap(({ columns, rows }) => [
      columns.map(({ key }) => key),
      // Names come from outside, and may hold tabs or escape sequences.
      ...rows.map((row) => columns.map(({ key }) => printable(String(row[key] ?? '')))),
    ]);
    return lines.map((cells) => `${cells.join('\t')}\n`).join('');
  },
};

const hook: Hook<'stocktake:formats'> = () => [tsv];
export default hook;
