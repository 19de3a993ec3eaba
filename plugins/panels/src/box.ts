/** A titled box, and the two-column rows that go in one. */
import type { Block, Span } from 'stocktake/sdk';
import type { Theme } from './theme.js';
import { proseLines } from './prose.js';
import { lineWidth, plain, wrap, type Line } from './wrap.js';

export interface Row {
  readonly label: Line;
  readonly text: readonly Block[];
}

/** The border and the space inside it, on both sides. */
export const FRAME = 4;
const GAP = 2;
/** With less room than this beside the labels, the text goes below them. */
const MIN_TEXT = 30;
const BORDERS = { unicode: '╭╮╰╯─│', ascii: '++++-|' };

const spaces = (count: number): Span => plain(' '.repeat(Math.max(0, count)));

export function painted(line: Line, theme: Theme): string {
  const runs: Span[] = [];
  for (const span of line) {
    const last = runs.at(-1);
    if (last?.styles.join() === span.styles.join()) {
      runs[runs.length - 1] = { ...last, text: last.text + span.text };
    } else {
      runs.push(span);
    }
  }

  return runs.map((span) => theme.paint(span)).join('');
}

export function box(title: string, lines: readonly Line[], theme: Theme, color?: string): string[] {
  const [topLeft = '', topRight = '', bottomLeft = '', bottomRight = '', across = '', down = ''] =
    BORDERS[theme.unicode ? 'unicode' : 'ascii'].split('');
  const edge = (text: string): Span =>
    color ? { text, styles: [color] } : theme.span('border', text);
  const inner = theme.width - FRAME;
  const [heading = [], ...spilled] = wrap(
    [color ? { text: title, styles: [color, 'bold'] } : theme.span('heading', title)],
    inner - 2,
  );
  return [
    [
      edge(topLeft + across),
      plain(' '),
      ...heading,
      plain(' '),
      edge(across.repeat(Math.max(0, inner - 1 - lineWidth(heading))) + topRight),
    ],
    ...[...spilled, ...lines].map((line) => [
      edge(down),
      plain(' '),
      ...line,
      spaces(inner - lineWidth(line) + 1),
      edge(down),
    ]),
    [edge(bottomLeft + across.repeat(inner + 2) + bottomRight)],
  ].map((line) => painted(line, theme));
}

/** The width of the label column for a whole page, or 0 if there is no room for two columns. */
export function labelColumn(rows: readonly Row[], theme: Theme): number {
  const room = theme.width - FRAME - MIN_TEXT - GAP;
  const widths = rows.map(({ label }) => lineWidth(label));
  // One long label takes a line of its own, rather than squeezing the text of all the others.
  const fitting = widths.filter((width) => width <= Math.min(room, theme.width * 0.4));
  return fitting.length < widths.length * 0.75 ? 0 : Math.max(0, ...fitting);
}

export function rowLines(rows: readonly Row[], column: number, theme: Theme): Line[] {
  const inner = theme.width - FRAME;
  const indentBelowLabel = theme.width < 60 ? 2 : 8;
  const indent = column === 0 ? indentBelowLabel : column + GAP;
  return rows.flatMap(({ label, text }) => {
    const lines = proseLines(text, inner - indent, theme, true);
    const beside = lineWidth(label) <= column ? lines.shift() : undefined;
    const head = beside
      ? [[...label, spaces(indent - lineWidth(label)), ...beside]]
      : wrap(label, inner);
    return [...head, ...lines.map((line) => [spaces(indent), ...line])];
  });
}
