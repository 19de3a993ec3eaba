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
/** The columns that are kept when the terminal is narrow. */
const ESSENTIAL = new Set(['name', 'status', 'bytes_delta', 'reason', 'note']);
/** How many paths are listed below one row. In a pipe or a file, a single view lists them all. */
const MAX_PATHS = { overview: 4, screen: 20 };

interface Section {
  readonly columns: readonly TableColumn[];
  readonly headers: readonly string[];
  readonly rows: readonly (readonly TableCell[])[];
}

function renderHeading({ title, state, facts, notes }: Report, display: Display): string {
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

function isStatus(text: string): text is keyof typeof STATUS_COLORS {
  return text in STATUS_COLORS;
}

/** Growth is red, as it is what the reader is looking for. */
function colorOfChange(delta: number, { style }: Display): Display['style']['red'] | undefined {
  if (delta > 0) {
    return style.red;
  }
  return delta < 0 ? style.green : undefined;
}

/** One cell, but two for a share: its figure and its bar. */
function cellsOf(
  row: ReportRow,
  column: ReportColumn,
  isRest: boolean,
  display: Display,
): TableCell[] {
  const { style } = display;
  const text = cellText(row, column);
  const value = row[column.key];
  const plain = { text, style: isRest ? style.dim : undefined };
  if (column.kind === 'share') {
    return [plain, { bar: Number(value), style: isRest ? style.dim : style.cyan }];
  }
  if (column.kind === 'status' && isStatus(text)) {
    return [{ text, style: style[STATUS_COLORS[text]] }];
  }
  if (column.kind === 'size-change' && !isRest) {
    return [{ text, style: colorOfChange(Number(value), display) }];
  }
  return [column.kind === 'date' ? { text, style: style.dim } : plain];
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
  const arrow = unicode ? '←' : '<-';
  const prefix = column.key === 'from' ? `  ${arrow} ` : '  = ';
  return [
    ...listed.map((text) => [{ text, prefix }]),
    ...more.map((text) => [{ text, prefix: '    ', style: style.dim }]),
  ];
}

function buildSection(table: ReportTable, display: Display, isOverview: boolean): Section {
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
  const headers = shown.flatMap(({ kind, header }) => {
    if (kind === 'name') {
      return [table.title];
    }
    return kind === 'share' ? [header, ''] : [header];
  });

  const maxPathsAlone = display.clips ? MAX_PATHS.screen : Infinity;
  const maxPaths = isOverview ? MAX_PATHS.overview : maxPathsAlone;
  const lineOf = (row: ReportRow): TableCell[] =>
    shown.flatMap((column) => cellsOf(row, column, row === table.rest, display));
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
  const sections = tables.map((table) => buildSection(table, display, report.tables.length > 1));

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
  return `${[renderHeading(report, display), ...blocks].join('\n\n')}\n`;
}
