/** Style tags for `print` and table cells. */
import { printable } from '../../text/escape.js';
import { isStyled, styledText, type Span, type StyledText } from '../../text/styled.js';
import { tagSpans } from './tags.js';

/** Stands for a value, by its number, while the tags are read. */
const SLOT = /\0(\d+)\0/;

/**
 * `` markup`[green]ok[/] ${name}` ``. A value is escaped and never read for tags, so it may come from anywhere.
 * Called with a string, it reads all of that.
 */
export function markup(
  template: string | TemplateStringsArray,
  ...values: readonly (string | number | StyledText)[]
): StyledText {
  const parts = typeof template === 'string' ? [template.replaceAll('\0', '')] : template;
  const text = parts
    .map((part, index) => (index > 0 ? `\0${String(index - 1)}\0` : '') + part)
    .join('');
  const filled = (source: string, styles: readonly string[]): Span[] =>
    source.split(SLOT).flatMap((part, index) => {
      const value = values[Number(part)];
      if (index % 2 === 0) {
        return [{ text: part, styles }];
      }
      if (!isStyled(value)) {
        return [{ text: printable(String(value)), styles }];
      }
      return value.spans.map((span) => ({ ...span, styles: [...styles, ...span.styles] }));
    });
  const spans = tagSpans(text).flatMap(({ text: words, styles, link }, index, all) => {
    if (link === undefined) {
      return filled(words, styles);
    }

    const isLast = all[index + 1]?.link !== link && words !== link;
    return [
      ...filled(words, [...styles, 'underline']),
      ...(isLast ? filled(` (${link})`, ['dim']) : []),
    ];
  });
  return styledText(spans);
}
