import { printable, widthOf } from 'stocktake/sdk';

/** Escaped, and broken into lines, at spaces where there are any. Nothing is left out. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of printable(text).split(/(?<= )/)) {
    if (line && widthOf(line + word.trimEnd()) > width && widthOf(word) <= width) {
      lines.push(line);
      line = '';
    }

    const fits = widthOf(line + word.trimEnd()) <= width;
    for (const piece of fits ? [word] : word) {
      if (!fits && widthOf(line + piece) > width) {
        lines.push(line);
        line = '';
      }

      line += piece;
    }
  }

  return [...lines, line].map((one) => (widthOf(one) > width ? one.trimEnd() : one));
}

/** In local time. */
export function formatDay(seconds: number): string {
  const date = new Date(seconds * 1000);
  const two = (value: number): string => String(value).padStart(2, '0');
  return `${String(date.getFullYear())}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
}
