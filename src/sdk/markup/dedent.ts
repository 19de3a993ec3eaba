import type { MarkupMode } from '../command-info.js';

/** Takes off the indentation that a template literal gives to every line of a text but its first. */
export function dedent(text: string, mode?: MarkupMode): string {
  if (!text.includes('\n')) {
    return text;
  }

  const [first = '', ...rest] = text.replaceAll('\r\n', '\n').split('\n');
  // Otherwise it may be meant: to keep a line break, or in Markdown for code after "For example:".
  const isOfLiteral =
    first.trim() === '' ||
    /\n[ \t]+$/.test(text) ||
    (mode === 'markdown' && !/(?<!:\w+):\s*$/.test(first));
  if (!isOfLiteral) {
    return text;
  }

  const common = Math.min(...rest.map((line) => line.search(/\S/)).filter((indent) => indent >= 0));
  return [first, ...rest.map((line) => line.slice(common))]
    .join('\n')
    .replace(/^\s*\n/, '')
    .trimEnd();
}
