/** Markdown, as far as a terminal can show it. */
import { Lexer, type MarkedToken, type Token } from 'marked';
import type { Block, Span } from './blocks.js';

const STYLES = { strong: 'bold', em: 'italic', del: 'strikethrough' } as const;

/** The lexer's type allows for extensions, of which there are none here. */
function builtIn(tokens: readonly Token[] = []): readonly MarkedToken[] {
  return tokens as readonly MarkedToken[];
}

function spansOf(tokens: readonly Token[] | undefined, styles: readonly string[]): Span[] {
  return builtIn(tokens).flatMap((token): Span[] => {
    switch (token.type) {
      case 'strong':
      case 'em':
      case 'del':
        return spansOf(token.tokens, [...styles, STYLES[token.type]]);
      case 'codespan':
        return [{ text: token.text, styles: [...styles, 'code'] }];
      case 'link':
        return [
          {
            text: spansOf(token.tokens, [])
              .map(({ text }) => text)
              .join(''),
            styles,
            link: token.href,
          },
        ];
      case 'br':
        return [{ text: '\n', styles }];
      default:
        if (token.type === 'text' && token.tokens) {
          return spansOf(token.tokens, styles);
        }
        return [
          { text: ('text' in token ? token.text : token.raw).replace(/ *\n */g, ' '), styles },
        ];
    }
  });
}

function blocksOf(tokens: readonly Token[], depth: number): Block[] {
  return builtIn(tokens).flatMap((token): Block[] => {
    switch (token.type) {
      case 'space':
      case 'def':
      case 'hr':
        return [];
      case 'heading':
        return [{ kind: 'paragraph', spans: spansOf(token.tokens, ['bold']), depth }];
      case 'paragraph':
      case 'text':
        return [{ kind: 'paragraph', spans: spansOf(token.tokens ?? [token], []), depth }];
      case 'blockquote':
        return blocksOf(token.tokens, depth + 1);
      case 'list':
        return token.items.flatMap((item, index): Block[] => {
          const marker = token.ordered ? `${String(Number(token.start) + index)}.` : '-';
          const inner = blocksOf(item.tokens, depth + 1);
          const spans = inner[0]?.kind === 'paragraph' ? inner.shift()?.spans : undefined;
          return [{ kind: 'item', marker, spans: spans ?? [], depth }, ...inner];
        });
      case 'code':
        return [
          { kind: 'code', spans: [{ text: token.text, styles: ['code'] }], depth: depth + 1 },
        ];
      default:
        return [{ kind: 'code', spans: [{ text: token.raw.trimEnd(), styles: [] }], depth }];
    }
  });
}

export function markdownBlocks(text: string): Block[] {
  return blocksOf(Lexer.lex(text), 0);
}
