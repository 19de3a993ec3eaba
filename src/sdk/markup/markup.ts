/** Help text, in whichever mode it was written, as blocks of styled spans. */
import type { MarkupMode } from '../command-info.js';
import type { Block, Span } from './blocks.js';
import { tagSpans } from './tags.js';

const LIST_ITEM = /^\s*([-*]|\d+\.) +/;

/** A line that ends in a backslash, or that is followed by an indented one, keeps its break. */
function joinLines(text: string): string {
  return text.replace(/(\\?)\n( *)/g, (_, kept: string, indent: string) =>
    kept || indent ? `\n${indent}` : ' ',
  );
}

function simpleBlocks(text: string, spansOf: (text: string) => Span[]): Block[] {
  return text.split(/\n[ \t]*(?:\n[ \t]*)*\n|\n(?= *(?:[-*]|\d+\.) )/).map((part): Block => {
    const [start, marker] = LIST_ITEM.exec(part) ?? [];
    if (start !== undefined) {
      const spans = spansOf(part.slice(start.length).replace(/\n */g, ' '));
      return { kind: 'item', marker: marker === '*' ? '-' : marker, spans, depth: 0 };
    }
    // As in Click and Typer, a paragraph that opens with \b is not rewrapped.
    if (part.startsWith('\b\n')) return { kind: 'code', spans: spansOf(part.slice(2)), depth: 0 };
    return { kind: 'paragraph', spans: spansOf(joinLines(part)), depth: 0 };
  });
}

export async function parseMarkup(text: string, mode: MarkupMode): Promise<Block[]> {
  const tidy = text.replaceAll('\r\n', '\n').replace(/^\n+/, '').trimEnd();
  if (tidy === '') return [];
  if (mode === 'markdown' && /[\\`*_[<&#>~|]|^ {4}|^ *([-+]|\d+[.)]) | {2}\n/m.test(tidy)) {
    return (await import('./markdown.js')).markdownBlocks(tidy);
  }
  return simpleBlocks(tidy, mode === 'tags' ? tagSpans : (plain) => [{ text: plain, styles: [] }]);
}

/** The text with its markup taken out, for where none can be shown. */
export async function plainText(text: string, mode: MarkupMode): Promise<string> {
  const blocks = await parseMarkup(text, mode);
  const parts = blocks.map(({ kind, spans, marker, depth }, index) => {
    const words = spans.map(({ text, link }) =>
      link && link !== text ? `${text} (${link})` : text,
    );
    const gap =
      index === 0 ? '' : kind === 'item' && blocks[index - 1]?.kind === 'item' ? '\n' : '\n\n';
    return gap + '  '.repeat(depth) + (marker ? `${marker} ` : '') + words.join('');
  });
  return parts.join('');
}
