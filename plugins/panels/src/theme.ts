/** How each part of a page is styled: by oclif's theme, or else by our defaults. */
import type { Display, Span } from 'stocktake/sdk';

/** For each part: the keys of the theme that style it, and its styles where the theme has none. */
const PARTS = {
  heading: [['sectionHeader'], ['bold']],
  border: [['border'], ['dim']],
  summary: [['commandSummary'], []],
  bin: [['bin'], ['bold']],
  command: [['command'], ['bold', 'cyan']],
  option: [['option', 'flag'], ['cyan']],
  switch: [['switch', 'flag'], ['green']],
  placeholder: [['placeholder', 'flagOptions'], ['yellow']],
  note: [['flagDefaultValue'], ['dim']],
  required: [['flagRequired'], ['red']],
  dollar: [['dollarSign'], ['dim']],
  code: [['code'], ['cyan']],
} as const;

export type Part = keyof typeof PARTS;

export interface Theme extends Display {
  /** `text` in the style of a part. */
  span(part: Part, text: string): Span;
  paint(span: Span): string;
}

function applied(style: Display['style'], name: string): Display['style'] {
  const [, red, green, blue] = /^rgb\((\d+),\s*(\d+),\s*(\d+)\)$/.exec(name) ?? [];
  if (red !== undefined) {
    return style.rgb(Number(red), Number(green), Number(blue));
  }
  if (name.startsWith('#')) {
    return style.hex(name);
  }

  const named: unknown = Reflect.get(style, name);
  return typeof named === 'function' && 'level' in named ? (named as Display['style']) : style;
}

export function themeOf(display: Display, oclifTheme: Readonly<Record<string, unknown>>): Theme {
  const stylesOf = (part: Part): readonly string[] => {
    const [keys, fallback] = PARTS[part];
    const themed = keys.map((key) => oclifTheme[key]).find((value) => typeof value === 'string');
    return themed === undefined ? fallback : [themed];
  };

  return {
    ...display,
    span: (part, text) => ({ text, styles: stylesOf(part) }),
    paint: ({ text, styles }) =>
      styles
        .flatMap((name) => (name === 'code' ? stylesOf('code') : name))
        .reduce(
          applied,
          display.style,
        )(text),
  };
}
