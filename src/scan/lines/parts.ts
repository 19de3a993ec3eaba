/** The languages whose files have parts with rules of their own: markup with scripts, JSX, PHP, and Python's definitions. */
import {
  BACKTICK,
  DOUBLE,
  MARKUP,
  SINGLE,
  STARS,
  TRIPLE,
  TRIPLE_SINGLE,
  heredoc,
  long,
  raw,
} from './quotes.js';
import type { Switch, Syntax } from './syntax.js';

const withSwitches = (syntax: Syntax, ...switches: Switch[]): Syntax => ({
  ...syntax,
  switches: [...(syntax.switches ?? []), ...switches],
});
/** The same rules, up to the brace that closes the one before them. */
const inBraces = (syntax: Syntax, name: string): Syntax =>
  withSwitches(syntax, { open: '{', enter: name }, { open: '}', leave: true });

export const CSS: Syntax = { block: [STARS], quotes: [DOUBLE, SINGLE] };
export const SCSS: Syntax = { ...CSS, line: ['//'], plain: [{ open: '://' }] };

export const JAVASCRIPT: Syntax = {
  line: ['//'],
  block: [STARS],
  quotes: [{ ...BACKTICK, interpolates: 'script braces' }, DOUBLE, SINGLE],
  patterns: true,
};

/** Where a value must come, `<` is no comparison. But it may start type parameters: `<T,>`, `<T extends U>`, `<T>(`. */
const ELEMENT: Switch = {
  open: '<',
  before: /([(,=:[&|?{;>}]|\b(return|default|yield|await)|\*\/|\n|^)\s*$/,
  after:
    /^(?=>|[A-Za-z_$])(?![\w$]+\s*[,=:](?![\w-]+[\s/>])|[\w$]+ extends [^=]|const |[A-Z]\w*>\(|[A-Z]\w*(\[\])+>)/,
  enter: 'JSX tag',
};
export const JSX = withSwitches(
  { ...JAVASCRIPT, quotes: [{ ...BACKTICK, interpolates: 'JSX braces' }, DOUBLE, SINGLE] },
  ELEMENT,
);

const ATTRIBUTES = [long(raw(DOUBLE)), long(raw(SINGLE))];

function markupWith(style: string): Syntax {
  const tags = { script: 'script tag', SCRIPT: 'script tag', style, STYLE: style };
  return {
    block: [MARKUP],
    switches: Object.entries(tags).map(([name, enter]) => ({
      open: `<${name}`,
      after: /^(?=[\s>])/,
      enter,
    })),
  };
}

const tagOf = (enter: string): Syntax => ({
  quotes: [raw(DOUBLE), raw(SINGLE)],
  switches: [
    { open: '/>', leave: true },
    { open: '>', leave: true, enter },
  ],
});

export const HTML = markupWith('style tag');
export const COMPONENT = markupWith('nested style tag');
export const ASTRO = withSwitches(COMPONENT, {
  open: '---',
  before: /^\s*$/,
  enter: 'front matter',
});

const INTO_PHP: Switch = { open: '<?', after: /^(?:php|PHP|=|(?=\s))/, enter: 'PHP code' };
export const PHP = withSwitches(HTML, INTO_PHP);

const PYTHON_STRINGS: Syntax = { line: ['#'], quotes: [TRIPLE, TRIPLE_SINGLE, DOUBLE, SINGLE] };
export const PYTHON: Syntax = { ...PYTHON_STRINGS, docstrings: true };
const OPENING = ['(', '[', '{'].map((open) => ({ open, enter: 'Python brackets' }));
/** From `def` or `class` to the colon. */
export const DEFINITION = 'Python definition';

export const PARTS: Readonly<Record<string, Syntax>> = {
  'script braces': inBraces(JAVASCRIPT, 'script braces'),
  'JSX braces': inBraces(JSX, 'JSX braces'),
  'JSX tag': {
    line: ['//'],
    block: [STARS],
    quotes: ATTRIBUTES,
    switches: [
      { open: '{', enter: 'JSX braces' },
      { open: '<', enter: 'angle brackets' },
      { open: '/>', leave: true },
      { open: '>', leave: true, enter: 'JSX text' },
      // No tag has these, so it was a comparison or a type after all.
      ...[';', ')', '(', ',', '|', '&'].map((open) => ({ open, leave: true })),
    ],
  },
  'JSX text': {
    switches: [
      { open: '{', enter: 'JSX braces' },
      { open: '</', leave: true, enter: 'angle brackets' },
      { open: '<', enter: 'JSX tag' },
      // Nor does text have these.
      { open: '}', leave: true },
      { open: '=>', leave: true },
    ],
  },
  'angle brackets': {
    plain: [{ open: '=>' }],
    switches: [
      { open: '<', enter: 'angle brackets' },
      { open: '>', leave: true },
    ],
  },
  'script tag': tagOf('script'),
  'style tag': tagOf('style'),
  'nested style tag': tagOf('nested style'),
  script: { ...JAVASCRIPT, until: '</script' },
  style: { ...CSS, until: '</style' },
  'nested style': { ...SCSS, until: '</style' },
  'front matter': { ...JAVASCRIPT, until: '\n---' },
  'PHP code': {
    line: ['//', '#'],
    block: [STARS],
    plain: [{ open: '#[' }],
    quotes: [long(DOUBLE), long(SINGLE), heredoc('<<<', /^ *['"]?(\w+)['"]?/)],
    switches: [{ open: '?>', leave: true }],
    endsComment: '?>',
  },
  [DEFINITION]: withSwitches(
    PYTHON_STRINGS,
    ...OPENING,
    { open: ':', after: /^(?=[ \t]*[#\r\n])/, leave: true, opensBody: true },
    { open: ':', leave: true },
  ),
  'Python brackets': withSwitches(
    PYTHON_STRINGS,
    ...OPENING,
    ...[')', ']', '}'].map((open) => ({ open, leave: true })),
  ),
};
