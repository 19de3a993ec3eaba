/** Text in several styles, which is painted only where there is colour. */
import type { Display } from './display.js';
import { shorten } from './width.js';

export interface Span {
  readonly text: string;
  /** `code`, or names that chalk knows: `bold`, `red`, `bgBlue`, `#ff8800`. */
  readonly styles: readonly string[];
  readonly link?: string | undefined;
}

export interface StyledText {
  readonly spans: readonly Span[];
}

/** In an ordinary template literal, it is its plain text. */
export function styledText(spans: readonly Span[]): StyledText {
  return Object.defineProperty({ spans }, 'toString', { value: () => textOf({ spans }) });
}

export function isStyled(value: unknown): value is StyledText {
  return typeof value === 'object' && value !== null && 'spans' in value;
}

type Style = Display['style'];

function applied(style: Style, name: string): Style {
  if (name.startsWith('#')) {
    return style.hex(name);
  }

  const named: unknown = Reflect.get(style, name === 'code' ? 'cyan' : name);
  return typeof named === 'function' && 'level' in named ? (named as Style) : style;
}

export function paint({ spans }: StyledText, style: Style): string {
  return spans.map(({ text, styles }) => styles.reduce(applied, style)(text)).join('');
}

export function textOf({ spans }: StyledText): string {
  return spans.map(({ text }) => text).join('');
}

function slice({ spans }: StyledText, from: number, to: number): Span[] {
  let end = 0;
  return spans.map((span) => {
    const start = end;
    end += span.text.length;
    return { ...span, text: span.text.slice(Math.max(0, from - start), Math.max(0, to - start)) };
  });
}

/** As `shorten`, and what is left keeps its styles. */
export function shortenStyled(styled: StyledText, cells: number, unicode: boolean): StyledText {
  const whole = textOf(styled);
  const short = shorten(whole, cells, unicode);
  if (short === whole) {
    return styled;
  }

  const ellipsis = unicode ? '…' : '...';
  const head = short.indexOf(ellipsis);
  const tail = short.length - head - ellipsis.length;
  if (!whole.endsWith(short.slice(short.length - tail))) {
    return { spans: [{ text: short, styles: [] }] };
  }

  const after = slice(styled, whole.length - tail, whole.length);
  return { spans: [...slice(styled, 0, head), { text: ellipsis, styles: [] }, ...after] };
}
