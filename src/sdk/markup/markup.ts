/** Help text, in whichever mode it was written, as blocks of styled spans. */
import type { MarkupMode } from '../command-info.js';
import type { Block, Span } from './blocks.js';
import { tagSpans } from './tags.js';

/** As on GitHub, and not inside a word such as `a:b:c`. */
const EMOJI = /(?<!\w):([a-z\d_+-]+):(?!\w)/g;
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
    if (part.startsWith('\b\n')) {
      return { kind: 'code', spans: spansOf(part.slice(2)), depth: 0 };
    }
    return { kind: 'paragraph', spans: spansOf(joinLines(part)), depth: 0 };
  });
}

async function blocksIn(text: string, mode: MarkupMode): Promise<Block[]> {
  const tidy = text.replaceAll('\r\n', '\n').replace(/^\n+/, '').trimEnd();
  if (tidy === '') {
    return [];
  }
  if (mode === 'markdown' && /[\\`*_[<&#>~|]|^ {4}|^ *([-+]|\d+[.)]) | {2}\n/m.test(tidy)) {
    return (await import('./markdown.js')).markdownBlocks(tidy);
  }
  return simpleBlocks(tidy, mode === 'tags' ? tagSpans : (plain) => [{ text: plain, styles: [] }]);
}

export async function parseMarkup(text: string, mode: MarkupMode): Promise<Block[]> {
  const blocks = await blocksIn(text, mode);
  if (mode === 'plain' || text.search(EMOJI) === -1) {
    return blocks;
  }

  const { nameToEmoji } = await import('gemoji');
  const emojiFor = (code: string, name: string): string =>
    (Object.hasOwn(nameToEmoji, name) ? nameToEmoji[name] : undefined) ?? code;
  return blocks.map((block) => ({
    ...block,
    spans: block.spans.map((span) =>
      span.styles.includes('code') ? span : { ...span, text: span.text.replace(EMOJI, emojiFor) },
    ),
  }));
}

/** The text with its markup taken out, for where none can be shown. */
export async function plainText(text: string, mode: MarkupMode): Promise<string> {
  const blocks = await parseMarkup(text, mode);
  const parts = blocks.map(({ kind, spans, marker, depth }, index) => {
    const words = spans.map(({ text, link }) =>
      link && link !== text ? `${text} (${link})` : text,
    );
    const line = '  '.repeat(depth) + (marker ? `${marker} ` : '') + words.join('');
    if (index === 0) {
      return line;
    }

    const continuesList = kind === 'item' && blocks[index - 1]?.kind === 'item';
    return (continuesList ? '\n' : '\n\n') + line;
  });
  return parts.join('');
}
