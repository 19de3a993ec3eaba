/** Wraps styled text. It is done before painting, so widths never have escape codes to see past. */
import { printable, widthOf, type Span } from 'stocktake/sdk';

export type Line = readonly Span[];

export function plain(text: string): Span {
  return { text, styles: [] };
}

export function lineWidth(line: Line): number {
  return line.reduce((sum, { text }) => sum + widthOf(text), 0);
}

/** Spaces, a line break, or as much of a word as lies in one span. Chinese and Japanese break anywhere. */
const PIECES =
  /\n|[ \t]+|[\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff][、。，！？）」]*|[^ \t\n\u3040-\u30ff\u3400-\u9fff\uf900-\ufaff|]*\|?/gu;
const ENDS_WORD = /[\s|\u3001-\u9fff\uf900-\uffef]$/u;

function wordsOf(spans: readonly Span[]): Span[][] {
  const words: Span[][] = [];
  let isOpen = false;
  for (const span of spans) {
    for (const text of span.text.match(PIECES)?.filter(Boolean) ?? []) {
      const isSpace = /^[ \t\n]/.test(text);
      const piece = { ...span, text: isSpace ? text.replaceAll('\t', '  ') : printable(text) };
      if (isOpen && !isSpace) {
        words.at(-1)?.push(piece);
      } else {
        words.push([piece]);
      }

      isOpen = !ENDS_WORD.test(text);
    }
  }

  return words;
}

/** A word that is wider than a line is broken, unless it is a flag's name. */
function broken(word: Line, width: number): Line[] {
  if (
    lineWidth(word) <= width ||
    /^\W{0,2}--[\w-]+\W{0,2}$/.test(word.map(({ text }) => text).join(''))
  ) {
    return [word];
  }
  return word.flatMap((span) =>
    Array.from(new Intl.Segmenter().segment(span.text), ({ segment }) => [
      { ...span, text: segment },
    ]),
  );
}

export function wrap(spans: readonly Span[], width: number): Line[] {
  const lines: Span[][] = [[]];
  let [used, gap]: [number, Line] = [0, []];
  for (const word of wordsOf(spans)) {
    const start = word[0]?.text ?? '';
    if (start === '\n') {
      lines.push([]);
      [used, gap] = [0, []];
    } else if (start.startsWith(' ')) {
      gap = [...gap, ...word];
    } else {
      for (const part of broken(word, width)) {
        if (used + lineWidth(gap) + lineWidth(part) > width) {
          if (used > 0) {
            lines.push([]);
          }

          [used, gap] = [0, []];
        }

        lines.at(-1)?.push(...gap, ...part);
        [used, gap] = [used + lineWidth(gap) + lineWidth(part), []];
      }
    }
  }

  return lines;
}

/** Wraps with `first` before the first line, and as many spaces before the others. */
export function hanging(first: Line, spans: readonly Span[], width: number): Line[] {
  const indent = lineWidth(first);
  return wrap(spans, Math.max(1, width - indent)).map((line, index) => [
    ...(index === 0 ? first : [plain(' '.repeat(indent))]),
    ...line,
  ]);
}
