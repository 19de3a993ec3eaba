/** Measures and shortens text in terminal cells. */
import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import type stringWidth from 'string-width';

/** Latin, Greek and Cyrillic letters, and the symbols that we draw with: one cell each. */
const NARROW = /^[ -~\u00a0-\u00ac\u00ae-\u02ff\u0370-\u0482…–—→✓✗\u2500-\u259f]*$/;

export function widthOf(text: string): number {
  const plain = text.includes('\u001b') ? stripVTControlCharacters(text) : text;
  if (NARROW.test(plain)) {
    return plain.length;
  }

  // Its Unicode tables take as long to load as a small scan takes to run.
  const library = createRequire(import.meta.url)('string-width') as { default: typeof stringWidth };
  return library.default(plain);
}

function charactersOf(text: string): string[] {
  if (NARROW.test(text)) {
    return text.split('');
  }
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

function takeCells(characters: readonly string[], cells: number): string[] {
  let used = 0;
  const end = characters.findIndex((character) => (used += widthOf(character)) > cells);
  return characters.slice(0, end === -1 ? undefined : end);
}

/** Cuts from the middle of unstyled text, since both ends of a path say the most. */
export function shorten(text: string, cells: number, unicode: boolean): string {
  if (widthOf(text) <= cells) {
    return text;
  }

  const ellipsis = unicode ? '…' : '...';
  const room = Math.max(0, cells - ellipsis.length);
  const characters = charactersOf(text);
  const head = takeCells(characters, Math.floor(room * 0.4)).join('');
  const tail = takeCells(characters.toReversed(), room - widthOf(head));
  return head + ellipsis + tail.reverse().join('');
}

export function pad(text: string, cells: number, align: 'left' | 'right' = 'left'): string {
  const space = ' '.repeat(Math.max(0, cells - widthOf(text)));
  return align === 'left' ? text + space : space + text;
}

/** Fills lines with `items`, starting a new line rather than splitting an item. */
export function flow(items: readonly string[], separator: string, cells: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(last + separator + item) <= cells) {
      lines[lines.length - 1] = last + separator + item;
    } else {
      lines.push(item);
    }
  }

  return lines;
}
