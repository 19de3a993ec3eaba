/** A report for a terminal: a heading with a badge, then tables that share their columns. */
import type { Display } from '../../text/display.js';
import { printable } from '../../text/escape.js';
import { formatTable, type TableCell, type TableColumn } from '../../text/table.js';
import { flow, shorten } from '../../text/width.js';
import type { Report, ReportColumn, ReportRow, ReportTable } from '../report.js';
import { viewNamed } from '../views/index.js';
import { cellText, filledColumns, filledTables, isNumeric, somePaths } from './cells.js';
import { nested } from './nesting.js';

const BADGE_COLORS = { OK: 'green', TRUNCATED: 'yellow', INCOMPLETE: 'red' } as const;
const STATUS_COLORS = { added: 'green', removed: 'red', changed: 'yellow', moved: 'blue' } as const;
/** What is left when the terminal is narrow. */
const ESSENTIAL = new Set(['name', 'status', 'bytes_delta', 'reason', 'note']);
/** Below one row. In a pipe or a file, a single view lists them all. */
const MAX_PATHS = { overview: 4, screen: 20 };

interface Section {
  readonly columns: readonly TableColumn[];
  readonly headers: readonly string[];
  readonly rows: readonly (readonly TableCell[])[];
}

function headingOf({ title, state, facts, notes }: Report, display: Display): string {
  const { style, width, unicode, clips } = display;
  const badge =
    style.level > 0 ? style[BADGE_COLORS[state]].inverse.bold(` ${state} `) : `[${state}]`;
  const name = clips
    ? shorten(printable(title), width - state.length - 4, unicode)
    : printable(title);
  const room = clips ? width : Infinity;
  return [
    `${style.bold(name)}  ${badge}`,
    ...flow(facts, style.dim(unicode ? ' · ' : ' | '), room),
    ...notes
      .flatMap((note) => flow(printable(note).split(' '), ' ', room))
      .map((line) => style[state === 'OK' ? 'dim' : 'yellow'](line)),
  ].join('\n');
}

function cellsOf(
  row: ReportRow,
  column: ReportColumn,
  table: ReportTable,
  { style }: Display,
): TableCell[] {
  const text = cellText(row, column);
  const value = row[column.key];
  const isRest = row === table.rest;
  const plain = { text, style: isRest ? style.dim : undefined };
  if (column.kind === 'share') {
    return [plain, { bar: Number(value), style: isRest ? style.dim : style.cyan }];
  }
  if (column.kind === 'status' && text in STATUS_COLORS) {
    return [{ text, style: style[STATUS_COLORS[text as keyof typeof STATUS_COLORS]] }];
  }
  if (column.kind !== 'size-change') {
    return [column.kind === 'date' ? { text, style: style.dim } : plain];
  }

  const color = isRest
    ? style.dim
    : Number(value) > 0
      ? style.red
      : Number(value) < 0
        ? style.green
        : undefined;
  return [{ text, style: color }];
}

/** A row's other paths go on lines of their own below it. */
function linesBelow(
  row: ReportRow,
  column: ReportColumn | undefined,
  { style, unicode }: Display,
  most: number,
): TableCell[][] {
  const value = column && row[column.key];
  if (!column || typeof value === 'number' || !value) {
    return [];
  }

  const { listed, more } = somePaths(row, value, most);
  const prefix = column.key === 'from' ? (unicode ? '  ← ' : '  <- ') : '  = ';
  return [
    ...listed.map((text) => [{ text, prefix }]),
    ...more.map((text) => [{ text, prefix: '    ', style: style.dim }]),
  ];
}

function sectionOf(table: ReportTable, display: Display, isOverview: boolean): Section {
  const filled = filledColumns(table);
  const shown = filled.filter(({ kind }) => kind !== 'paths');
  const pathColumn = filled.find(({ kind }) => kind === 'paths');
  const view = viewNamed(table.id);
  const main = view?.mainColumn ?? (shown.some(({ key }) => key === 'bytes') ? 'bytes' : 'files');
  const isEssential = ({ key }: ReportColumn): boolean => ESSENTIAL.has(key) || key === main;
  const columns = shown.flatMap((column): TableColumn[] => {
    const own = {
      header: '',
      align: isNumeric(column) ? 'right' : 'left',
      optional: !isEssential(column),
    } as const;
    return column.kind === 'share' ? [own, { header: '', optional: true }] : [own];
  });
  const headers = shown.flatMap(({ kind, header }) =>
    kind === 'name' ? [table.title] : kind === 'share' ? [header, ''] : [header],
  );

  const maxPaths = isOverview ? MAX_PATHS.overview : display.clips ? MAX_PATHS.screen : Infinity;
  const lineOf = (row: ReportRow): TableCell[] =>
    shown.flatMap((column) => cellsOf(row, column, table, display));
  const rows =
    isOverview && view?.isNested
      ? nested(table.rows, display.unicode).map(({ row, ...name }) => lineOf(row).with(0, name))
      : table.rows.flatMap((row) => [
          lineOf(row),
          ...linesBelow(row, pathColumn, display, maxPaths),
        ]);
  return { columns, headers, rows: table.rest ? [...rows, lineOf(table.rest)] : rows };
}

export function renderForTerminal(report: Report, display: Display): string {
  const tables = filledTables(report.tables);
  const sections = tables.map((table) => sectionOf(table, display, report.tables.length > 1));
  // Neighbours with the same columns are laid out together, so that they line up.
  const runs: Section[][] = [];
  for (const section of sections) {
    const last = runs.at(-1);
    if (last && JSON.stringify(last[0]?.columns) === JSON.stringify(section.columns)) {
      last.push(section);
    } else {
      runs.push([section]);
    }
  }

  const blocks = runs.map((run) => formatTable(run[0]?.columns ?? [], run, display));
  return `${[headingOf(report, display), ...blocks].join('\n\n')}\n`;
}
