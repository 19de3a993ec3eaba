/** Summaries and descriptions, with their markup, as lines. */
import { parseMarkup, type Block, type MarkupMode, type Span } from 'stocktake/sdk';
import type { Theme } from './theme.js';
import { hanging, plain, type Line } from './wrap.js';

/** Flags that are named in passing stand out, and a link shows where it leads. */
function dressed(span: Span, theme: Theme): Span[] {
  const { text, styles, link } = span;
  if (link !== undefined) {
    return [
      { text, styles: [...styles, 'underline'] },
      ...(link === text ? [] : [plain(' '), theme.span('note', `(${link})`)]),
    ];
  }
  if (styles.length > 0) {
    return [span];
  }
  return text
    .split(/((?<![\w-])--[a-z][a-z\d-]*)/)
    .map((part, index) => (index % 2 ? theme.span('option', part) : plain(part)));
}

export async function blocksOf(
  text: string | undefined,
  mode: MarkupMode,
  theme: Theme,
): Promise<Block[]> {
  const blocks = await parseMarkup(text ?? '', mode);
  return blocks.map((block) => ({
    ...block,
    spans: block.spans.flatMap((span) => dressed(span, theme)),
  }));
}

export function paragraph(spans: readonly Span[]): Block {
  return { kind: 'paragraph', spans, depth: 0 };
}

/** Where `isTight`, there are no empty lines between blocks. */
export function proseLines(
  blocks: readonly Block[],
  width: number,
  theme: Theme,
  isTight = false,
): Line[] {
  return blocks.flatMap(({ kind, spans, marker, depth }, index) => {
    const bullet = marker === '-' && theme.unicode ? '•' : marker;
    const lead = [
      plain('  '.repeat(Math.min(depth, 4))),
      ...(bullet === undefined ? [] : [theme.span('note', `${bullet} `)]),
    ];
    const follows =
      index === 0 || isTight || (kind === 'item' && blocks[index - 1]?.kind === 'item');
    return [...(follows ? [] : [[]]), ...hanging(lead, spans, width)];
  });
}
