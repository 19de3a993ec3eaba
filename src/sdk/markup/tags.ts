/** Style tags in the manner of Rich: `[bold red]...[/]`. Brackets that hold no style are text. */
import type { Span } from './blocks.js';

const COLOR = /^(black|red|green|yellow|blue|magenta|cyan|white|gr[ae]y)$/;
const MODIFIERS = new Map([
  ...['bold', 'dim', 'italic', 'underline', 'code'].map((name) => [name, name] as const),
  ['b', 'bold'],
  ['i', 'italic'],
  ['u', 'underline'],
  ['strike', 'strikethrough'],
  ['reverse', 'inverse'],
]);

interface Tag {
  readonly name: string;
  readonly styles: readonly string[];
  readonly link: string | undefined;
}

function styleOf(word: string, background: boolean): string | undefined {
  const color = word.replace(/^bright_/, '');
  if (!COLOR.test(color)) {
    if (background) {
      return undefined;
    }
    return /^#[\da-f]{6}$/i.test(word) ? word : MODIFIERS.get(word);
  }

  const name = color === word || color.startsWith('gr') ? color : `${color}Bright`;
  return background ? `bg${name.charAt(0).toUpperCase()}${name.slice(1)}` : name;
}

function readTag(inside: string): Tag | undefined {
  if (inside.startsWith('link=')) {
    return { name: 'link', styles: [], link: inside.slice(5) };
  }

  const words = inside.split(' ');
  const styles = words.flatMap((word, index) =>
    word === 'on' && index < words.length - 1 ? [] : [styleOf(word, words[index - 1] === 'on')],
  );
  const known = styles.filter((style) => style !== undefined);
  return known.length === styles.length
    ? { name: inside, styles: known, link: undefined }
    : undefined;
}

/** `\[` is a bracket. `[/]` closes the latest tag, and `[/bold]` the latest of that name. */
export function tagSpans(text: string): Span[] {
  const spans: Span[] = [];
  const open: Tag[] = [];
  const add = (words: string): void => {
    const link = open.findLast((tag) => tag.link)?.link;
    const styles = [...new Set(open.flatMap((tag) => tag.styles))];
    if (words) {
      spans.push({ text: words, styles, link });
    }
  };

  for (const [index, part] of text.split(/(\\\[|\[[^[\]\n]+\])/).entries()) {
    const inside = index % 2 === 1 && part !== '\\[' ? part.slice(1, -1) : undefined;
    const closes = open.findLastIndex(({ name }) => inside === '/' || inside === `/${name}`);
    const tag = inside === undefined ? undefined : readTag(inside);
    if (closes !== -1) {
      open.splice(closes, 1);
    } else if (tag) {
      open.push(tag);
    } else {
      add(part === '\\[' ? '[' : part);
    }
  }

  return spans;
}
